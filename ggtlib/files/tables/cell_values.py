"""What one cell of a data table holds: a gap, a date, a number or a word."""

import re
from typing import TypeAlias

from ..text.cell_table import MISSING
from ..text.written_numbers import is_number

Value: TypeAlias = float | str  # what makes two cells the same, however they are written

_GAPS = MISSING | {".", "--", "<na>", "n.a."}
_GAPS_OR_WORDS = {"none", "-"}  # gaps among numbers, but values among words

_CLOCK = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?(Z| ?[+-]\d\d:?\d\d| UTC)?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?"  # 2015-02-28
    r"|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?"  # 28.2.2015
    r"|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}"  # 28-Feb-15
    r"|[a-z]{3,9} \d\d?, \d{4}"  # February 28, 2015
)
_DATE = re.compile(rf"({_DAY})([ T,]+{_CLOCK})?|{_CLOCK}", re.IGNORECASE)


def unquoted(cell: str) -> str:
    """Without the single quotes that Weka and SQL write."""
    if len(cell) > 1 and cell[0] == cell[-1] == "'":
        return cell[1:-1].strip()
    return cell


def may_be_gap(cell: str) -> bool:
    """Whether the cell is a missing value if it stands among numbers."""
    return cell.casefold() in _GAPS


def is_gap(cell: str) -> bool:
    """Whether the cell is a missing value wherever it stands."""
    return may_be_gap(cell) and cell.casefold() not in _GAPS_OR_WORDS


def is_date(cell: str) -> bool:
    """Whether the cell is a day, a time of day, or both."""
    return _DATE.fullmatch(cell) is not None


def value_of(cell: str) -> Value:
    """A number, or a word without its case. Case counts only in single letters, which are codes.

    >>> value_of("'West'"), value_of("M"), value_of("-999,0")
    ('west', 'M', -999.0)
    """
    text = unquoted(cell.strip())
    if is_number(text):
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return text
    return text.casefold() if len(text) > 1 else text
