"""What each column becomes: a feature of numbers, one of 1 and 0 for yes and no, indicators, or nothing.

The choice rests on what all files have told each other, so that every node makes the same one.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..._wording import Notify, argument
from ...learning.processes import Pool
from ..atomic import as_text
from ..text.cell_table import quoted
from .cell_values import unquoted
from .distinct_values import Level, Levels, Meanings, describe_levels, levels_of, merge_levels, yes_no_signs
from .faults import Fault
from .file_summaries import ColumnSummary, FileSummary
from .parsed_columns import MAX_GAP_WORDS, MAX_NUMBER_CODES, ColumnId, ParsedFile
from .size_limits import MAX_CELLS, MAX_DISTINCT_VALUES, MAX_FEATURES, most_rows

MAX_STRAY_WORDS = 10  # a column with more different words is text, and not numbers with a few errors
# Where most rows are numbers, as in 2, 4, more, they are categories only if the numbers repeat and the words do too.
_ROWS_PER_NUMBER = 10
_MIN_WORD_ROWS = 3
_ROWS_PER_WORD_ROW = 20
_RESERVED_NAMES = ("node", "(intercept)")  # the other columns of a table of models


@dataclass(frozen=True, eq=False)
class Feature:
    """How one column of the files enters the rows of numbers."""

    column_id: ColumnId
    title: str  # how messages call the column
    names: list[str]  # one, or one for each indicator
    meanings: Meanings | None = None  # None if the column's numbers are used as they are
    indicators: bool = False  # the meanings then count the categories from 0, which gets no indicator


def choose_features(
    files: Sequence[ParsedFile], summaries: Sequence[FileSummary], pool: Pool, where: str, notify: Notify
) -> tuple[list[Feature], list[Fault]]:
    """The features, in the order of the first node's file. `files` are those held here, `summaries` are of all.

    The faults are free text, columns that cannot be told apart or differ in their unit, and a matrix past the limits.
    """
    columns = _summaries_by_column(summaries)
    levels_by_column = _pool_levels(files, columns, pool)

    features = []
    faults = []
    free_text = []
    for column_id, per_file in columns.items():
        name = per_file[0].name
        title = per_file[0].title
        levels = levels_by_column.get(column_id)  # None for numbers alone, and for too many values
        yes_no = _yes_no_meanings(levels) if levels else None
        reason = _why_left_out(per_file, levels, is_yes_no=yes_no is not None)
        has_unit = any(column.unit for column in per_file)
        if reason:
            notify(f"{where}: left out {title}, which {reason}")
        elif not name:
            advice = f"{argument('ignore')} with its number leaves it out"
            faults.append(Fault(f"{where}: {title} has values but no name; {advice}"))
        elif yes_no and not has_unit:
            notify(f"{where}: read {title} as 1 for yes and 0 for no")
            features.append(Feature(column_id, title, [name], yes_no))
        elif levels and not has_unit and _are_categories(levels):
            notify(f"{where}: {title} became {_describe_indicators(levels)}")
            features.append(_indicators(column_id, per_file[0], levels))
        elif _is_free_text(per_file):
            free_text.append(per_file)
        else:
            faults += unit_faults(per_file, where, notify, ignore=[name])
            features.append(Feature(column_id, title, [name]))  # `gaps` finds any stray word, with its row

    if free_text:
        faults.append(_free_text_fault(free_text, where))
    faults += _repeated_names(summaries, features)
    faults += _size_faults(features, summaries, where)
    return features, faults


def unit_faults(per_file: Sequence[ColumnSummary], where: str, notify: Notify, ignore: Sequence[str]) -> list[Fault]:
    """Give notice of the unit of a column of numbers, which must be the same in all files."""
    filled = [column for column in per_file if column.number_rows]
    units = sorted({column.unit for column in filled})
    if len(units) > 1:
        listed = " and ".join(repr(unit) if unit else "none" for unit in units)
        return [Fault(f"{where}: the files differ in the unit of {filled[0].title}: {listed}", ignore=ignore)]
    if any(units):
        notify(f"{where}: read {filled[0].title} as numbers in {units[0]!r}, so 5{units[0]} is 5")
    return []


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
        return len(levels) - len(numbers) > MAX_GAP_WORDS or not _are_measurements(numbers)
    few_numbers = len(numbers) <= min(MAX_NUMBER_CODES, rows / _ROWS_PER_NUMBER)
    words_are_no_strays = word_rows >= max(_MIN_WORD_ROWS, rows / _ROWS_PER_WORD_ROW)
    return few_numbers and words_are_no_strays


def _are_measurements(numbers: list[Level]) -> bool:
    """Codes are few, and repeat."""
    repeat = len(numbers) <= sum(level.rows for level in numbers) / 2
    return len(numbers) > MAX_NUMBER_CODES or (len(numbers) > MAX_GAP_WORDS and not repeat)


def _indicators(column_id: ColumnId, column: ColumnSummary, levels: Levels) -> Feature:
    """A 0/1 column, named like wind=west, for each category but the first."""
    _, *others = levels.values()
    one_line_texts = [" ".join(unquoted(level.text).split()) for level in others]
    names = [f"{column.name}={text[:100]}" for text in one_line_texts]
    meanings = {value: float(index) for index, value in enumerate(levels)}
    return Feature(column_id, column.title, names, meanings, indicators=True)


def _describe_indicators(levels: Levels) -> str:
    first, *others = levels.values()
    noun = "column" if len(others) == 1 else "columns"
    text = f"{len(others)} indicator {noun}, for {describe_levels(others)}, against {describe_levels([first])}"
    words = [level.text for value, level in levels.items() if isinstance(value, str)]
    if len(words) == 1:  # among numbers
        text += f"; if {quoted(words[0])} marks a missing value, add {argument('drop_missing', words)}"
    return text


def _is_free_text(per_file: list[ColumnSummary]) -> bool:
    word_rows = sum(column.word_rows for column in per_file)
    number_rows = sum(column.number_rows for column in per_file)
    words = max(column.distinct_words for column in per_file)
    may_mark_gaps = number_rows > 0 and words <= MAX_GAP_WORDS
    return words > MAX_STRAY_WORDS or (word_rows > number_rows and not may_mark_gaps)


def _free_text_fault(columns: list[list[ColumnSummary]], where: str) -> Fault:
    titles = []
    for per_file in columns:
        example = next(column.first_word for column in per_file if column.first_word)
        titles.append(f"{per_file[0].title} (such as {example!r})")
    names = [per_file[0].name for per_file in columns]
    return Fault(
        f"{where}: the text in {', '.join(titles)[:600]} has too many different values for indicator columns "
        f"(over {MAX_DISTINCT_VALUES}, or over half the rows); {argument('ignore', names)} leaves it out",
        ignore=names,
    )


def names_in(summary: FileSummary, features: Sequence[Feature]) -> list[str]:
    """How this file calls those of the features' columns that it has."""
    columns = summary.candidates
    return [columns[feature.column_id].name for feature in features if feature.column_id in columns]


def _repeated_names(summaries: Sequence[FileSummary], features: Sequence[Feature]) -> list[Fault]:
    for summary in summaries:
        for name, count in Counter(names_in(summary, features)).items():
            if count > 1:
                advice = f"{argument('ignore')} with a number leaves one out"
                return [Fault(f"{summary.name}: {count} columns are named {name!r}; {advice}", summary.name)]
    return []


def _size_faults(features: Sequence[Feature], summaries: Sequence[FileSummary], where: str) -> list[Fault]:
    width = sum(len(feature.names) for feature in features)
    rows = sum(summary.rows for summary in summaries)
    if width > MAX_FEATURES:
        limit = str(MAX_FEATURES)
    elif any(summary.sparse for summary in summaries) and rows * width > MAX_CELLS:
        limit = f"{MAX_CELLS:,} cells in {rows:,} rows"
    elif any(feature.indicators for feature in features) and rows > most_rows(width + 1):
        limit = f"{most_rows(width + 1):,} such rows, with {rows:,}"
    else:
        return []
    widest = max((feature.names for feature in features), key=len)
    cause = f"; {len(widest)} are indicators like {widest[0]!r}" if len(widest) > 1 else ""
    advice = f"{argument('ignore')} leaves some out"
    return [Fault(f"{where}: has {width} feature columns, past the limit of {limit}{cause}; {advice}")]
