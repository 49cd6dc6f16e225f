"""Whether the first row of a data table holds the names of the columns.

Each cell of that row is compared with the column below it, which gives a `_Clue`. The clues are counted, and the
strongest kind that occurs decides. A row that could be either is refused: a wrong guess would lose a row of data, or
learn from a row of names.
"""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice, pairwise

from ..._wording import argument
from ..text.cell_table import Table, fold
from ..text.written_numbers import is_number
from .cell_values import is_date, may_be_gap, unquoted
from .layout import is_column_number, is_count

_SAMPLE_ROWS = 500  # enough to see what a column holds
RECURRENCE_ROWS = 50_000  # a rare category may take long to occur again
_NUMERIC_SHARE = 0.9  # a column of numbers may have a few stray words
_FITTING_PER_STRANGER = 3  # with more cells of data than this for each stranger, those are just rare categories
_LONG_COUNT = 4  # data may start with 1, 2, 3 by chance, but hardly with 1, 2, 3, 4
_WHOLE_SHARE = 0.1  # a column of fractions has a few whole numbers by chance
_CELLS_FOR_A_RANGE = 6  # fewer say too little of how far a column's values reach


class _Clue(Enum):
    """How a cell of the first row compares with its column."""

    WORD_ABOVE_NUMBERS = auto()  # strong sign of a name
    STRANGER = auto()  # weaker sign of a name: it never occurs again, in a column whose words repeat
    FITTING = auto()  # sign of data: it occurs again, or is a date above dates
    NUMBER_ABOVE_NUMBERS = auto()  # usually data, but columns are also named 2019, 2020 or 0, 1, 2
    NONE = auto()


class _Verdict(Enum):
    NAMES = auto()
    DATA = auto()
    UNCLEAR = auto()


@dataclass(frozen=True)
class _Evidence:
    # How many columns give each clue.
    words: int
    strangers: int
    fitting: int
    numbers: int
    # What the numbers above numbers are like. The last two imply the first.
    numbers_could_be_names: bool  # whole, and all different; also true if there are none
    numbers_count_up: bool  # in steps of one
    numbers_misfit: bool  # most are unlike their columns
    # Whether the user's name or number for the target is a cell of the row.
    target_in_row: bool
    target_must_be_name: bool  # it is in the row, and no column has that number


def has_header(table: Table, target: str) -> bool:
    """Whether the first row holds names. Refuses where the table allows both readings."""
    target_in_row = fold(target) in map(fold, table.rows[0])
    if len(table.rows) == 1 or (target_in_row and not is_number(target)):
        return True
    verdict = _judge(_gather_evidence(table, target, target_in_row))
    if verdict is _Verdict.UNCLEAR:
        choices = f"{argument('header', True)} or {argument('header', False)}"
        raise table.error(0, f"may hold names or data; say which with {choices}")
    return verdict is _Verdict.NAMES


def _gather_evidence(table: Table, target: str, target_in_row: bool) -> _Evidence:
    clues = [_clue(table, j) for j in range(table.width)]
    counts = Counter(clues)

    tops = {j: unquoted(table.rows[0][j]) for j, clue in enumerate(clues) if clue is _Clue.NUMBER_ABOVE_NUMBERS}
    whole = {j: int(top) for j, top in tops.items() if is_count(top)}
    could_be_names = len(set(whole.values())) == len(tops)
    count_up = len(whole) > 1 and all(right == left + 1 for left, right in pairwise(whole.values()))
    misfits = sum(_is_misfit(top, _cells_below(table, j)) for j, top in whole.items())

    return _Evidence(
        words=counts[_Clue.WORD_ABOVE_NUMBERS],
        strangers=counts[_Clue.STRANGER],
        fitting=counts[_Clue.FITTING],
        numbers=counts[_Clue.NUMBER_ABOVE_NUMBERS],
        numbers_could_be_names=could_be_names,
        numbers_count_up=could_be_names and count_up,
        numbers_misfit=could_be_names and misfits > len(tops) / 2,
        target_in_row=target_in_row,
        target_must_be_name=target_in_row and not is_column_number(target, table.places[-1]),
    )


def _clue(table: Table, j: int) -> _Clue:
    top = unquoted(table.rows[0][j])
    below = _cells_below(table, j)
    if may_be_gap(top) or not below:
        return _Clue.NONE
    numeric = sum(is_number(cell) or is_date(cell) for cell in below) > _NUMERIC_SHARE * len(below)
    if numeric and is_date(top):
        return _Clue.FITTING
    if numeric and is_number(top):
        return _Clue.NUMBER_ABOVE_NUMBERS
    if _top_occurs_again(table, j):
        return _Clue.FITTING
    if numeric:
        return _Clue.WORD_ABOVE_NUMBERS
    words_repeat = len(set(below)) <= len(below) / 2
    return _Clue.STRANGER if words_repeat else _Clue.NONE


def _cells_below(table: Table, j: int) -> list[str]:
    """A sample of column j below the first row, without its gaps."""
    cells = [unquoted(row[j]) for row in table.rows[1:_SAMPLE_ROWS]]
    return [cell for cell in cells if not may_be_gap(cell)]


def _top_occurs_again(table: Table, j: int) -> bool:
    top = table.rows[0][j]
    return any(row[j] == top for row in islice(table.rows, 1, RECURRENCE_ROWS))


def _is_misfit(top: int, below: list[str]) -> bool:
    """Whether a whole number stands above fractions, or far from the whole numbers below it."""
    whole = [int(cell) for cell in below if re.fullmatch(r"-?\d{1,18}", cell)]
    if len(whole) < _WHOLE_SHARE * len(below):
        return True
    if len(whole) < len(below) or len(whole) < _CELLS_FOR_A_RANGE:
        return False
    span = max(whole) - min(whole)
    return top < min(whole) - span or top > max(whole) + span


def _judge(seen: _Evidence) -> _Verdict:
    """The strongest kind of clue that occurs decides, unless the others speak against it."""
    if seen.words:
        return _judge_words_above_numbers(seen)
    if seen.strangers:
        return _judge_strangers(seen)
    if seen.fitting:
        return _Verdict.DATA
    if seen.numbers:
        return _judge_numbers_alone(seen)
    return _Verdict.UNCLEAR


def _judge_words_above_numbers(seen: _Evidence) -> _Verdict:
    """A few words among numbers may be typing errors in a row of data, unless those numbers look like names too."""
    if seen.words > seen.numbers or seen.numbers_count_up or seen.numbers_misfit:
        return _Verdict.NAMES
    if seen.target_must_be_name or (seen.target_in_row and seen.numbers_could_be_names):
        return _Verdict.NAMES
    return _Verdict.UNCLEAR


def _judge_strangers(seen: _Evidence) -> _Verdict:
    """A stranger is a name or a rare category, so the rest of the row must tell."""
    if not seen.numbers and seen.strangers > seen.fitting:
        return _Verdict.NAMES
    if seen.numbers_count_up or seen.numbers_misfit:
        return _Verdict.NAMES
    if seen.numbers and seen.numbers_could_be_names and seen.target_in_row:
        return _Verdict.NAMES
    like_data = seen.fitting if seen.numbers_could_be_names else seen.fitting + seen.numbers
    if like_data > _FITTING_PER_STRANGER * seen.strangers:
        return _Verdict.DATA
    return _Verdict.UNCLEAR


def _judge_numbers_alone(seen: _Evidence) -> _Verdict:
    """Numbers are data if nothing suggests names. It takes two signs of names, or a long count, to be sure of them."""
    if seen.numbers_misfit and (seen.numbers_count_up or seen.target_in_row):
        return _Verdict.NAMES
    if seen.numbers_count_up and seen.numbers >= _LONG_COUNT:
        return _Verdict.NAMES
    if seen.numbers_count_up or seen.numbers_misfit or seen.target_must_be_name:
        return _Verdict.UNCLEAR
    return _Verdict.DATA
