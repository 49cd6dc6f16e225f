"""Whether the first row of an edge list names its columns."""

import re
from collections.abc import Sequence
from os.path import commonprefix
from typing import NamedTuple

from ...text.cell_table import Table, fold
from ...text.written_numbers import is_number

_END_TITLES = (("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2"))
SOURCE_TITLES = tuple(source for source, _ in _END_TITLES)
_COLUMN_WORD = re.compile(
    r"source|target|from|to|src|dst|dest(ination)?|origin|start|end|head|tail|parent|child|sender|rec(eiver|ipient)"
    r"|node|vertex|id|name|left|right|first|second|neighbou?r|peer|ego|alter"
)
# A distance, a cost or a time of 0 is still a link, so only these titles make a column the weight.
_WEIGHT_TITLE = re.compile(r"(edge|link)?(w|wt|weights?|value|strength|capacity|bandwidth|count|connected|gewicht)")
_ROW_NUMBER_TITLES = ("", "#", "index", "edge", "edgeid", "link", "linkid", "unnamed:0")  # the last is pandas'
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")  # FromNodeID has three
# Titles such as "persona" and "personb" are a word with short endings.
_SHORTEST_STEM = 3
_LONGEST_ENDING = 2


class EndColumns(NamedTuple):
    source: int
    target: int


def is_weight_title(title: str) -> bool:
    return _WEIGHT_TITLE.fullmatch(fold(title)) is not None


def is_row_number_title(title: str) -> bool:
    return fold(title) in _ROW_NUMBER_TITLES


def ends_by_title(first_row: Sequence[str]) -> EndColumns | None:
    """The columns with a usual pair of titles, such as source and target."""
    titles = [fold(cell) for cell in first_row]
    for source, target in _END_TITLES:
        if source in titles and target in titles:
            return EndColumns(titles.index(source), titles.index(target))
    return None


def has_other_header(table: Table) -> bool:
    """Whether the first row is a header without those titles: it joins no edge below, and looks unlike them."""
    first, *below = table.rows
    if not below:
        return False
    if not first[0]:
        return table.width > 2  # pandas and R leave the cell above their row numbers empty

    titles = first[:2]
    if any(map(is_number, titles)):
        return False
    if any(_is_word_above_numbers(first[j], below, j) for j in range(2, table.width)):
        return True

    labels = {cell for row in below for cell in row[:2]}
    if not labels.isdisjoint(titles) or any(map(is_number, first[2:])):
        return False
    return _differ_in_shape(titles, labels) or _have_own_stem(titles, labels) or _alone_name_columns(titles, labels)


def _is_word_above_numbers(title: str, below: list[list[str]], column: int) -> bool:
    return bool(title) and not is_number(title) and all(is_number(row[column]) for row in below)


def _differ_in_shape(titles: list[str], labels: set[str]) -> bool:
    return set(map(_shape, titles)).isdisjoint(map(_shape, labels))


def _shape(label: str) -> str:
    """The kinds of character in a label, without their counts.

    >>> _shape("Bonn"), _shape("Marseille"), _shape("n1"), _shape("n27")
    ('Aaa', 'Aaa', 'a0', 'a0')
    """
    kinds = "".join(map(_kind, label))
    kinds = re.sub("0+", "0", kinds)
    return re.sub(r"([Aa])\1+", r"\1\1", kinds)  # one letter stays unlike a word


def _kind(character: str) -> str:
    if character.isdigit():
        return "0"
    if character.isupper():
        return "A"
    if character.isalpha():
        return "a"
    return character


def _have_own_stem(titles: list[str], labels: set[str]) -> bool:
    """Whether the titles are one word with two endings, and no label starts with that word."""
    stem = commonprefix(titles)  # noqa: RUF071 (these are no paths)
    ending = max(map(len, titles)) - len(stem)
    if len(stem) < _SHORTEST_STEM or ending > _LONGEST_ENDING:
        return False
    return not any(label.startswith(stem) for label in labels)


def _alone_name_columns(titles: list[str], labels: set[str]) -> bool:
    """Whether both titles hold a word such as "sender" or "node", and no label does."""
    return all(map(_has_column_word, titles)) and not any(map(_has_column_word, labels))


def _has_column_word(cell: str) -> bool:
    return any(_COLUMN_WORD.fullmatch(word.lower()) for word in _WORD.findall(cell))
