"""From text to a Table: skip any title, and make the ragged rows a rectangle."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from ..._wording import Notify, silent
from .cell_table import NoRows, Table, fold
from .decoding import decode, read_bytes
from .delimiters import Row, split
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


def parse_table(text: str, name: str, expect: Collection[str] = (), notify: Notify = silent) -> Table:
    """The cells of the file `name`, without its title, its empty rows and its empty columns.

    A row that holds one of the names in `expect` is the first, and all above it is a title. Whether the first row is
    a header is left to the caller.

    >>> table = parse_table("Export of May\\n\\nx,,y\\n1,,2\\n3,,4\\n5", "example.csv")
    >>> table.rows, table.lines, table.places
    ([['x', 'y'], ['1', '2'], ['3', '4'], ['5', '']], [3, 4, 5, 6], [1, 3])
    """
    numbered, delimiter = split(text, name)
    numbered, width = below_title(numbered, name, expect, notify)
    first_line, _ = numbered[0]
    return rectangle(list(padded(numbered, width, name, first_line)), name, delimiter)


def below_title(numbered: list[Row], name: str, expect: Collection[str], notify: Notify) -> tuple[list[Row], int]:
    """The rows without any title, and the number of columns."""
    if not numbered:
        raise NoRows(name, "is empty")
    rows = [cells for _, cells in numbered]
    usual_width = _usual_width(rows)
    title_rows = _count_title_rows(rows, usual_width, expect)
    first_line, top = numbered[title_rows]
    if title_rows:
        notify(f"{name}: took the text above row {first_line} for a title")
    if _lacks_name_over_row_names(rows[title_rows:], usual_width):
        top.insert(0, "")
    return numbered[title_rows:], _width(top, usual_width)


def padded(numbered: Iterable[Row], width: int, name: str, first_line: int) -> Iterator[Row]:
    """The rows, each filled up with empty cells in place. A row that is too long is refused."""
    for line, cells in numbered:
        if len(cells) > width:
            raise RowTooLong(f"{name}, row {line}: has {len(cells)} fields, where row {first_line} has {width}")
        if len(cells) < width:
            cells.extend([""] * (width - len(cells)))
        yield line, cells


def rectangle(numbered: list[Row], name: str, delimiter: str) -> Table:
    """Rows of one width as a table, without the empty columns."""
    rows = [cells for _, cells in numbered]
    filled = [j for j in range(len(rows[0])) if any(row[j] for row in rows)]
    if len(filled) < len(rows[0]):
        rows = [[row[j] for j in filled] for row in rows]
    return Table(name, rows, [line for line, _ in numbered], delimiter, places=[j + 1 for j in filled])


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
