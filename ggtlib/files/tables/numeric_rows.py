"""One file's rows of numbers, once the features and the classes are chosen."""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Array
from ..._wording import Notify
from .class_labels import Classes
from .feature_choice import Feature
from .parsed_columns import Column, ParsedFile
from .suspicious_numbers import point_out_suspicious_numbers

_MAX_MAGNITUDE = 1e100  # leaves room below overflow for squares and their sums


def numeric_rows(
    file: ParsedFile, features: Sequence[Feature], classes: Classes | None, complete: Array, notify: Notify
) -> Array:
    """The rows that are `complete`, of shape (rows, d + 1) with the target last."""
    present = [feature for feature in features if feature.column_id in file.candidates]
    measured = [file.candidates[feature.column_id] for feature in present if feature.meanings is None]
    for column in measured if classes else [*measured, file.target]:
        _check_magnitude(file, column)
    point_out_suspicious_numbers(file.name, measured, None if classes else file.target, notify)

    width = sum(len(feature.names) for feature in features)
    rows = np.zeros((complete.sum(), width + 1), order="F")  # zero is also what a sparse file never mentions
    first = 0
    for feature in features:
        if feature.column_id in file.candidates:
            values = file.candidates[feature.column_id].values(feature.meanings)
            rows[:, first : first + len(feature.names)] = _block(feature, values[complete])
        first += len(feature.names)
    rows[:, -1] = file.target.values(classes.signs if classes else None)[complete]
    return rows


def _check_magnitude(file: ParsedFile, column: Column) -> None:
    too_large = abs(column.numbers) > _MAX_MAGNITUDE
    if too_large.any():
        row = int(too_large.argmax())
        raise ValueError(f"{file.place(row)}: {column.numbers[row]:g} in {column.title} is too large to compute with")


def _block(feature: Feature, values: Array) -> Array:
    """The values as a column, or of shape (rows, indicators) whether each row is in category 1, 2, and so on."""
    if not feature.indicators:
        return values[:, None]
    categories = np.arange(1, len(feature.names) + 1)
    return np.asarray(values[:, None] == categories)
