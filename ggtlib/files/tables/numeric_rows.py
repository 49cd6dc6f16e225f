"""One file's rows of numbers, once the features and the classes are chosen."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, argument
from ..text.cell_table import quoted
from .class_labels import Classes
from .distinct_values import Meanings
from .feature_choice import Feature
from .parsed_columns import Column, ParsedFile
from .suspicious_numbers import point_out_suspicious_numbers

_MAX_MAGNITUDE = 1e100  # leaves room below overflow for squares and their sums
_COSTLY_SHARE = 0.2  # where more of the rows have gaps, it may be better to lose a column
_COLUMNS_SHOWN = 3  # keeps a message short


class _Converted(NamedTuple):
    column: Column
    values: Array  # (rows,), NaN at the gaps


def numeric_rows(
    file: ParsedFile, features: Sequence[Feature], classes: Classes | None, drop_missing: bool, notify: Notify
) -> tuple[Array, Array | None]:
    """The complete rows, of shape (rows, d + 1) with the target last, and their nodes if a column names them."""
    zeros = Column("", "", np.zeros(len(file.lines)))  # for a feature that a sparse file never mentions
    inputs = [_convert(file, file.candidates.get(feature.column_id, zeros), feature.meanings) for feature in features]
    target = _convert(file, file.target, classes.signs if classes else None)
    used = [*inputs, target]
    if file.nodes is not None:
        used.append(_Converted(file.nodes, file.nodes.numbers))
    kept = _complete_rows(file, used, drop_missing, notify)

    measured = [each.column for feature, each in zip(features, inputs, strict=True) if feature.meanings is None]
    point_out_suspicious_numbers(file.name, measured, None if classes else file.target, notify)

    blocks = [_block(feature, each.values[kept]) for feature, each in zip(features, inputs, strict=True)]
    rows = np.column_stack([*blocks, target.values[kept]])
    nodes = None if file.nodes is None else file.nodes.numbers[kept].astype(int)
    return rows, nodes


def _convert(file: ParsedFile, column: Column, meanings: Meanings | None) -> _Converted:
    """The meaning of each row's value, or without `meanings` its number."""
    if meanings is not None:
        return _Converted(column, column.translated(meanings))
    has_word = column.has_word()
    if has_word.any():
        raise _stray_word_error(file, column, row=int(has_word.argmax()))
    too_large = abs(column.numbers) > _MAX_MAGNITUDE
    if too_large.any():
        row = int(too_large.argmax())
        raise file.error(row, f"{column.numbers[row]:g} in {column.title} is too large to compute with")
    return _Converted(column, column.numbers)


def _stray_word_error(file: ParsedFile, column: Column, row: int) -> ValueError:
    advice = f"if it marks a missing value, give it to {argument('drop_missing')}"
    if column is not file.target:
        advice += f", or leave the column out with {argument('ignore')}"
    elif not column.has_number().any():
        advice = f"classes need {argument('loss', 'logistic')}"
    return file.error(row, f"text {quoted(column.word_in(row))} where a number belongs, in {column.title}; {advice}")


def _complete_rows(file: ParsedFile, used: list[_Converted], drop_missing: bool, notify: Notify) -> Array | slice:
    """An index of the rows with no gap. Without `drop_missing`, any other row is refused."""
    gaps = np.array([np.isnan(each.values) for each in used])  # (columns, rows)
    incomplete = gaps.any(axis=0)
    if not incomplete.any():
        return slice(None)  # which copies nothing

    titles = [each.column.title for each in used]
    amount = f"{incomplete.sum():,} of {len(file.lines):,} rows"
    details = f"({_describe_gaps(titles, gaps)})"
    if incomplete.mean() > _COSTLY_SHARE:
        details += f"; {argument('ignore')} leaves a column out, and keeps its rows"

    if not drop_missing:
        row = int(incomplete.argmax())
        title = titles[gaps[:, row].argmax()]
        advice = f"{argument('drop_missing')} drops such rows, {amount} {details}"
        raise file.error(row, f"missing value in {title}; {advice}")
    if incomplete.all():
        raise ValueError(f"{file.name}: every row has a missing value {details}")
    notify(f"{file.name}: dropped {amount} for missing values {details}")
    return np.logical_not(incomplete)


def _describe_gaps(titles: list[str], gaps: Array) -> str:
    """The columns with the most gaps, and how many each has."""
    counts = Counter({title: int(count) for title, count in zip(titles, gaps.sum(axis=1), strict=True) if count})
    texts = [f"{count:,} in {title}" for title, count in counts.most_common(_COLUMNS_SHOWN)]
    if len(counts) > _COLUMNS_SHOWN:
        texts.append("...")
    return ", ".join(texts)


def _block(feature: Feature, values: Array) -> Array:
    """The values themselves, or of shape (rows, indicators) whether each row is in category 1, 2, and so on."""
    if not feature.indicators:
        return values
    categories = np.arange(1, len(feature.names) + 1)
    return np.asarray(values[:, None] == categories)
