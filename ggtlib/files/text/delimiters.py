"""From text to rows of cells, by the delimiter that fits best."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]  # the line number, and the cells without trailing empty ones

# The start of a file shows how it is written, so a guess about that reads no further.
SAMPLE_CHARACTERS = 1_000_000
SAMPLE_ROWS = 200

_DELIMITERS = "\t;,| "  # the earlier one wins a tie
_WEIGHT_OF_SPACE = 0.45  # dates and titles hold spaces too, so a space must win clearly
_EXCEL_HINT = re.compile(r'"?sep=(?P<delimiter>.)"?(?=[\r\n])')
_LINE = re.compile(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")


def split(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter that gives them the most even width.

    >>> split("a;b\\n\\n1,5;2;", "example.csv")
    ([(1, ['a', 'b']), (3, ['1,5', '2'])], ';')
    """
    hint = _EXCEL_HINT.match(text)
    if hint:
        delimiter = hint["delimiter"]
        text = text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _evenness(text[:SAMPLE_CHARACTERS], candidate, name))
    return list(_rows(text, delimiter, name, strict=True)), delimiter


def _evenness(sample: str, delimiter: str, name: str) -> float:
    """How many of the first rows this delimiter splits into the same number of cells."""
    rows = _rows(sample, delimiter, name, strict=False)  # the sample may end within quotes
    try:
        widths = Counter(len(cells) for _, cells in islice(rows, SAMPLE_ROWS) if len(cells) > 1)
    except ValueError:
        return 0
    agreeing = max(widths.values(), default=0)
    return agreeing * _WEIGHT_OF_SPACE if delimiter == " " else agreeing


def _rows(text: str, delimiter: str, name: str, *, strict: bool) -> Iterator[Row]:
    """`strict` refuses broken quotation marks."""
    if delimiter == " ":
        text = text.replace("\t", " ")
    elif strict:
        # csv would refuse the spaces after a closing quotation mark.
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    lines = (match.group() for match in _LINE.finditer(text))  # a StringIO would hold four bytes per character
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1  # where the next row starts; a quoted cell may span lines
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, row {line}: broken quotation marks or an overlong cell ({error})") from None
