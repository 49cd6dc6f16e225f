"""What each column becomes: a feature of numbers, one of 1 and 0 for yes and no, indicators, or nothing.

The choice rests on what all files have told each other, so that every node makes the same one.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..._wording import Notify, argument
from ...learning.processes import Pool
from ..atomic import as_text
from .cell_values import unquoted
from .distinct_values import Levels, Meanings, describe_levels, levels_of, merge_levels, yes_no_signs
from .file_summaries import ColumnSummary, FileSummary
from .parsed_columns import ColumnId, ParsedFile
from .size_limits import MAX_CELLS, MAX_DISTINCT_VALUES, MAX_FEATURES

_MAX_STRAY_WORDS = 10  # a column with more different words is text, and not numbers with a few errors
# Where most rows are numbers, as in 2, 4, more, they are categories only if the numbers repeat and the words do too.
_MAX_NUMBER_CATEGORIES = 10
_ROWS_PER_NUMBER = 10
_MIN_WORD_ROWS = 3
_ROWS_PER_WORD_ROW = 20
_RESERVED_NAMES = ("node", "(intercept)")  # the other columns of a table of models


@dataclass(frozen=True, eq=False)
class Feature:
    """How one column of the files enters the rows of numbers."""

    column_id: ColumnId
    names: list[str]  # one, or one for each indicator
    meanings: Meanings | None = None  # None if the column's numbers are used as they are
    indicators: bool = False  # the meanings then count the categories from 0, which gets no indicator


def choose_features(
    files: Sequence[ParsedFile], summaries: Sequence[FileSummary], pool: Pool, where: str, notify: Notify
) -> list[Feature]:
    """The features, in the order of the first node's file. `files` are those held here, `summaries` are of all.

    Refuses free text, files whose columns differ, and a matrix past the limits.
    """
    columns = _summaries_by_column(summaries)
    levels_by_column = _pool_levels(files, columns, pool)

    features = []
    free_text = []
    for column_id, per_file in columns.items():
        name = per_file[0].name
        title = per_file[0].title
        levels = levels_by_column.get(column_id)  # None for numbers alone, and for too many values
        yes_no = _yes_no_meanings(levels) if levels else None
        reason = _why_left_out(per_file, levels, is_yes_no=yes_no is not None)
        if reason:
            notify(f"{where}: left out {title}, which {reason}")
        elif not name:
            raise ValueError(
                f"{where}: {title} has values but no name; {argument('ignore')} with its number leaves it out"
            )
        elif yes_no:
            notify(f"{where}: read {title} as 1 for yes and 0 for no")
            features.append(Feature(column_id, [name], yes_no))
        elif levels and _are_categories(levels):
            notify(f"{where}: {title} became {_describe_indicators(levels)}")
            features.append(_indicators(column_id, name, levels))
        elif _is_free_text(per_file):
            free_text.append(_title_with_example(title, column_id, files))
        else:
            features.append(Feature(column_id, [name]))  # numeric_rows refuses any stray word, with its row

    if free_text:
        raise ValueError(
            f"{where}: the text in {', '.join(free_text)[:600]} has too many different values for indicator columns "
            f"(over {MAX_DISTINCT_VALUES}, or over half the rows); {argument('ignore')} leaves a column out"
        )
    for summary in summaries:
        _check_names_differ(summary, features)
        _check_has_all(summary, features, summaries)
    _check_size(features, summaries, where)
    return features


def feature_names(features: Sequence[Feature]) -> list[str]:
    """Names that a table of models can tell from each other and from its other columns: x, x (2), x (3)."""
    taken = set(_RESERVED_NAMES)
    names = []
    for feature in features:
        for wanted in feature.names:
            name = wanted
            copy = 1
            while as_text(name) in taken:
                copy += 1
                name = f"{wanted} ({copy})"
            taken.add(as_text(name))
            names.append(name)
    return names


def _summaries_by_column(summaries: Sequence[FileSummary]) -> dict[ColumnId, list[ColumnSummary]]:
    """For each column, its summary in each file that has it."""
    columns: dict[ColumnId, list[ColumnSummary]] = {}
    for summary in summaries:
        for column_id, column in summary.candidates.items():
            columns.setdefault(column_id, []).append(column)
    return columns


def _pool_levels(
    files: Sequence[ParsedFile], columns: dict[ColumnId, list[ColumnSummary]], pool: Pool
) -> dict[ColumnId, Levels | None]:
    """The levels over all files. Only the columns with words share their values."""
    with_words = []
    for column_id, per_file in columns.items():
        if any(column.word_rows for column in per_file) and not any(column.why_left_out for column in per_file):
            with_words.append(column_id)
    own = []
    for file in files:
        present = [column_id for column_id in with_words if column_id in file.candidates]
        own.append({column_id: levels_of(file.candidates[column_id], file) for column_id in present})
    shared = pool(own)
    return {column_id: merge_levels(part.get(column_id, {}) for part in shared) for column_id in with_words}


def _why_left_out(per_file: list[ColumnSummary], levels: Levels | None, *, is_yes_no: bool) -> str | None:
    for column in per_file:
        if column.why_left_out:
            return column.why_left_out
    if not any(column.number_rows or column.word_rows for column in per_file):
        return "has only missing values"
    one_value = levels is not None and len(levels) == 1
    # With one file per node, this is also the column that names each file's node.
    one_word_per_file = all(column.distinct_words <= 1 and not column.number_rows for column in per_file)
    if (one_value or one_word_per_file) and not is_yes_no:
        return "is constant"
    return None


def _yes_no_meanings(levels: Levels) -> Meanings | None:
    """1 for yes and 0 for no, if the column has nothing else."""
    signs = yes_no_signs(levels)
    if signs is None or -1.0 in levels:
        return None
    # One file with both t or f and y or n has them as codes for something else.
    files_with_t_f = {level.file for value, level in levels.items() if value in ("t", "f")}
    files_with_y_n = {level.file for value, level in levels.items() if value in ("y", "n")}
    if files_with_t_f & files_with_y_n:
        return None
    return {value: 1.0 if sign > 0 else 0.0 for value, sign in signs.items()}


def _are_categories(levels: Levels) -> bool:
    """Numbers among words count as categories, as in 2, 4, more. A stray word among numbers does not."""
    rows = sum(level.rows for level in levels.values())
    if len(levels) > max(rows / 2, 2):  # the values hardly repeat
        return False
    numbers = [level for value, level in levels.items() if isinstance(value, float)]
    word_rows = rows - sum(level.rows for level in numbers)
    if word_rows > rows / 2:
        return True
    few_numbers = len(numbers) <= min(_MAX_NUMBER_CATEGORIES, rows / _ROWS_PER_NUMBER)
    words_are_no_strays = word_rows >= max(_MIN_WORD_ROWS, rows / _ROWS_PER_WORD_ROW)
    return few_numbers and words_are_no_strays


def _indicators(column_id: ColumnId, name: str, levels: Levels) -> Feature:
    """A 0/1 column, named like wind=west, for each category but the first."""
    _, *others = levels.values()
    one_line_texts = [" ".join(unquoted(level.text).split()) for level in others]
    names = [f"{name}={text[:100]}" for text in one_line_texts]
    meanings = {value: float(index) for index, value in enumerate(levels)}
    return Feature(column_id, names, meanings, indicators=True)


def _describe_indicators(levels: Levels) -> str:
    first, *others = levels.values()
    noun = "column" if len(others) == 1 else "columns"
    return f"{len(others)} indicator {noun}, for {describe_levels(others)}, against {describe_levels([first])}"


def _is_free_text(per_file: list[ColumnSummary]) -> bool:
    word_rows = sum(column.word_rows for column in per_file)
    number_rows = sum(column.number_rows for column in per_file)
    return word_rows > number_rows or any(column.distinct_words > _MAX_STRAY_WORDS for column in per_file)


def _title_with_example(title: str, column_id: ColumnId, files: Sequence[ParsedFile]) -> str:
    for file in files:
        column = file.candidates.get(column_id)
        if column is not None and column.words:
            return f"{title} (such as {column.words[0][:30]!r})"
    return title


def _names_in(summary: FileSummary, features: Sequence[Feature]) -> list[str]:
    """How this file calls those of the features' columns that it has."""
    columns = summary.candidates
    return [columns[feature.column_id].name for feature in features if feature.column_id in columns]


def _check_names_differ(summary: FileSummary, features: Sequence[Feature]) -> None:
    for name, count in Counter(_names_in(summary, features)).items():
        if count > 1:
            raise ValueError(
                f"{summary.name}: {count} columns are named {name!r}; {argument('ignore')} with a number leaves one out"
            )


def _check_has_all(summary: FileSummary, features: Sequence[Feature], summaries: Sequence[FileSummary]) -> None:
    """Only among sparse files may one lack a feature that another has."""
    absent = [feature.column_id for feature in features if feature.column_id not in summary.candidates]
    if not absent:
        return
    for other in summaries:
        if absent[0] in other.candidates and not (summary.sparse and other.sparse):
            raise ValueError(
                f"{summary.name}: has the features {_names_in(summary, features)}, "
                f"but {other.name} has {_names_in(other, features)}"
            )


def _check_size(features: Sequence[Feature], summaries: Sequence[FileSummary], where: str) -> None:
    width = sum(len(feature.names) for feature in features)
    rows = sum(summary.rows for summary in summaries)
    outgrows_files = any(summary.sparse for summary in summaries) or any(feature.indicators for feature in features)
    if width > MAX_FEATURES:
        limit = str(MAX_FEATURES)
    elif outgrows_files and rows * width > MAX_CELLS:
        limit = f"{MAX_CELLS:,} cells in {rows:,} rows"
    else:
        return
    widest = max((feature.names for feature in features), key=len)
    cause = f"; {len(widest)} are indicators like {widest[0]!r}" if len(widest) > 1 else ""
    raise ValueError(
        f"{where}: has {width} feature columns, past the limit of {limit}{cause}; {argument('ignore')} leaves some out"
    )
