"""A data file as columns of numbers, words and gaps, before it is decided what the words mean."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..text.cell_table import Table, fold
from ..text.written_numbers import is_number
from .cell_values import Value, is_gap, may_be_gap, unquoted, value_of

NO_WORD = -1  # the word index of a row with a number or a gap


@dataclass(frozen=True, eq=False)
class Column:
    """Each row holds a number, a word, or neither, which is a gap."""

    name: str
    title: str  # how messages call it
    numbers: Array  # (rows,), NaN where the cell is no number
    words: Sequence[str] = ()  # the distinct cells that are neither numbers nor gaps
    word_indices: Array | None = None  # (rows,): each row's index in `words`, or NO_WORD; None if no row has one
    spellings: Mapping[float, str] = field(default_factory=dict)  # of class labels that are numbers
    why_left_out: str | None = None  # if its own file shows that it is no feature; its rows are then not read

    def has_number(self) -> Array:
        """For each row, whether it holds a number."""
        return ~np.isnan(self.numbers)

    def has_word(self) -> Array:
        """For each row, whether it holds a word that cannot be read as a gap, as "none" can."""
        return self._by_word([not may_be_gap(unquoted(word)) for word in self.words], otherwise=False)

    def word_in(self, row: int) -> str:
        assert self.word_indices is not None
        return self.words[int(self.word_indices[row])]

    def translated(self, meanings: Mapping[Value, float]) -> Array:
        """The meaning of each row's number or word. A row whose value has none is a gap, NaN."""
        result = self._by_word([meanings.get(value_of(word), np.nan) for word in self.words], otherwise=np.nan)
        for value, meaning in meanings.items():
            if isinstance(value, float):
                result[self.numbers == value] = meaning
        return result

    def with_gaps_at(self, marks: Collection[Value]) -> "Column":
        """The column with gaps in place of these numbers and words."""
        marked = np.isin(self.numbers, [mark for mark in marks if isinstance(mark, float)])
        numbers = np.where(marked, np.nan, self.numbers)
        kept = [word for word in self.words if value_of(word) not in marks]
        new_index = {word: index for index, word in enumerate(kept)}
        renumbered = [new_index.get(word, NO_WORD) for word in self.words]
        word_indices = self._by_word(renumbered, otherwise=NO_WORD) if kept else None
        return replace(self, numbers=numbers, words=kept, word_indices=word_indices)

    def _by_word(self, per_word: Sequence[float], otherwise: float) -> Array:
        """For each row, the entry of its word, or `otherwise` if it has none."""
        if self.word_indices is None:
            return np.full(len(self.numbers), otherwise)
        entries = np.array([*per_word, otherwise])  # NO_WORD indexes the last
        return np.asarray(entries[self.word_indices])


class ColumnId(NamedTuple):
    """What matches the columns of several files, in whatever order each has them."""

    folded_name: str
    occurrence: int  # how many earlier columns have that name too


@dataclass(frozen=True, eq=False)
class ParsedFile:
    """The columns of one file, by their roles."""

    name: str
    lines: Array  # (rows,): each row's line in the file
    candidates: dict[ColumnId, Column]  # the columns that may become features, in the file's order
    target: Column
    nodes: Column | None = None  # its numbers are the indices of the rows' nodes
    sparse: bool = False  # a feature that the file never mentions is zero

    def with_gaps_at(self, marks: Collection[Value], *, also_in_target: bool) -> "ParsedFile":
        """The file with gaps in place of these numbers and words."""
        if not marks:
            return self
        candidates = {column_id: column.with_gaps_at(marks) for column_id, column in self.candidates.items()}
        target = self.target.with_gaps_at(marks) if also_in_target else self.target
        return replace(self, candidates=candidates, target=target)

    def error(self, row: int, cause: str) -> ValueError:
        """An error to raise, which names the file and the row's line in it."""
        return ValueError(f"{self.name}, row {self.lines[row]}: {cause}")


def by_id(columns: Sequence[Column]) -> dict[ColumnId, Column]:
    earlier: Counter[str] = Counter()
    identified = {}
    for column in columns:
        name = fold(column.name)
        identified[ColumnId(name, earlier[name])] = column
        earlier[name] += 1
    return identified


def parse_column(table: Table, j: int, name: str, *, keep_spellings: bool = False) -> Column:
    """Sort the cells of column j into numbers, words and gaps."""
    if not keep_spellings:
        plain_numbers = table.plain_numbers(j)
        if plain_numbers is not None:
            return Column(name, table.title(j), plain_numbers)

    cells = table.cells(j)
    number_of: dict[str, float] = {}
    index_of: dict[str, int] = {}
    gaps: set[str] = set()
    for i, cell in enumerate(cells):
        if cell in number_of or cell in index_of or cell in gaps:
            continue
        text = unquoted(cell)
        if is_number(text):
            number_of[cell] = table.number(i, j, text)
        elif is_gap(text):
            gaps.add(cell)
        else:
            index_of[cell] = len(index_of)

    numbers = np.array([number_of.get(cell, np.nan) for cell in cells])
    word_indices = np.array([index_of.get(cell, NO_WORD) for cell in cells], np.int32) if index_of else None
    spellings: dict[float, str] = {}
    if keep_spellings:
        for cell, number in number_of.items():
            spellings.setdefault(number, cell)
    return Column(name, table.title(j), numbers, list(index_of), word_indices, spellings)
