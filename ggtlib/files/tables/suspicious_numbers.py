"""Numbers that are read as they stand but may not be measurements: marks of missing values, and row numbers.

These only get a notice. A sentinel is a number such as -999 that marks a missing value. It is the least or the
greatest of its column, and the less it looks like a code, the further it must lie from the rest.
"""

import re
from collections.abc import Sequence

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, argument
from .parsed_columns import Column

_USUAL_CODE = re.compile(r"-?(99+(\.9+)?|9\.9+|999+[0-8]|3276[78]|65535)|-9")  # nines, and the ends of 16 bits
_ENOUGH_VALUES = 10  # fewer distinct values say little of how far a column reaches
# How far a sentinel must lie from the other values, in multiples of their span.
_SPANS_IF_LIKELY = 1  # a usual code or a negative hundred that repeats, beside enough values
_SPANS_FOR_USUAL_CODE = 5
_SPANS_FOR_NEGATIVE_HUNDRED = 10
_SPANS_FOR_ANY_NEGATIVE = 5
_SPANS_FOR_ANY_POSITIVE = 100  # measurements often have a long tail upwards

_IDENTIFIER_NAME = re.compile(r"(?i:(.*[\W_])?(id|index|no|nr|row)\.?|column 1)|.*[a-z](Id|ID)")
_MIN_IDENTIFIER_ROWS = 20  # fewer whole numbers may all differ by chance
_DISTINCT_IDENTIFIERS = 0.9  # the share that must differ; a few rows may be repeated
_COLUMNS_SHOWN = 4  # keeps a message short


def point_out_suspicious_numbers(file: str, features: Sequence[Column], target: Column | None, notify: Notify) -> None:
    """`features` are the columns whose numbers are used as they are, and so is `target` if it is given."""
    columns = features if target is None else [*features, target]
    columns_by_sentinel: dict[float, list[Column]] = {}
    for column in columns:
        distinct, counts = np.unique(column.numbers[column.has_number()], return_counts=True)
        for sentinel in _sentinels(distinct, counts):
            columns_by_sentinel.setdefault(sentinel, []).append(column)
        kind = None if column is target else _kind_of_counter(column, distinct)
        if kind:
            notify(
                f"{file}: {column.title} looks like {kind}, and is used as a feature; "
                f"{argument('ignore')} leaves it out"
            )
    for sentinel, marked in columns_by_sentinel.items():
        notify(f"{file}: {_describe_sentinel(sentinel, marked)}")


def _sentinels(distinct: Array, counts: Array) -> list[float]:
    """Those of the least and the greatest value that seem to mark gaps. `distinct` is sorted."""
    if len(distinct) < 3:  # the others would have no span
        return []
    ends = [(distinct[0], counts[0], distinct[1:]), (distinct[-1], counts[-1], distinct[:-1])]
    return [float(value) for value, count, others in ends if _is_sentinel(float(value), int(count), others)]


def _is_sentinel(value: float, count: int, others: Array) -> bool:
    """Whether a value that occurs `count` times is a code, and stands apart from the sorted `others`."""
    low = float(others[0])
    high = float(others[-1])
    span = high - low
    distance = low - value if value < low else value - high
    repeats = count > 1
    enough_others = len(others) >= _ENOUGH_VALUES
    only_negative = value < 0 <= low and repeats and enough_others

    if _USUAL_CODE.fullmatch(f"{value:.15g}"):
        spans = _SPANS_IF_LIKELY if repeats and enough_others else _SPANS_FOR_USUAL_CODE
        return only_negative or distance > spans * span
    if value < 0 and value % 100 == 0:
        spans = _SPANS_IF_LIKELY if enough_others else _SPANS_FOR_NEGATIVE_HUNDRED
        return only_negative or (repeats and distance > spans * span)
    if value == -1 and only_negative and low > 0:  # beside a 0 it may just be the next value down
        return True
    spans = _SPANS_FOR_ANY_NEGATIVE if value < 0 else _SPANS_FOR_ANY_POSITIVE
    return value != 0 and count > 2 and enough_others and distance > spans * span


def _describe_sentinel(sentinel: float, columns: list[Column]) -> str:
    marked = np.any([column.numbers == sentinel for column in columns], axis=0)
    titles = ", ".join(column.title for column in columns[:_COLUMNS_SHOWN])
    if len(columns) > _COLUMNS_SHOWN:
        titles += f" and {len(columns) - _COLUMNS_SHOWN} more"
    text = f"{sentinel:.15g}" if abs(sentinel) < 1e15 else repr(sentinel)  # typed back, it must be the same number
    remedy = argument("drop_missing", [text])
    return (
        f"{text} lies far from the other values of {titles}, in {marked.sum():,} of {len(marked):,} rows; "
        f"if it marks a missing value, add {remedy}"
    )


def _kind_of_counter(column: Column, distinct: Array) -> str | None:
    """What to call a column that tells the rows apart and measures nothing. None for any other."""
    rows = len(column.numbers)
    if rows < _MIN_IDENTIFIER_ROWS or len(distinct) < _DISTINCT_IDENTIFIERS * rows:
        return None
    if (distinct % 1 != 0).any():
        return None
    if (np.diff(column.numbers) == 1).all():
        return "row numbers"
    return "an identifier" if _IDENTIFIER_NAME.fullmatch(column.name) else None
