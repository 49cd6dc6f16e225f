"""A data file as columns of numbers, words and gaps, before it is decided what the words mean."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..._arrays import Array
from ..text.cell_table import NoRows, fold
from ..text.written_numbers import is_number
from .cell_values import Value, as_quantity, is_gap, may_be_gap, unquoted, value_of
from .data_table import DataTable

NO_WORD = -1  # the word index of a row with a number or a gap
MAX_GAP_WORDS = 3  # so many different words among numbers may all be marks of gaps
MAX_NUMBER_CODES = 10  # more different numbers are measurements, and not codes of categories

_MAX_WORDS = 1000  # a column with as many is free text, so no more of its words are kept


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
    unit: str = ""  # that its numbers are written with

    def has_number(self) -> Array:
        """For each row, whether it holds a number."""
        return ~np.isnan(self.numbers)

    def has_word(self) -> Array:
        """For each row, whether it holds a word that cannot be read as a gap, as "none" can."""
        return self._by_word([not may_be_gap(unquoted(word)) for word in self.words], otherwise=False)

    def values(self, meanings: Mapping[Value, float] | None) -> Array:
        """The meaning of each row's number or word, or without `meanings` its number. Any other row is a gap, NaN."""
        if meanings is None:
            return self.numbers
        result = self._by_word([meanings.get(value_of(word), np.nan) for word in self.words], otherwise=np.nan)
        for value, meaning in meanings.items():
            if isinstance(value, float):
                result[self.numbers == value] = meaning
        return result

    def with_gaps_at(self, marks: Collection[Value]) -> "Column":
        """The column with gaps in place of these numbers and words."""
        marked = np.isin(self.numbers, [mark for mark in marks if isinstance(mark, float)])
        numbers = np.where(marked, np.nan, self.numbers) if marked.any() else self.numbers
        kept = [word for word in self.words if value_of(word) not in marks]
        new_index = {word: index for index, word in enumerate(kept)}
        renumbered = [new_index.get(word, NO_WORD) for word in self.words]
        word_indices = self._by_word(renumbered, otherwise=NO_WORD).astype(np.int16) if kept else None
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
    not_found: Mapping[str, str] = field(default_factory=dict)  # for each column to ignore that it lacks, the message
    why_empty: NoRows | None = None  # if it has nothing to read

    @classmethod
    def empty(cls, name: str, why: NoRows | None = None) -> Self:
        return cls(name, np.empty(0, dtype=int), {}, Column("", "the target", np.empty(0)), why_empty=why)

    def with_gaps_at(self, marks: Collection[Value], *, also_in_target: bool) -> "ParsedFile":
        """The file with gaps in place of these numbers and words."""
        if not marks:
            return self
        candidates = {column_id: column.with_gaps_at(marks) for column_id, column in self.candidates.items()}
        target = self.target.with_gaps_at(marks) if also_in_target else self.target
        return replace(self, candidates=candidates, target=target)

    def place(self, row: int) -> str:
        """How a message names the file and the row's line in it."""
        return f"{self.name}, row {self.lines[row]}"


def by_id(columns: Sequence[Column]) -> dict[ColumnId, Column]:
    earlier: Counter[str] = Counter()
    identified = {}
    for column in columns:
        name = fold(column.name)
        identified[ColumnId(name, earlier[name])] = column
        earlier[name] += 1
    return identified


def parse_column(table: DataTable, j: int, name: str, *, as_labels: bool = False) -> Column:
    """Sort the cells of column j into numbers, words and gaps. Labels keep their spelling, and have no unit."""
    column = _sort_cells(table, j, name, as_labels, unit="")
    unit = "" if as_labels else _shared_unit(column.words)
    if not unit:
        return column
    if (np.nan_to_num(column.numbers) != 0).sum() > column.has_word().sum():  # the words are the strays
        return column
    return _sort_cells(table, j, name, as_labels, unit)


def _sort_cells(table: DataTable, j: int, name: str, keep_spellings: bool, unit: str) -> Column:
    numbers = np.empty(len(table.lines))
    word_indices = None
    index_of: dict[str, int] = {}
    spellings: dict[float, str] = {}
    for rows, cells in table.blocks(j):
        plain_numbers = None if keep_spellings or unit else table.number_reader.read_plain(cells)
        if plain_numbers is not None:
            numbers[rows] = plain_numbers
            continue
        number_of, words = _numbers_and_words(table, j, rows.start, cells, unit)
        numbers[rows] = [number_of.get(cell, np.nan) for cell in cells]
        if keep_spellings and len(spellings) < _MAX_WORDS:
            for cell, number in number_of.items():
                spellings.setdefault(number, cell)
        if words:
            if word_indices is None:
                word_indices = np.full(len(numbers), NO_WORD, dtype=np.int16)
            indices = {word: _index_of_word(word, index_of) for word in words}
            word_indices[rows] = [indices.get(cell, NO_WORD) for cell in cells]
    return Column(name, table.top.title(j), numbers, list(index_of), word_indices, spellings, unit=unit)


def _numbers_and_words(
    table: DataTable, j: int, first_row: int, cells: list[str], unit: str
) -> tuple[dict[str, float], list[str]]:
    """The value of each distinct number among these cells of column j, and their distinct words."""
    row_of: dict[str, int] = {}
    for row, cell in enumerate(cells, first_row):
        row_of.setdefault(cell, row)
    number_of = {}
    words = []
    for cell, row in row_of.items():
        text = unquoted(cell)
        quantity = as_quantity(text) if unit else None
        if quantity and quantity.unit == unit:
            number_of[cell] = table.number(row, j, quantity.number)
        elif is_number(text) and (not unit or value_of(text) == 0):  # beside 48%, 0.5 may be 0.5% or 50%
            number_of[cell] = table.number(row, j, text)
        elif not is_gap(text):
            words.append(cell)
    return number_of, words


def _index_of_word(word: str, index_of: dict[str, int]) -> int:
    """Past the most that are kept, all words count as the last."""
    if len(index_of) < _MAX_WORDS:
        index_of.setdefault(word, len(index_of))
    return index_of.get(word, _MAX_WORDS - 1)


def _shared_unit(words: Sequence[str]) -> str:
    """The unit with which the words are numbers, if any. A few others may be marks of gaps."""
    quantities = [quantity for quantity in (as_quantity(unquoted(word)) for word in words) if quantity]
    units = {quantity.unit for quantity in quantities}
    others = sum(not may_be_gap(word) for word in words) - len(quantities)
    if len(units) != 1 or others > min(MAX_GAP_WORDS, len(quantities) - 1):
        return ""
    (unit,) = units
    # With letters, a few whole numbers are as likely to be codes: 2WD and 4WD, or 3G, 4G and 5G.
    may_be_codes = len(quantities) <= MAX_NUMBER_CODES and all(number.isdecimal() for number, _ in quantities)
    return "" if unit[0].isalpha() and may_be_codes else unit
