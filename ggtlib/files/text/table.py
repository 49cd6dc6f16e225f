"""The one reader for every table: edge lists, matrices, curvatures and data."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, silent
from .decoding import Row, decode, read_bytes, split

MISSING = {"", "na", "n/a", "nan", "null", "none", "?", "-", "#n/a"}
CLASSES = {"yes": 1, "no": -1, "y": 1, "n": -1, "true": 1, "false": -1, "t": 1, "f": -1}
_NUMBER = re.compile(r"[+\-\u2212]?(\d[\d.,]*|[.,]\d+|\d{1,3}([ '\u00a0\u202f]\d{3})+([.,]\d*)?)([eE][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def fold(name: object) -> str:
    """A name as it is compared: without case, spaces or underscores."""
    return re.sub(r"[\s_]+", "", str(name)).casefold()


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text, each row with its line in the file. `header` is empty until `headed` takes it."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    header: Sequence[str] = ()
    places: Sequence[int] = ()  # each column's number in the file, where empty columns count too

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"{self.name}, row {self.lines[row]}: {cause}")

    def headed(self) -> "Table":
        """Take the first row as the names of the columns."""
        if len(self.rows) < 2:
            raise ValueError(f"{self.name}: has a header but no rows")
        return replace(self, header=self.rows[0], rows=self.rows[1:], lines=self.lines[1:])

    def keeping(self, rows: Sequence[int]) -> "Table":
        return replace(self, rows=[self.rows[i] for i in rows], lines=[self.lines[i] for i in rows])

    def find(self, *names: str) -> int | None:
        """The column with one of these names; an exact match wins over one that differs in case."""
        for same in (str, fold):
            for name in names:
                matches = [j for j, title in enumerate(self.header) if same(title) == same(name)]
                if len(matches) > 1:
                    raise ValueError(f"{self.name}: {len(matches)} columns are named {name!r}")
                if matches:
                    return matches[0]
        return None

    def column(self, *names: str) -> int:
        if (found := self.find(*names)) is None:
            raise ValueError(f"{self.name}: no column {names[0]!r}; the header has {', '.join(self.header)[:300]}")
        return found

    def title(self, j: int) -> str:
        if self.header and self.header[j]:
            return f"column {self.header[j]!r}"
        return f"column {self.places[j] if len(self.places) == self.width else j + 1}"

    def texts(self, j: int) -> list[str]:
        cells = [row[j] for row in self.rows]
        if "" in cells:
            raise self.error(cells.index(""), f"missing value in {self.title(j)}")
        return cells

    def numbers(self, j: int) -> Array:
        if (values := self.plain_numbers(j)) is not None:
            return values
        return np.array([self.number(i, j, row[j]) for i, row in enumerate(self.rows)])

    def plain_numbers(self, j: int) -> Array | None:
        """A column in one quick pass, if it has only finite numbers as programs write them."""
        cells = [row[j] for row in self.rows]
        text = "".join(cells)
        if re.search(r"[^0-9.,eE+-]", text) or any(mark in text and self._marks != {mark} for mark in ".,"):
            return None
        try:
            values = np.array([cell.replace(",", ".") for cell in cells] if "," in text else cells, dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    def classes(self, j: int) -> Array:
        """Labels as -1 and 1, from 0/1, -1/1, yes/no or true/false."""
        seen: dict[str, float] = {}
        for i, row in enumerate(self.rows):
            if (cell := row[j].casefold()) not in seen:
                known = is_number(cell) or cell in MISSING
                seen[cell] = self.number(i, j, cell) if known else CLASSES.get(cell, np.nan)
                numeric = {value for text, value in seen.items() if is_number(text)}
                if seen[cell] not in (-1, 0, 1) or {-1, 0} <= numeric:
                    kind = "a third class" if len(seen) > 2 else "an unknown label"
                    raise self.error(
                        i,
                        f"{self.title(j)} has {kind}, {row[j]!r}; "
                        "logistic needs two classes, written 0/1, -1/1, yes/no or true/false",
                    )
        return np.array([1.0 if seen[row[j].casefold()] == 1 else -1.0 for row in self.rows])

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the file uses beyond doubt: 0,5 and 1.234,5 show one, and 1,234 does not."""
        if not any("," in "".join(row) for row in self.rows):
            return {"."}

        def shows(mark: str, other: str) -> bool:
            cells = (cell for row in self.rows for cell in row if mark in cell and cell.count(mark) == 1)
            return any(
                c.find(mark) > c.rfind(other) and is_number(c) and not _GROUPED[mark].fullmatch(c) for c in cells
            )

        found = {mark for mark, other in ((".", ","), (",", ".")) if shows(mark, other)}
        return found or ({","} if self.delimiter == ";" else set())

    def number(self, i: int, j: int, cell: str) -> float:
        if not is_number(cell):
            cause = "missing value" if cell.casefold() in MISSING else f"text {cell[:60]!r} where a number belongs,"
            raise self.error(i, f"{cause} in {self.title(j)}")
        plain = cell if cell.isascii() and " " not in cell and "'" not in cell else re.sub(r"[\s']", "", cell)
        plain = plain.replace("\u2212", "-")
        if "," in plain or ("." in plain and self._marks != {"."}):
            mark = max(".,", key=plain.rfind)
            other = "." if mark == "," else ","
            if _GROUPED[mark].fullmatch(plain) and self._marks != {mark}:
                if plain.count(mark) == 1 and (mark == "." or self._marks != {"."}):
                    raise self.error(
                        i,
                        f"{cell!r} in {self.title(j)} is ambiguous, as {mark!r} may mark decimals or thousands; "
                        "save the file with one decimal mark and no thousands separators",
                    )
                plain = plain.replace(mark, "")
            elif other not in plain or _GROUPED[other].fullmatch(plain.rpartition(mark)[0]):
                plain = plain.replace(other, "").replace(mark, ".")
        try:
            value = float(plain)
        except ValueError:
            value = np.nan
        if not abs(value) < np.inf:
            raise self.error(i, f"{cell[:60]!r} in {self.title(j)} is not a finite number")
        return value


def read_table(
    path: str | Path, expect: Collection[str] = (), encoding: str | None = None, notify: Notify = silent
) -> Table:
    """Read a table as people save them. A row that holds one of the names in `expect` is the header."""
    return parse_table(decode(read_bytes(path), str(path), encoding, notify), str(path), expect, notify)


def parse_table(
    text: str, name: str, expect: Collection[str] = (), notify: Notify = silent, blanks: bool = False
) -> Table:
    """With `blanks`, the first row may be data that ends in empty cells."""
    rows, delimiter = split(text, name)
    if not rows:
        raise ValueError(f"{name}: is empty")
    usual = Counter(len(cells) for _, cells in reversed(rows)).most_common(1)[0][0]
    if titles := _title_rows(rows, usual, {fold(word) for word in expect}):
        notify(f"{name}: took the text above row {rows[titles][0]} for a title")
    lines, cells = [line for line, _ in rows[titles:]], [row for _, row in rows[titles:]]
    if len(cells[0]) == usual - 1 and not any(map(is_number, cells[0])) and _names_rows(cells[1:]):
        cells[0] = ["", *cells[0]]  # as R writes tables: no name over the row names
    width = len(cells[0]) if any(map(str.isalpha, "".join(cells[0]))) else max(len(cells[0]), usual)
    if blanks and delimiter != " " and any(map(is_number, cells[0])):
        written = "".join(text[:1_000_000].splitlines()[lines[0] - 1 : lines[0]])
        width = max(width, len(cells[0]) + len(written) - len(written.rstrip(delimiter)))
    for line, row in zip(lines, cells, strict=True):
        if len(row) > width:
            raise ValueError(f"{name}, row {line}: has {len(row)} fields, where row {lines[0]} has {width}")
        row.extend([""] * (width - len(row)))
    filled = [j for j in range(width) if any(row[j] for row in cells)]
    if len(filled) < width:
        cells = [[row[j] for j in filled] for row in cells]
    return Table(name, cells, lines, delimiter, places=[j + 1 for j in filled])


def _title_rows(rows: list[Row], usual: int, expect: set[str]) -> int:
    for i, (_, cells) in enumerate(rows[:20]):
        if len(cells) >= max(usual - 1, 2) and expect & set(map(fold, cells)):
            return i
        if sum(map(is_number, cells)) > len(cells) / 2:
            break  # data has begun, and data is never a title
    for i, (_, cells) in enumerate(rows[:-1]):
        filled = [cell for cell in cells if cell]
        short = (len(filled) == 1 and usual > 1) or len(cells) < usual - 1
        if not (cells[0].startswith(("# ", "##")) or (short and not is_number(filled[0]))):
            return i
    return len(rows) - 1


def _names_rows(rows: list[list[str]]) -> bool:
    first = [row[0] for row in rows]
    return len(set(first)) > 0.3 * len(first) and all(cell.isdigit() or not is_number(cell) for cell in first)
