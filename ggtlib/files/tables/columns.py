"""One column of a data file: its numbers, its words and its gaps."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Array
from ..text.labels import natural
from ..text.table import MISSING, Table, is_number

MAX_LEVELS = 100
GAPS = MISSING | {".", "--", "<na>", "n.a."}
_ALSO_WORDS = {"none", "-"}  # gaps among numbers, but values among words
_CLOCK = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?(Z| ?[+-]\d\d:?\d\d| UTC)?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?, \d{4}"
)
_DATE = re.compile(rf"({_DAY})([ T,]+{_CLOCK})?|{_CLOCK}", re.IGNORECASE)
Key = float | str  # what makes two cells the same value


class Level(NamedTuple):
    """One value of a column, and where it first occurs."""

    text: str
    rows: int
    file: str
    line: int


Levels = dict[Key, Level]


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def unquoted(cell: str) -> str:
    """Without the single quotes that Weka and SQL write."""
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


def key(cell: str) -> Key:
    """Case counts only in single letters, which are codes."""
    cell = unquoted(cell.strip())
    try:
        return float(cell.replace(",", ".")) if is_number(cell) else cell.casefold() if len(cell) > 1 else cell
    except ValueError:
        return cell


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    title: str  # in messages
    values: Array  # NaN where the cell is no number
    words: list[str] = field(default_factory=list)  # the distinct cells that are neither numbers nor gaps
    codes: Any = None  # of each row: its place in `words`, or -1
    spellings: Mapping[float, str] = field(default_factory=dict)  # of class labels that are numbers
    aside: str = ""  # why this is no feature, if its own file shows that

    def _per_row(self, per_word: list[Any], otherwise: Any) -> Any:
        return np.array([*per_word, otherwise])[self.codes] if self.words else np.full(len(self.values), otherwise)

    def is_word(self) -> Any:
        """The rows that cannot be read as a number or a gap."""
        return self._per_row([unquoted(word).casefold() not in _ALSO_WORDS for word in self.words], False)

    def without(self, marks: Collection[Key]) -> "Column":
        """These values become gaps."""
        values = np.where(
            np.isin(self.values, [mark for mark in marks if isinstance(mark, float)]), np.nan, self.values
        )
        kept = np.array([key(word) not in marks for word in self.words], bool)
        codes = self._per_row(np.where(kept, np.cumsum(kept) - 1, -1).tolist(), -1) if self.words else None
        return replace(self, values=values, words=[self.words[i] for i in np.flatnonzero(kept)], codes=codes)

    def levels(self, file: str, lines: Any, words: bool) -> Levels | None:
        """The distinct values, or None if they are too many. `words` says whether any file has words here."""
        rows = np.flatnonzero(~np.isnan(self.values))
        numbers, firsts, counts = np.unique(self.values[rows], return_index=True, return_counts=True)
        if max(len(numbers), len(self.words) / 3) > MAX_LEVELS:  # a word may have several spellings
            return None
        found: list[Levels] = [
            {value: Level(self.spellings.get(value, f"{value:.15g}"), count, file, int(lines[rows[first]]))}
            for value, first, count in zip(numbers.tolist(), firsts, counts.tolist(), strict=True)
        ]
        for code, word in enumerate(self.words if words else ()):
            rows = np.flatnonzero(self.codes == code)
            found.append({key(word): Level(word, len(rows), file, int(lines[rows[0]]))})
        return merged(found)

    def mapped(self, meanings: Mapping[Key, float]) -> Array:
        """Each row's meaning, or NaN."""
        result: Array = self._per_row([float(meanings.get(key(word), np.nan)) for word in self.words], np.nan)
        for value, meaning in meanings.items():
            if isinstance(value, float):
                result[self.values == value] = meaning
        return result


def merged(parts: Iterable[Levels | None]) -> Levels | None:
    """The levels of all parts, numbers first and in rising order. None if they are too many."""
    levels: Levels = {}
    for part in parts:
        if part is None:
            return None
        for value, level in part.items():
            known = levels.get(value)
            levels[value] = known._replace(rows=known.rows + level.rows) if known else level
    order = sorted(levels, key=lambda v: (1, natural(v), v) if isinstance(v, str) else (0, v))
    return {value: levels[value] for value in order} if len(levels) <= MAX_LEVELS else None


def listed(levels: Iterable[Level]) -> str:
    texts = [f"{unquoted(level.text)[:40]!r} ({level.rows:,} row{'s' * (level.rows != 1)})" for level in levels]
    return ", ".join(texts[:6]) + ", ..." * (len(texts) > 6)


def read_column(table: Table, j: int, name: str, spelled: bool = False) -> Column:
    """`spelled` keeps how the numbers are written."""
    if not spelled and (values := table.plain_numbers(j)) is not None:
        return Column(name, table.title(j), values)
    numbers: dict[str, float] = {}
    words: dict[str, int] = {}
    cells = [row[j] for row in table.rows]
    for i, cell in enumerate(cells):
        if cell not in numbers and cell not in words:
            if is_number(bare := unquoted(cell)):
                numbers[cell] = table.number(i, j, bare)
            elif bare.casefold() in GAPS and bare.casefold() not in _ALSO_WORDS:
                numbers[cell] = np.nan
            else:
                words[cell] = len(words)
    values = np.array([numbers.get(cell, np.nan) for cell in cells])
    codes = np.array([words.get(cell, -1) for cell in cells], np.int32) if words else None
    spellings = {value: cell for cell, value in reversed(numbers.items())} if spelled else {}
    return Column(name, table.title(j), values, list(words), codes, spellings)
