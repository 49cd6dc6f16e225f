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
_MAX_LINE_CHARACTERS = 2**22  # a line is split at once, into cells that take up to 30 times its memory
_EXCEL_HINT = re.compile(r'"?sep=(?P<delimiter>.)"?(?=[\r\n])')
_LINE = re.compile(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")


def split(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter that gives them the most even width.

    >>> split("a;b\\n\\n1,5;2;", "example.csv")
    ([(1, ['a', 'b']), (3, ['1,5', '2'])], ';')
    """
    rows, delimiter = split_lazily(text, name)
    return list(rows), delimiter


def split_lazily(text: str, name: str) -> tuple[Iterator[Row], str]:
    """Like `split`, but a row at a time, since cells take many times the memory of their text."""
    hint = _EXCEL_HINT.match(text)
    if hint:
        delimiter = hint["delimiter"]
        text = text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _evenness(text[:SAMPLE_CHARACTERS], candidate, name))
    return _rows(text, delimiter, name, strict=True), delimiter


def _evenness(sample: str, delimiter: str, name: str) -> float:
    """How many of the first rows this delimiter splits into the same number of cells."""
    rows = _rows(sample, delimiter, name, strict=False)  # the sample may end within quotes
    try:
        widths = Counter(len(cells) for _, cells in islice(rows, SAMPLE_ROWS) if len(cells) > 1)
    except ValueError:
        return 0
    agreeing = max([*widths.values(), _rows_that_end_empty(sample, delimiter)])
    return agreeing * _WEIGHT_OF_SPACE if delimiter == " " else agreeing


def _rows_that_end_empty(sample: str, delimiter: str) -> int:
    """How many rows fill only the first of the cells that a full first row has, as those of a dead sensor do."""
    lines = [match.group().rstrip("\r\n") for match in islice(_LINE.finditer(sample), SAMPLE_ROWS)]
    header = lines[0].split(delimiter) if lines else []
    if delimiter == " " or len(header) < 2 or not all(map(str.strip, header)):
        return 0
    return sum(line.endswith(delimiter * (len(header) - 1)) for line in lines)


def _lines(text: str, delimiter: str, *, strict: bool) -> Iterator[str]:
    """The lines as csv takes them. A StringIO would hold four bytes per character."""
    padded_quote = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)')
    for match in _LINE.finditer(text):
        line = match.group()
        if len(line) > _MAX_LINE_CHARACTERS:
            raise csv.Error(f"a line has over {_MAX_LINE_CHARACTERS:,} characters")
        if delimiter == " ":
            yield line.replace("\t", " ")
        elif strict and '" ' in line:
            yield padded_quote.sub('"', line)  # csv would refuse the spaces after a closing quotation mark
        else:
            yield line


def _rows(text: str, delimiter: str, name: str, *, strict: bool) -> Iterator[Row]:
    """`strict` refuses broken quotation marks."""
    lines = _lines(text, delimiter, strict=strict)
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
