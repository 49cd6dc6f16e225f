"""Which labels of the target become -1, and which become 1."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._wording import Notify, argument
from ...learning.processes import Pool
from ..text.cell_table import quoted
from .cell_values import Value, unquoted, value_of
from .distinct_values import Levels, Meanings, describe_levels, levels_of, merge_levels, yes_no_signs
from .file_summaries import FileSummary
from .layout import Layout
from .parsed_columns import ParsedFile
from .size_limits import MAX_DISTINCT_VALUES

_NEGATIONS = ("-", "no")
_NEGATION_PREFIXES = ("no ", "no-", "no_", "non", "not")


class ThirdClass(ValueError):
    """The target has more than two labels, and `file` has the rarest."""

    def __init__(self, message: str, file: str) -> None:
        super().__init__(message)
        self.file = file


class Classes(NamedTuple):
    signs: Meanings  # -1 or 1 for each label
    names: tuple[str, str]  # of the classes -1 and 1


def choose_classes(
    files: Sequence[ParsedFile],
    summaries: Sequence[FileSummary],
    layout: Layout,
    pool: Pool,
    where: str,
    notify: Notify,
) -> Classes | None:
    """Split the labels of all files into two classes. None if the target holds numbers to predict."""
    if not layout.classes:
        if layout.positive is not None:
            raise ValueError(f"{argument('positive')} needs {argument('loss', 'logistic')}")
        return None

    title = next(summary.target.title for summary in summaries if summary.rows)
    among_words = any(summary.target.word_rows for summary in summaries)  # otherwise "none" and "-" are gaps
    per_file = pool([levels_of(file.target, file, with_words=among_words) for file in files])
    labels = _all_labels(per_file, layout.gap_marks, where, title)
    evident_signs = _evident_signs(labels, per_file)

    if layout.positive is not None:
        named = _find_label(layout.positive, labels, where, title)
        positives = _same_class(named, evident_signs)
    elif evident_signs:
        positives = [label for label, sign in evident_signs.items() if sign > 0]
    elif len(labels) == 2:
        positives = [_guess_positive(*labels)]
    else:
        raise _third_class_error(labels, title)

    positive = [level for label, level in labels.items() if label in positives]
    negative = [level for label, level in labels.items() if label not in positives]
    split = f"in {title}, the positive class is {describe_levels(positive)}, against {describe_levels(negative)}"
    if layout.positive is not None:
        notify(f"{where}: {split}")
    elif not evident_signs:
        notify(f"{where}: {split}; {argument('positive')} chooses")

    positive_name = positive[0].text
    negative_name = negative[0].text if evident_signs or len(negative) == 1 else f"not {unquoted(positive_name)}"
    signs = {label: 1.0 if label in positives else -1.0 for label in labels}
    return Classes(signs, (negative_name, positive_name))


def _all_labels(per_file: list[Levels | None], gap_marks: set[Value], where: str, title: str) -> Levels:
    """The two or more labels that the files have."""
    labels = merge_levels(per_file)
    if labels is None:
        raise ValueError(
            f"{where}: {title} has over {MAX_DISTINCT_VALUES} values, not two classes; "
            f"try {argument('loss', 'least-squares')}"
        )
    if len(labels) > 2:  # -1 may mark gaps among the features and still be one of two classes
        labels = {label: level for label, level in labels.items() if label not in gap_marks}
    if not labels:
        raise ValueError(f"{where}: {title} has no values")
    if len(labels) == 1:
        raise ValueError(f"{where}: {title} has one class only")
    return labels


def _evident_signs(labels: Levels, per_file: list[Levels]) -> dict[Value, int] | None:
    """The signs of labels that speak for themselves. They may be mixed, as 0/1 in one file and no/yes in another."""
    signs = yes_no_signs(labels)
    if signs is None or set(signs.values()) != {-1, 1}:
        return None
    for own in per_file:
        if all(label in own and label in labels for label in (0.0, -1.0)):
            return None  # within one file, 0 and -1 are different classes
    if any(level.text.startswith("'") for level in labels.values()):
        return None
    return signs


def _find_label(wanted: str, labels: Levels, where: str, title: str) -> Value:
    """The label with this value, or else the first that differs from it just in case."""
    if value_of(wanted) in labels:
        return value_of(wanted)
    for label in labels:
        if str(label).casefold() == wanted.casefold():
            return label
    raise ValueError(
        f"{where}: {argument('positive', wanted)} is no label of {title}, which has {describe_levels(labels.values())}"
    )


def _same_class(label: Value, evident_signs: dict[Value, int] | None) -> list[Value]:
    """The label and any that mean the same, as yes and 1 do."""
    if evident_signs is None:
        return [label]
    return [other for other, sign in evident_signs.items() if sign == evident_signs[label]]


def _guess_positive(first: Value, second: Value) -> Value:
    """The larger number or the later word, unless that alone is a negation such as "not spam"."""
    return first if _is_negation(second) and not _is_negation(first) else second


def _is_negation(label: Value) -> bool:
    return isinstance(label, str) and (label in _NEGATIONS or label.startswith(_NEGATION_PREFIXES))


def _third_class_error(labels: Levels, title: str) -> ValueError:
    """Blames the rarest label."""
    rarest = min(labels.values(), key=lambda level: level.rows)
    return ThirdClass(
        f"{rarest.file}, row {rarest.line}: {title} has a third class, {quoted(rarest.text)}, among "
        f"{describe_levels(labels.values())}; {argument('positive', 'LABEL')} sets one against the rest, "
        f"and {argument('drop_missing', ['LABEL'])} drops one",
        rarest.file,
    )
