"""From text to a Table: skip any title, and make the ragged rows a rectangle."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path

from ..._wording import Notify, silent
from .cell_table import Table, fold
from .decoding import decode, read_bytes
from .delimiters import SAMPLE_CHARACTERS, split
from .written_numbers import is_number

_HEADER_WITHIN_ROWS = 20  # an expected name further down is more likely a value
_DISTINCT_ROW_NAMES = 0.3  # the share of the row names that must differ; those of categories are fewer


class RowTooLong(ValueError):
    """A row has more cells than the table has columns."""


def read_table(
    path: str | Path, expect: Collection[str] = (), encoding: str | None = None, notify: Notify = silent
) -> Table:
    """Read a table as people save them. `expect` is as in `parse_table`."""
    text = decode(read_bytes(path), str(path), encoding, notify)
    return parse_table(text, str(path), expect, notify)


def parse_table(
    text: str, name: str, expect: Collection[str] = (), notify: Notify = silent, blanks: bool = False
) -> Table:
    """The cells of the file `name`, without its title, its empty rows and its empty columns.

    A row that holds one of the names in `expect` is the first, and all above it is a title. With `blanks`, the first
    row may be data that ends in empty cells. Whether the first row is a header is left to the caller.

    >>> table = parse_table("Export of May\\n\\nx,,y\\n1,,2\\n3,,4\\n5", "example.csv")
    >>> table.rows, table.lines, table.places
    ([['x', 'y'], ['1', '2'], ['3', '4'], ['5', '']], [3, 4, 5, 6], [1, 3])
    """
    lines, rows, delimiter = _split_into_rows(text, name)
    usual_width = _usual_width(rows)

    title_rows = _count_title_rows(rows, usual_width, expect)
    if title_rows:
        notify(f"{name}: took the text above row {lines[title_rows]} for a title")
        del lines[:title_rows], rows[:title_rows]

    if _lacks_name_over_row_names(rows, usual_width):
        rows[0].insert(0, "")
    width = _width(rows[0], usual_width)
    if blanks and delimiter != " " and any(map(is_number, rows[0])):
        width = max(width, len(rows[0]) + _trailing_blanks(text, lines[0], delimiter))
    _pad(rows, width, lines, name)

    filled = [j for j in range(width) if any(row[j] for row in rows)]
    if len(filled) < width:
        rows = [[row[j] for j in filled] for row in rows]
    return Table(name, rows, lines, delimiter, places=[j + 1 for j in filled])


def _split_into_rows(text: str, name: str) -> tuple[list[int], list[list[str]], str]:
    """Each row's line, its cells, and the delimiter."""
    numbered, delimiter = split(text, name)
    if not numbered:
        raise ValueError(f"{name}: is empty")
    return [line for line, _ in numbered], [cells for _, cells in numbered], delimiter


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(map(len, reversed(rows)))  # in a tie the later rows win, since they are no title
    return max(widths, key=lambda width: widths[width])


def _count_title_rows(rows: list[list[str]], usual_width: int, expect: Collection[str]) -> int:
    """The rows above the one with an expected name, or else the first rows that look like a title."""
    expected = set(map(fold, expect))
    for i, row in enumerate(rows[:_HEADER_WITHIN_ROWS]):
        wide_enough = len(row) >= max(usual_width - 1, 2)
        if wide_enough and not expected.isdisjoint(map(fold, row)):
            return i
        if sum(map(is_number, row)) > len(row) / 2:
            break  # data has begun, and data is never a title
    for i, row in enumerate(rows):
        if not _looks_like_title(row, usual_width):
            return i
    return len(rows) - 1  # the last row always stays


def _looks_like_title(row: list[str], usual_width: int) -> bool:
    """A comment, or a row that is too short and starts with a word."""
    if row[0].startswith(("# ", "##")):
        return True
    filled = [cell for cell in row if cell]
    is_short = (len(filled) == 1 and usual_width > 1) or len(row) < usual_width - 1
    return is_short and not is_number(filled[0])


def _lacks_name_over_row_names(rows: list[list[str]], usual_width: int) -> bool:
    """As R writes tables: the header is one cell short, and each row below starts with its name or number."""
    top = rows[0]
    if len(top) != usual_width - 1 or any(map(is_number, top)):
        return False
    names = [row[0] for row in rows[1:]]
    if len(set(names)) <= _DISTINCT_ROW_NAMES * len(names):
        return False
    return all(name.isdigit() or not is_number(name) for name in names)


def _width(top: list[str], usual_width: int) -> int:
    """A first row with letters may be a header, which sets the width. Any other may just end in empty cells."""
    has_letters = any(map(str.isalpha, "".join(top)))
    return len(top) if has_letters else max(len(top), usual_width)


def _trailing_blanks(text: str, line: int, delimiter: str) -> int:
    """How many empty cells end this line of the text."""
    sample = text[:SAMPLE_CHARACTERS].splitlines()
    if line > len(sample):
        return 0
    written = sample[line - 1]
    return len(written) - len(written.rstrip(delimiter))


def _pad(rows: list[list[str]], width: int, lines: list[int], name: str) -> None:
    """Fill up each row with empty cells, in place. A row that is too long is refused."""
    for line, row in zip(lines, rows, strict=True):
        if len(row) > width:
            raise RowTooLong(f"{name}, row {line}: has {len(row)} fields, where row {lines[0]} has {width}")
        if len(row) < width:
            row.extend([""] * (width - len(row)))
