"""What one cell of a data table holds: a gap, a date, a number or a word."""

import re
from typing import NamedTuple, TypeAlias

from ..text.cell_table import MISSING
from ..text.written_numbers import is_number

Value: TypeAlias = float | str  # what makes two cells the same, however they are written

_GAPS = MISSING | {".", "--", "<na>", "n.a."}
_GAPS_OR_WORDS = {"none", "-"}  # gaps among numbers, but values among words

_ZONE = r"Z| ?[+-]\d\d(:?\d\d)?| (UTC|GMT|[A-Z]{1,2}[ESD]T)([+-]\d\d?(:?\d\d)?)?"
_CLOCK = rf"\d{{1,2}}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?({_ZONE})*"
_CLOCK_AFTER_DAY = rf"{_CLOCK}|\d\d?([-.h]\d\d){{0,2}}( ?[AP]M|h)?({_ZONE})?"  # also 13, 13.30 and 13-30-00
_YEAR = r"(1[89]|2[01])\d\d"
_MONTH = (
    r"(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)"
)
_WEEKDAY = r"(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? "
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?"  # 2015-02-28
    r"|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?"  # 28.2.2015
    r"|\d\d?\.?[- ][a-z]{3,9}[- ]\d{2,4}"  # 28-Feb-15
    r"|[a-z]{3,9} \d\d?, \d{4}"  # February 28, 2015
    rf"|\d\d?/?{_MONTH}/?{_YEAR}|{_YEAR}[-/ ]{_MONTH}[-/ ]\d\d?|{_MONTH}[- ]\d\d?[- ]{_YEAR}"  # 28FEB2015
)
_OTHER_TIMES = (
    rf"{_YEAR}[-/M](0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/]{_YEAR}"  # 2015-02 and 2/2015
    rf"|{_MONTH}[-/ ]?({_YEAR}|\d\d)|{_YEAR}[-/ ]{_MONTH}"  # Feb 2015 and Feb-15
    rf"|{_YEAR}[-/ ]?(Q[1-4]|W[0-5]\d)|Q[1-4][-/ ]{_YEAR}"  # 2015Q1 and 2015-W09
    rf"|{_YEAR}[01]\d[0-3]\d[T_ :](\d{{4}}(\d\d)?Z?|{_CLOCK})"  # 20150228T133000Z
    rf"|{_MONTH} +\d\d? {_CLOCK}( {_YEAR})?"  # Feb 28 13:30:00 2015
)
_DATE = re.compile(rf"({_WEEKDAY})?(({_DAY})([ T,_:]+({_CLOCK_AFTER_DAY}))?|{_OTHER_TIMES})|{_CLOCK}", re.IGNORECASE)

_CURRENCY = "[$€£¥₹]"
_QUANTITY = re.compile(
    rf"(?P<sign>[+\-\u2212]?)(?P<before>{_CURRENCY}?) ?(?P<number>[+\-\u2212]?[.,]?\d[\d.,]*)"
    rf"\s?(?P<after>[%‰]|{_CURRENCY}|(°|[^\W\d_])[^\W\d_]*(/[^\W\d_]+[23]?)?)?"
)


class Quantity(NamedTuple):
    number: str
    unit: str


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
    """Whether the cell is a time of day, or a day, week, month or quarter of some year."""
    return _DATE.fullmatch(cell) is not None


def as_quantity(cell: str) -> Quantity | None:
    """The parts of a number that is written with its unit. None for any other cell.

    >>> as_quantity("48 %"), as_quantity("-$1.50")
    (Quantity(number='48', unit='%'), Quantity(number='-1.50', unit='$'))
    """
    match = _QUANTITY.fullmatch(cell)
    if match is None:
        return None
    quantity = Quantity(match["sign"] + match["number"], match["before"] + (match["after"] or ""))
    return quantity if quantity.unit and is_number(quantity.number) else None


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
