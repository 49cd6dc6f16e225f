"""The levels of a column: its distinct values, each with how often and where it first occurs."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..text.cell_table import YES_NO_SIGNS
from ..text.node_labels import natural
from .cell_values import Value, unquoted, value_of
from .parsed_columns import Column, ParsedFile
from .size_limits import MAX_DISTINCT_VALUES

_SPELLINGS_PER_WORD = 3  # west, West and WEST are one value
_LEVELS_SHOWN = 6  # keeps a message short
_NUMBER_SIGNS = {1.0: 1, 0.0: -1, -1.0: -1}


class Level(NamedTuple):
    text: str  # as it is first written
    rows: int
    file: str  # where it first occurs
    line: int


Levels: TypeAlias = dict[Value, Level]  # numbers first and in rising order, then words in natural order
Meanings: TypeAlias = dict[Value, float]  # the number that each value stands for


def levels_of(column: Column, file: ParsedFile, *, with_words: bool = True) -> Levels | None:
    """The levels of a column of this file, or None if they are too many."""
    rows = np.flatnonzero(column.has_number())
    numbers, firsts, counts = np.unique(column.numbers[rows], return_index=True, return_counts=True)
    if len(numbers) > MAX_DISTINCT_VALUES or len(column.words) > _SPELLINGS_PER_WORD * MAX_DISTINCT_VALUES:
        return None
    found: list[Levels] = []
    for number, first_row, count in zip(numbers.tolist(), rows[firsts], counts.tolist(), strict=True):
        text = column.spellings.get(number, f"{number:.15g}")
        found.append({number: Level(text, count, file.name, int(file.lines[first_row]))})
    if with_words:
        for index, word in enumerate(column.words):
            word_rows = np.flatnonzero(column.word_indices == index)
            found.append({value_of(word): Level(word, len(word_rows), file.name, int(file.lines[word_rows[0]]))})
    return merge_levels(found)


def merge_levels(parts: Iterable[Levels | None]) -> Levels | None:
    """The levels of all parts together, or None if they are too many."""
    merged: Levels = {}
    for part in parts:
        if part is None:
            return None
        for value, level in part.items():
            if value in merged:
                merged[value] = merged[value]._replace(rows=merged[value].rows + level.rows)
            else:
                merged[value] = level
    if len(merged) > MAX_DISTINCT_VALUES:
        return None
    numbers = sorted(value for value in merged if isinstance(value, float))
    words = sorted((value for value in merged if isinstance(value, str)), key=lambda word: (natural(word), word))
    order: list[Value] = [*numbers, *words]
    return {value: merged[value] for value in order}


def yes_no_signs(levels: Levels) -> dict[Value, int] | None:
    """1 for 1, yes and true, and -1 for 0, -1, no and false. None if there is any other value."""
    signs: dict[Value, int] = {}
    for value in levels:
        sign = YES_NO_SIGNS.get(value.casefold()) if isinstance(value, str) else _NUMBER_SIGNS.get(value)
        if sign is None:
            return None
        signs[value] = sign
    return signs


def describe_levels(levels: Iterable[Level]) -> str:
    """The first few levels with their counts, for a message."""
    texts = []
    for level in levels:
        noun = "row" if level.rows == 1 else "rows"
        texts.append(f"{unquoted(level.text)[:40]!r} ({level.rows:,} {noun})")
    if len(texts) > _LEVELS_SHOWN:
        texts = [*texts[:_LEVELS_SHOWN], "..."]
    return ", ".join(texts)
