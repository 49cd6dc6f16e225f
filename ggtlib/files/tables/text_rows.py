"""Rows that are text about a table and no part of it: units, footers, comments, and the header once more.

A header starts a section, and there are several where exports were joined. At either end of a section, a row is
skipped if none of its cells is like any other in its column. So a row with one number in its place, or with its date
or its site, is never skipped. Nor is a row further in: its words are refused later, or are categories.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import takewhile

from ..._wording import Notify
from ..text.cell_table import fold, quoted
from ..text.delimiters import SAMPLE_ROWS, Row
from ..text.written_numbers import is_number
from .cell_values import as_quantity, is_date, may_be_gap, unquoted, value_of
from .text_dialects import names_in_comment

_END_ROWS = 30  # of a section, in which text is looked for: enough for a footer and the next export's title
# The shapes of cells that are no words. No word starts like these.
_NUMBER = "\0number"
_DATE = "\0date"


class TextRows:
    """Tells the rows of text in a file by `head`, its first rows below the `header`, which is empty if it has none."""

    def __init__(
        self, name: str, delimiter: str, header: list[str], head: list[Row], width: int, notify: Notify
    ) -> None:
        self._name = name
        self._delimiter = delimiter
        self._width = width
        self._notify = notify
        self._header = _folded(header)
        self._names = {cell for cell in header if cell and not is_number(cell)}
        self._names |= {spell(name) for name in self._names for spell in (str.lower, str.upper, str.title)}
        self._skipped: list[list[str]] = []

        first_rows = [cells for _, cells in head[:SAMPLE_ROWS]]
        self._measured = [j for j in range(width) if _holds_measurements(first_rows, j)]
        head_rows = (cells for _, cells in head)
        self._first_section = list(takewhile(lambda cells: not self._is_header(cells), head_rows))

    def skipped_in(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The other rows. Each that is skipped gets a notice."""
        latest: deque[Row] = deque()  # held back, since they may turn out to end their section
        for line, cells in rows:
            is_comment = cells[0][:2] in ("#", "# ") and 0 in self._measured
            names = names_in_comment(cells, self._delimiter, self._width) if is_comment else cells
            if names and self._is_header(names):
                self._require_same_header(line, names)
                yield from self._without_footer(latest)
                latest.clear()
                self._notify(f"{self._name}, row {line}: skipped the header, which is repeated")
            elif is_comment or (not latest and self._is_text(cells)):
                self._skip(line, cells)
            else:
                latest.append((line, cells))
                if len(latest) > _END_ROWS:
                    yield latest.popleft()
        yield from self._without_footer(latest)

    def _without_footer(self, latest: deque[Row]) -> deque[Row]:
        while latest and self._is_text(latest[-1][1]):
            self._skip(*latest.pop())
        return latest

    def _skip(self, line: int, cells: list[str]) -> None:
        if len(self._skipped) < _END_ROWS:
            self._skipped.append(cells)
        text = quoted(self._delimiter.join(cells))
        self._notify(f"{self._name}, row {line}: skipped {text}, which is unlike the rows of data")

    def _is_header(self, cells: list[str]) -> bool:
        """Whether most cells are names of columns, in any order. Codes of one letter may be so by chance."""
        if self._names.isdisjoint(cells):
            return False
        if not self._measured:
            return _folded(cells) == self._header and any(len(cell) > 1 for cell in cells)
        mostly_names = sum(cell in self._names for cell in cells) > len(cells) / 2
        return mostly_names and (_folded(cells) == self._header or not any(map(is_number, cells)))

    def _require_same_header(self, line: int, names: list[str]) -> None:
        if _folded(names) != self._header:
            raise ValueError(
                f"{self._name}, row {line}: is a second header with other columns, {quoted(', '.join(names))}; "
                "give all parts of the file the same columns, in the same order"
            )

    def _is_text(self, cells: list[str]) -> bool:
        if all(map(may_be_gap, cells)):
            return False
        if not self._measured and len(cells) == self._width:  # in a table of words, it may just have rare ones
            return False
        shapes = {j: _shape(cell) for j, cell in enumerate(cells[: self._width]) if not may_be_gap(cell)}
        if cells.count("1") < len(shapes) / 2:  # among units, that of a pure number
            shapes = {j: shape for j, shape in shapes.items() if cells[j] != "1" or j == 0}
        if len(cells) > self._width and _NUMBER in shapes.values():  # a broken row, or prose with a number in it
            return sum(map(is_number, cells)) < len(self._measured) / 2
        if all(map(_is_measurement, shapes.values())):
            return False
        return cells in self._skipped or not any(self._fits(shape, j, cells) for j, shape in shapes.items())

    def _fits(self, shape: str, j: int, row: list[str]) -> bool:
        """Whether another row has this shape in column j. A number or a date also fits a column with nothing else."""
        others = (other for other in self._first_section if other is not row and len(other) > j)
        if not _is_measurement(shape):  # footers of one word do not vouch for each other
            return any(str(value_of(other[j])) == shape for other in others if len(other) > 1)
        is_alone = True
        for other in others:
            if _shape(other[j]) == shape:
                return True
            is_alone = is_alone and (may_be_gap(other[j]) or not any(map(is_number, other)))
        return is_alone


def _shape(cell: str) -> str:
    """What cells that are alike share. All dates are alike, and so are all numbers with one unit."""
    text = unquoted(cell)
    if is_number(text):
        return _NUMBER
    if is_date(text):
        return _DATE
    quantity = as_quantity(text)
    return _NUMBER + quantity.unit if quantity else str(value_of(cell))


def _is_measurement(shape: str) -> bool:
    return shape.startswith((_NUMBER, _DATE))


def _holds_measurements(rows: list[list[str]], j: int) -> bool:
    """Whether most of what is in column j is numbers or dates."""
    cells = [row[j] for row in rows if len(row) > j and not may_be_gap(row[j])]
    return sum(_is_measurement(_shape(cell)) for cell in cells) > len(cells) / 2


def _folded(cells: list[str]) -> list[str]:
    return [fold(cell) for cell in cells if cell]
