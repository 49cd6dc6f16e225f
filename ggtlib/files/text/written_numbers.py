"""Numbers as people write them: with a decimal point or comma, and perhaps with their thousands set off."""

import math
import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..._arrays import Array

_NUMBER = re.compile(
    r"""
    [+\-\u2212]?
    ( \d[\d.,]*                                     # 12, 1.5 or 1.234,5
    | [.,]\d+                                       # .5
    | \d{1,3}([ '\u00a0\u202f]\d{3})+([.,]\d*)?     # 1 234,5 or 1'234.5
    )
    ([eE][+-]?\d+)?
    """,
    re.VERBOSE,
)
# For each mark, the whole numbers in which it could set off thousands, such as 1,234 and 12,345,678.
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number in any of these styles."""
    return _NUMBER.fullmatch(cell) is not None


class UnreadableNumber(ValueError):
    """A cell that looks like a number has no one finite value."""


class _AmbiguousMark(ValueError):
    """A number such as 1,234, in a file that does not show whether its mark is for decimals or thousands."""

    def __init__(self, mark: str) -> None:
        super().__init__(mark)
        self.mark = mark


class NumberReader:
    """Reads the numbers of one file, whose other cells settle what a point or a comma means.

    >>> NumberReader([["1.234,5", "0,5"]], delimiter=";").read("1,234", "column 1")
    1.234
    >>> NumberReader([["0.5"]], delimiter=";").read("1,234", "column 1")
    1234.0
    """

    def __init__(self, cells: Iterable[list[str]], delimiter: str) -> None:
        self._cells = cells  # all of the file's, in any groups; they are gone through several times
        self._delimiter = delimiter

    def read(self, cell: str, title: str) -> float:
        """The value of a cell that `is_number`, in the column with this title. May raise UnreadableNumber."""
        try:
            value = self._value(cell)
        except _AmbiguousMark as doubt:
            raise UnreadableNumber(
                f"{cell!r} in {title} is ambiguous, as {doubt.mark!r} may mark decimals or thousands; "
                "save the file with one decimal mark and no thousands separators"
            ) from None
        if value is None:
            raise UnreadableNumber(f"{cell[:60]!r} in {title} is not a finite number")
        return value

    def _value(self, cell: str) -> float | None:
        text = cell
        if not text.isascii() or " " in text or "'" in text:
            text = re.sub(r"[\s']", "", text).replace("\u2212", "-")
        if "," in text or ("." in text and self._decimal_mark != "."):
            text = self._with_decimal_point(text)
        try:
            value = float(text)
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def read_plain(self, cells: list[str]) -> Array | None:
        """Many cells in one quick pass. None unless they are all finite numbers as programs write them."""
        joined = "".join(cells)
        if re.search(r"[^0-9.,eE+-]", joined):
            return None
        if any(mark in joined and self._decimal_mark != mark for mark in ".,"):
            return None
        if "," in joined:
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    def _with_decimal_point(self, text: str) -> str:
        """The number as `float` reads it. One whose marks make no sense stays as it is."""
        last = max(".,", key=text.rfind)
        other = _OTHER_MARK[last]
        if _THOUSANDS[last].fullmatch(text) and self._decimal_mark != last:
            if text.count(last) == 1 and self._decimal_mark != ".":
                raise _AmbiguousMark(last)
            return text.replace(last, "")
        whole_part, _, _ = text.rpartition(last)
        if other not in text or _THOUSANDS[other].fullmatch(whole_part):
            return text.replace(other, "").replace(last, ".")
        return text

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one decimal mark of the file. None if it shows both, or leaves that open."""
        if not any("," in "".join(group) for group in self._cells):
            return "."
        shown = [mark for mark in ".," if self._shows_decimal_mark(mark)]
        if len(shown) == 1:
            return shown[0]
        if not shown and self._delimiter == ";":  # spreadsheets use semicolons where the comma is taken
            return ","
        return None

    def _shows_decimal_mark(self, mark: str) -> bool:
        """Whether any cell leaves no doubt: 0,5 and 1.234,5 show a decimal comma, and 1,234 does not."""
        for group in self._cells:
            if mark not in "".join(group):
                continue
            for cell in group:
                if mark not in cell or cell.count(mark) > 1:
                    continue
                comes_last = cell.find(mark) > cell.rfind(_OTHER_MARK[mark])
                if comes_last and is_number(cell) and not _THOUSANDS[mark].fullmatch(cell):
                    return True
        return False
