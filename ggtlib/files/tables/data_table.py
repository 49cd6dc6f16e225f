"""The cells of a data file, packed so that they take no more memory than its text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, islice

import numpy as np

from ..._arrays import Array
from ..text.cell_table import Table
from ..text.delimiters import SAMPLE_ROWS, Row
from ..text.written_numbers import NumberReader, UnreadableNumber

_BLOCK_CELLS = 200_000  # so many cells are strings of their own at a time, at about 60 bytes each
_SEPARATOR = "\0"  # which no text holds


@dataclass(frozen=True, eq=False)
class DataTable:
    """The rows below any header, in blocks. Each column of a block is one string. Iterating gives all the cells."""

    top: Table  # the header and the first rows, which is where names and titles are looked up
    columns: list[list[str]]  # for each column, its blocks
    lines: Array  # (rows,): each row's line in the file

    def __iter__(self) -> Iterator[list[str]]:
        for blocks in self.columns:
            for block in blocks:
                yield block.split(_SEPARATOR)

    def blocks(self, j: int) -> Iterator[tuple[slice, list[str]]]:
        """The cells of column j, some at a time, with the rows that they are in."""
        start = 0
        for block in self.columns[j]:
            cells = block.split(_SEPARATOR)
            yield slice(start, start + len(cells)), cells
            start += len(cells)

    def cells_in(self, j: int, rows: Sequence[int]) -> list[str]:
        """The cells of column j in these rows, which must be in rising order."""
        return [cells[i - span.start] for span, cells in self.blocks(j) for i in rows if span.start <= i < span.stop]

    def without(self, rows: Sequence[int]) -> "DataTable":
        kept = np.ones(len(self.lines), dtype=bool)
        kept[list(rows)] = False
        columns = []
        for j in range(len(self.columns)):
            blocks = (list(compress(cells, kept[span])) for span, cells in self.blocks(j))
            columns.append([_SEPARATOR.join(cells) for cells in blocks if cells])
        return replace(self, columns=columns, lines=self.lines[kept])

    def number(self, i: int, j: int, cell: str) -> float:
        """The value of a cell that `is_number`, which stands in row i and column j."""
        try:
            return self.number_reader.read(cell, self._titles[j])
        except UnreadableNumber as error:
            raise self.error(i, str(error)) from None

    def error(self, row: int, cause: str) -> ValueError:
        """An error to raise, which names the file and the row's line in it."""
        return ValueError(f"{self.top.name}, row {self.lines[row]}: {cause}")

    @cached_property
    def number_reader(self) -> NumberReader:
        # Of a copy, since a cycle of references would keep the cells in memory after their last use.
        return NumberReader(replace(self), self.top.delimiter)

    @cached_property
    def _titles(self) -> list[str]:
        return [self.top.title(j) for j in range(len(self.columns))]


def pack(rows: Iterable[Row], header: Sequence[str], name: str, delimiter: str) -> DataTable | None:
    """Rows of one width as a table, without the columns that have no name and no cell. None if there is no row."""
    rows = iter(rows)
    block = list(islice(rows, SAMPLE_ROWS))
    if not block:
        return None
    first_rows = block
    width = len(block[0][1])
    columns: list[list[str]] = [[] for _ in range(width)]
    lines = []
    while block:
        lines.append(np.array([line for line, _ in block], dtype=np.int32))
        by_column = zip(*[cells for _, cells in block], strict=True)
        for column, cells in zip(columns, by_column, strict=True):
            column.append(_SEPARATOR.join(cells))
        block = list(islice(rows, _BLOCK_CELLS // width))

    filled = [j for j in range(width) if (header and header[j]) or any(part.strip(_SEPARATOR) for part in columns[j])]
    top = Table(
        name,
        rows=[[cells[j] for j in filled] for _, cells in first_rows],
        lines=[line for line, _ in first_rows],
        delimiter=delimiter,
        header=[header[j] for j in filled] if header else (),
        places=[j + 1 for j in filled],
    )
    return DataTable(top, [columns[j] for j in filled], np.concatenate(lines))
