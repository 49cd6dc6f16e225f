"""Numbers that are read as they stand but may not be measurements: marks of missing values, and row numbers."""

import re

import numpy as np

from ..._arrays import Array
from ..._wording import Notify
from .columns import Column

_NINES = re.compile(r"-?(99+(\.9+)?|9\.9+|999+[0-8]|3276[78]|65535)|-9")
_ID = re.compile(r"(?i:(.*[\W_])?(id|index|no|nr|row)\.?|column 1)|.*[a-z](Id|ID)")


def point_out(file: str, features: list[Column], target: Column | None, notify: Notify) -> None:
    marked: dict[float, list[Column]] = {}
    for column in [*features, target] if target else features:
        values, counts = np.unique(column.values[~np.isnan(column.values)], return_counts=True)
        for end in (0, -1):
            if len(values) > 2 and _is_sentinel(values, int(counts[end]), end):
                marked.setdefault(float(values[end]), []).append(column)
        if column is not target and (kind := _counter(column, values)):
            notify(f"{file}: {column.title} looks like {kind}, and is used as a feature; --ignore leaves it out")
    for value, columns in marked.items():
        rows = np.any([column.values == value for column in columns], axis=0).sum()
        titles = ", ".join(column.title for column in columns[:4]) + f" and {len(columns) - 4} more" * (
            len(columns) > 4
        )
        text = f"{value:.15g}" if abs(value) < 1e15 else repr(value)
        notify(
            f"{file}: {text} lies far from the other values of {titles}, in {rows:,} of {len(columns[0].values):,} "
            f"rows; if it marks a missing value, add --drop-missing{'=' if 'e' in text else ' '}{text}"
        )


def _is_sentinel(values: Array, count: int, end: int) -> bool:
    """Whether the least or the greatest of these distinct values is a code, and stands apart from the rest."""
    value, rest = float(values[end]), values[1:] if end == 0 else values[:-1]
    gap, span = abs(value - rest[end]), rest[-1] - rest[0]
    alone_below_zero = value < 0 <= rest[0] and len(rest) >= 10 and count > 1
    if _NINES.fullmatch(f"{value:.15g}"):
        return alone_below_zero or bool(gap > span * (1 if count > 1 and len(rest) >= 10 else 5))
    if value <= -100 and value % 100 == 0:
        return alone_below_zero or bool(count > 1 and gap > span * (1 if len(rest) >= 10 else 10))
    if value == -1 and alone_below_zero and rest[0] > 0:
        return True
    return bool(value != 0 and count > 2 and len(rest) >= 10 and gap > span * (5 if value < 0 else 100))


def _counter(column: Column, values: Array) -> str:
    rows = len(column.values)
    if rows < 20 or len(values) < 0.9 * rows or (values % 1).any():
        return ""
    if (np.diff(column.values) == 1).all():
        return "row numbers"
    return "an identifier" if _ID.fullmatch(column.name) else ""
