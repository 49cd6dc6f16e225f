"""What the user said about the data files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .cell_values import Value, value_of


@dataclass(frozen=True)
class Layout:
    """A column is given by its name, or by its number from 1."""

    target: str | None  # the column to predict; a LIBSVM file needs none
    classes: bool  # whether the target holds class labels, and not numbers
    node: str | None = None  # the column with each row's node
    ignore: Sequence[str] = ()  # columns that are no features
    encoding: str | None = None  # of a file that is not Unicode
    header: bool | None = None  # whether the first row holds names; None leaves that to its content
    positive: str | None = None  # the label that counts as 1, against all others
    # A list, even an empty one, lets rows with gaps be dropped, and holds further marks of a gap, such as -999.
    drop_missing: Sequence[str] | None = None
    summary_rows: str | None = None  # "skip" or "keep" the rows that may be totals; None refuses where in doubt

    @property
    def may_drop_rows(self) -> bool:
        return self.drop_missing is not None

    @property
    def gap_marks(self) -> set[Value]:
        """The values that the user declared missing, such as -999."""
        return {value_of(mark) for mark in self.drop_missing or ()}


def is_column_number(text: str, last: int) -> bool:
    """Whether the text is one of 1, ..., `last`."""
    return is_count(text) and 1 <= int(text) <= last


def is_count(text: str) -> bool:
    """Whether the text is digits alone, and few enough to number or name a column."""
    return re.fullmatch(r"\d{1,9}", text) is not None
