"""From the text of a data file to its cells, also where it is ARFF or numbers lined up by hand."""

import re

from ..._wording import Notify
from ..text.cell_table import Table
from ..text.delimiters import SAMPLE_CHARACTERS, SAMPLE_ROWS
from ..text.table_parser import parse_table
from ..text.written_numbers import is_number
from .layout import is_column_number
from .size_limits import MAX_FEATURES

_ALIGNMENT_SAMPLE_CHARACTERS = 100_000  # the first rows show how a file is lined up
_ARFF_DATA_LINE = re.compile(r"(?im)^@data[ \t\r]*$")
_ARFF_COMMENT = re.compile(r"(?m)^%.*")
_FIELD = re.compile(r'"[^"]*"|\S+')
_PADDING = re.compile(r"\t\t|\S  +\S|\.\d+ \S")  # what a file with one tab between its cells would not have


def split_into_cells(text: str, name: str, target: str, header: bool | None, notify: Notify) -> Table:
    """The cells below any title, with any header still as the first row."""
    text = _without_arff_declarations(text)
    if _is_lined_up(text):
        text = text.replace("\t", " ")
    # The target's name shows where a title ends. A column's number does not, since it may occur in any row.
    target_shows_header = header is not False and not is_column_number(target, MAX_FEATURES)
    expected_names = [target] if target_shows_header else []
    return parse_table(text, name, expected_names, notify, blanks=True)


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
