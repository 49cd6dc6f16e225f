"""From the text of a data file to its table: below the title and the header, and without the rows that hold no data."""

from collections.abc import Iterator
from itertools import chain, islice

from ..._wording import Notify, argument
from ..text.cell_table import NoRows
from ..text.delimiters import SAMPLE_CHARACTERS, Row
from ..text.table_parser import below_title, padded, rectangle
from ..text.written_numbers import is_number
from .cell_values import is_date
from .data_table import DataTable, pack
from .header_detection import RECURRENCE_ROWS, has_header
from .layout import Layout, is_column_number
from .size_limits import MAX_COLUMNS, MAX_FEATURES, most_rows
from .text_dialects import split_into_rows, with_header_uncommented
from .text_rows import TextRows

_HEAD_CELLS = 1_000_000  # the head of a file shows how it is laid out, and is held as strings of about 60 bytes each


def read_body(text: str, name: str, target: str, layout: Layout, notify: Notify) -> DataTable:
    """The table in the text of the file `name`."""
    rest, delimiter = split_into_rows(text, name)
    head = _head(rest, name)
    head, width = _below_title(head, name, delimiter, target, layout, notify)
    first_line, first_row = head[0]
    if delimiter != " " and any(map(is_number, first_row)):  # a row of data may end in empty cells
        width = max(width, len(first_row) + _trailing_blanks(text, first_line, delimiter))

    # A row that is too long may be a footer. Any other is refused below.
    sample = [(line, cells[:width]) for line, cells in head]
    sample_table = rectangle(list(padded(sample, width, name, first_line)), name, delimiter)
    is_headed = has_header(sample_table, target) if layout.header is None else layout.header
    header = sample[0][1] if is_headed else []
    body = head[1:] if is_headed else head
    _check_size(text, body, layout, name)

    text_rows = TextRows(name, delimiter, header, body, width, notify)
    rows = text_rows.skipped_in(chain(body, rest))
    table = pack(padded(rows, width, name, first_line), header, name, delimiter)
    if table is None:
        raise NoRows(name, "has a header but no rows")
    if layout.header is None:
        _explain_header(table, target, notify)
    return table


def _head(rows: Iterator[Row], name: str) -> list[Row]:
    """Take the first rows, which for most files are all."""
    head = []
    count = 0
    for line, cells in islice(rows, RECURRENCE_ROWS):
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"{name}, row {line}: has {len(cells):,} columns, past the limit of {MAX_COLUMNS:,}")
        head.append((line, cells))
        count += len(cells)
        if count > _HEAD_CELLS:
            break
    return head


def _below_title(
    head: list[Row], name: str, delimiter: str, target: str, layout: Layout, notify: Notify
) -> tuple[list[Row], int]:
    """The names that the user gave show where a title ends. A column's number does not, as it may occur in any row."""
    if layout.header is False:
        return below_title(head, name, (), notify)
    given = [target, *([layout.node] if layout.node else []), *layout.ignore]
    names = [wanted for wanted in given if not is_column_number(wanted, MAX_FEATURES)]
    uncommented = with_header_uncommented(head, delimiter, names, has_header=layout.header is True)
    return below_title(uncommented, name, [target] if target in names else [], notify)


def _trailing_blanks(text: str, line: int, delimiter: str) -> int:
    """How many empty cells end this line of the text."""
    sample = text[:SAMPLE_CHARACTERS].splitlines()
    if line > len(sample):
        return 0
    written = sample[line - 1]
    return len(written) - len(written.rstrip(delimiter))


def _check_size(text: str, body: list[Row], layout: Layout, name: str) -> None:
    """Refuse a table that a run could not hold, before more than its head is split."""
    if len(body) < 2:
        return
    lines = max(text.count("\n"), text.count("\r"))
    first_line, _ = body[0]
    last_line, last_row = body[-1]
    rows = round((lines - first_line + 1) * len(body) / (last_line - first_line + 1))  # some lines may be empty
    columns = sum(not is_date(cell) for cell in last_row) - len(layout.ignore)
    most = most_rows(max(columns, 1))
    if rows > most:
        raise ValueError(
            f"{name}: has about {rows:,} rows of {columns} columns, and at most {most:,} such rows fit in memory; "
            f"take fewer rows, or leave columns out with {argument('ignore')}"
        )


def _explain_header(table: DataTable, target: str, notify: Notify) -> None:
    name = table.top.name
    rows = len(table.lines)
    if not table.top.header:
        notify(f"{name}: has no header, so all {rows:,} rows are data; {argument('header', True)} overrules this")
    elif is_number(target) and any(map(is_number, table.top.header)):
        notify(f"{name}: took the row above {rows:,} others for a header; {argument('header', False)} overrules this")
