"""From the text of a data file to its rows, also where it is ARFF, lined up by hand, or has its header as a comment."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from ..text.cell_table import fold
from ..text.delimiters import SAMPLE_CHARACTERS, SAMPLE_ROWS, Row, split_lazily
from ..text.written_numbers import is_number

_ALIGNMENT_SAMPLE_CHARACTERS = 100_000  # the first rows show how a file is lined up
_ARFF_DATA_LINE = re.compile(r"(?im)^@data[ \t\r]*$")
_ARFF_COMMENT = re.compile(r"(?m)^%.*")
_FIELD = re.compile(r'"[^"]*"|\S+')
_PADDING = re.compile(r"\t\t|\S  +\S|\.\d+ \S")  # what a file with one tab between its cells would not have
_COMMENT_MARK = re.compile(r"(#+|%+|//)\s*")
_CAPTION = re.compile(r"^\w+:\s+")  # as in "# columns: a b"
_NAME_SEPARATORS = (r"\s*[,;\t|]\s*", r"\s+")  # a header in a comment need not have the delimiter of the rows


def split_into_rows(text: str, name: str) -> tuple[Iterator[Row], str]:
    """The rows, one at a time, and their delimiter."""
    text = _without_arff_declarations(text)
    if _is_lined_up(text):
        text = text.replace("\t", " ")
    return split_lazily(text, name)


def with_header_uncommented(rows: list[Row], delimiter: str, wanted: Collection[str], has_header: bool) -> list[Row]:
    """The first rows of a file, without the comments above them if one of those is the header, as numpy writes it.

    That is a comment with a name for each column, and one of the `wanted` names among them. With `has_header`, any
    names will do. Other comments, and names such as "# of rooms" or "#", stay as they are.
    """
    count = next((i for i, (_, cells) in enumerate(rows) if not _COMMENT_MARK.match(cells[0])), 0)
    below = [cells for _, cells in rows[count:SAMPLE_ROWS]]
    if not count or not below:
        return rows
    folded = set(map(fold, wanted))
    if not folded.isdisjoint(map(fold, below[0])) and not any(map(is_number, below[0])):  # the header is no comment
        return [_as_title(row) for row in rows[:count]] + rows[count:]
    ((width, _),) = Counter(map(len, below)).most_common(1)
    any_names_do = has_header and sum(map(is_number, below[0])) > len(below[0]) / 2
    for line, cells in reversed(rows[:count]):
        names = names_in_comment(cells, delimiter, width)
        if names and (not folded.isdisjoint(map(fold, names)) or (any_names_do and not folded)):
            is_name = len(cells) == width and _mark_belongs_to_name(cells[0], names[0], folded)
            return [(line, cells if is_name else names), *rows[count:]]
    if delimiter == " ":  # the words of a comment would pass for names, each above the wrong column
        return [_as_title(row) if row[1][0] == "#" and len(row[1]) != width else row for row in rows]
    return rows


def names_in_comment(cells: list[str], delimiter: str, width: int) -> list[str] | None:
    """The names in a row that is a comment, if there are as many as columns."""
    mark = _COMMENT_MARK.match(cells[0])
    if mark is None:
        return None
    first = cells[0][mark.end() :]
    as_split = [first, *cells[1:]] if first else cells[1:]
    text = _CAPTION.sub("", delimiter.join(as_split))
    readings = [re.split(separator, text) for separator in _NAME_SEPARATORS]
    if delimiter != " " and len(as_split) > 1:
        readings = [as_split]
    elif delimiter == " ":
        readings.insert(1, as_split)  # which keeps names in quotes whole
    return next((names for names in readings if len(names) == width), None)


def _mark_belongs_to_name(cell: str, uncommented: str, wanted: set[str]) -> bool:
    if fold(cell) in wanted:
        return True
    if fold(uncommented) in wanted:
        return False
    return not cell.startswith("# ") or cell.startswith("# of ")


def _as_title(row: Row) -> Row:
    """A comment as one cell, which no name is looked for in."""
    line, cells = row
    return line, ["# " + " ".join(cells)]


def _without_arff_declarations(text: str) -> str:
    """Below its @data line, an ARFF file is a table with no header. The rows keep their line numbers."""
    data_line = _ARFF_DATA_LINE.search(text[:SAMPLE_CHARACTERS])
    if data_line is None:
        return text
    empty_lines = "\n" * text.count("\n", 0, data_line.end())
    return empty_lines + _ARFF_COMMENT.sub("", text[data_line.end() :])


def _is_lined_up(text: str) -> bool:
    """Whether the text is rows of numbers that were lined up with any mix of tabs and spaces."""
    sample = text[:_ALIGNMENT_SAMPLE_CHARACTERS]
    lines = sample.splitlines()[:SAMPLE_ROWS]
    rows = [_FIELD.findall(line) for line in lines[:-1] if line.strip()]  # the last line may be cut off
    equally_wide = len(set(map(len, rows))) == 1
    return equally_wide and all(map(_is_row_of_numbers, rows)) and _PADDING.search(sample) is not None


def _is_row_of_numbers(fields: list[str]) -> bool:
    """Three or more, of which any but the first may also be a gap or a quoted name."""
    if len(fields) < 3 or not is_number(fields[0]):
        return False
    return all(is_number(field) or field.startswith(("?", '"')) for field in fields)
