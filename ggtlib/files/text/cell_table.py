"""A rectangle of text cells that knows where in its file each one stands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._arrays import Array
from .written_numbers import NumberReader, UnreadableNumber, is_number

MISSING = {"", "na", "n/a", "nan", "null", "none", "?", "-", "#n/a"}
YES_NO_SIGNS = {"yes": 1, "no": -1, "y": 1, "n": -1, "true": 1, "false": -1, "t": 1, "f": -1}


class NoRows(ValueError):
    """A file holds nothing to read, which is no fault where other files do. `advice` is for where none does."""

    def __init__(self, name: str, cause: str, advice: str = "") -> None:
        super().__init__(name, cause, advice)
        self.name = name
        self.cause = cause
        self.advice = advice

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}{self.advice}"


def fold(name: object) -> str:
    """A name as it is compared: without case, spaces or underscores."""
    return re.sub(r"[\s_]+", "", str(name)).casefold()


def quoted(cell: str) -> str:
    """A cell as a message shows it: cut short, since a cell may have any length."""
    return repr(cell[:60])


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text, in rows i and columns j that count from 0. `header` is empty until `headed` takes it."""

    name: str  # of the file
    rows: list[list[str]]
    lines: list[int]  # each row's line in the file
    delimiter: str
    header: Sequence[str] = ()
    places: Sequence[int] = ()  # each column's number in the file, from 1, where empty columns count too

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def headed(self) -> "Table":
        """The table with its first row as the names of the columns."""
        if len(self.rows) < 2:
            raise NoRows(self.name, "has a header but no rows")
        return replace(self, header=self.rows[0], rows=self.rows[1:], lines=self.lines[1:])

    def keeping(self, rows: Sequence[int]) -> "Table":
        """The table with these rows alone."""
        return replace(self, rows=[self.rows[i] for i in rows], lines=[self.lines[i] for i in rows])

    def find(self, *names: str) -> int | None:
        """The column with one of these names; an exact match wins over one that differs in case."""
        for form in (str, fold):
            for name in names:
                matches = [j for j, title in enumerate(self.header) if form(title) == form(name)]
                if len(matches) > 1:
                    raise ValueError(f"{self.name}: {len(matches)} columns are named {name!r}")
                if matches:
                    return matches[0]
        return None

    def column(self, *names: str) -> int:
        """Like `find`, for a column that must be there."""
        j = self.find(*names)
        if j is None:
            raise ValueError(f"{self.name}: no column {names[0]!r}; {self.describe_header()}")
        return j

    def cells(self, j: int) -> list[str]:
        return [row[j] for row in self.rows]

    def texts(self, j: int) -> list[str]:
        """The cells of a column in which none may be empty."""
        cells = self.cells(j)
        if "" in cells:
            raise self.error(cells.index(""), f"missing value in {self.title(j)}")
        return cells

    def numbers(self, j: int) -> Array:
        """A column in which every cell must be a finite number."""
        values = self._number_reader.read_plain(self.cells(j))
        if values is not None:
            return values
        return np.array([self.number(i, j, cell) for i, cell in enumerate(self.cells(j))])

    def number(self, i: int, j: int, cell: str) -> float:
        """The value of a cell, which stands in row i and column j."""
        if not is_number(cell):
            if cell.casefold() in MISSING:
                raise self.error(i, f"missing value in {self.title(j)}")
            raise self.error(i, f"text {quoted(cell)} where a number belongs, in {self.title(j)}")
        try:
            return self._number_reader.read(cell, self.title(j))
        except UnreadableNumber as error:
            raise self.error(i, str(error)) from None

    def classes(self, j: int) -> Array:
        """A column of labels as -1 and 1, from 0/1, -1/1, yes/no or true/false."""
        labels = [cell.casefold() for cell in self.cells(j)]
        signs: dict[str, float] = {}
        numbers: set[float] = set()
        for i, label in enumerate(labels):
            if label in signs:
                continue
            if label in YES_NO_SIGNS:
                signs[label] = float(YES_NO_SIGNS[label])
                continue
            if is_number(label) or label in MISSING:
                value = self.number(i, j, label)
                numbers.add(value)
                if numbers <= {0, 1} or numbers <= {-1, 1}:
                    signs[label] = 1.0 if value == 1 else -1.0
                    continue
            kind = "a third class" if len(signs) >= 2 else "an unknown label"
            raise self.error(
                i,
                f"{self.title(j)} has {kind}, {self.rows[i][j]!r}; "
                "logistic needs two classes, written 0/1, -1/1, yes/no or true/false",
            )
        return np.array([signs[label] for label in labels])

    def title(self, j: int) -> str:
        """How messages call a column: by its name, or else by its number in the file."""
        if self.header and self.header[j]:
            return f"column {self.header[j]!r}"
        place = self.places[j] if len(self.places) == self.width else j + 1
        return f"column {place}"

    def describe_header(self) -> str:
        return f"the header has {', '.join(self.header)[:300]}"

    def error(self, row: int, cause: str) -> ValueError:
        """An error to raise, which names the file and the row's line in it."""
        return ValueError(f"{self.name}, row {self.lines[row]}: {cause}")

    @cached_property
    def _number_reader(self) -> NumberReader:
        return NumberReader(self.rows, self.delimiter)
