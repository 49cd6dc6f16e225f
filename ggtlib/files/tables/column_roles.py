"""Which column of a table is the target, which names the nodes, and which may become features."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..._wording import Notify, argument
from ..text.cell_table import NoRows, Table, fold
from ..text.node_labels import Aliases, match_nodes, unknown_node
from .cell_values import is_date, may_be_gap, unquoted
from .data_table import DataTable
from .layout import Layout, is_column_number
from .parsed_columns import Column, ParsedFile, by_id, parse_column
from .size_limits import MAX_FEATURES
from .summary_rows import find_summary_rows

_MAX_CANDIDATES = 2 * MAX_FEATURES  # the exact count comes later, when some are left out
_SPELLINGS_PER_NODE = 100  # bounds the memory for a column that turns out to name no nodes
_DATE_NAMES = ("date", "datetime", "timestamp")
_ROW_NUMBER_NAMES = ("", "unnamed:0")  # as pandas saves its index, and as it saves that again


def assign_roles(
    table: DataTable, target: str, layout: Layout, labels: Sequence[Hashable], aliases: Aliases, notify: Notify
) -> ParsedFile:
    """Find the columns that the user named, and parse all that are not ignored, without any rows of totals."""
    top = table.top
    target_column = _required_column(top, target, "target")
    node_column = None if layout.node is None else _required_column(top, layout.node, "node")
    if target_column == node_column:
        raise ValueError(f"{top.name}: {argument('target')} and {argument('node')} name the same column")
    ignored, not_found = _ignored_columns(top, layout)
    others = [j for j in range(top.width) if j not in {target_column, node_column, *ignored}]
    if len(others) > _MAX_CANDIDATES:
        raise ValueError(f"{top.name}: has {len(others)} feature columns, past the limit of {MAX_FEATURES}")

    columns = _parse_columns(table, target_column, others, layout)
    summaries = find_summary_rows(table, columns, layout.summary_rows, notify)
    if summaries:
        columns.clear()  # as large as those that replace them
        table = table.without(summaries)
        columns = _parse_columns(table, target_column, others, layout)
    nodes = None if node_column is None else _parse_nodes(table, node_column, labels, aliases, notify)
    candidates = by_id([columns[j] for j in others])
    return ParsedFile(top.name, table.lines, candidates, columns[target_column], nodes, not_found=not_found)


def _required_column(table: Table, wanted: str, role: str) -> int:
    j = _find_column(table, wanted, role)
    if j is None:
        number = int(_as_number(table, wanted))
        raise NoRows(table.name, f"has nothing in column {number}", f", so it cannot be the {argument(role)}")
    return j


def _ignored_columns(table: Table, layout: Layout) -> tuple[list[int | None], dict[str, str]]:
    """Those that the table has, and a message for each of the others, which another node's file may have."""
    ignored = []
    not_found = {}
    for wanted in layout.ignore:
        try:
            ignored.append(_find_column(table, wanted, "ignore"))
        except NoRows as error:
            not_found[wanted] = str(error)
    return ignored, not_found


def _find_column(table: Table, wanted: str, role: str) -> int | None:
    """The column with this name, or else with this number. None if that column is empty, so the table lacks it."""
    named = table.find(wanted, f"'{wanted}'")
    if named is not None:
        return named
    number = _as_number(table, wanted)
    last = table.places[-1]
    if not is_column_number(number, last):
        header = table.describe_header() if table.header else "the table has no header"
        advice = f"; {header}; {argument(role)} takes a number from 1 to {last}"
        raise NoRows(table.name, f"has no column {wanted!r}", advice)
    return table.places.index(int(number)) if int(number) in table.places else None


def _as_number(table: Table, wanted: str) -> str:
    """A table with no header has the columns that `_name` makes up, so "column 3" means 3."""
    return wanted if table.header else fold(wanted).removeprefix("column")


def _name(table: Table, j: int) -> str:
    return table.header[j] if table.header else f"column {table.places[j]}"


def _parse_columns(table: DataTable, target: int, others: list[int], layout: Layout) -> dict[int, Column]:
    columns = {j: _parse_candidate(table, j) for j in others}
    columns[target] = parse_column(table, target, _name(table.top, target), as_labels=layout.classes)
    return columns


def _parse_candidate(table: DataTable, j: int) -> Column:
    name = _name(table.top, j)
    reason = _why_left_out(table.top, j, name)
    if reason:
        return Column(name, table.top.title(j), numbers=np.empty(0), why_left_out=reason)
    return parse_column(table, j, name)


def _why_left_out(top: Table, j: int, name: str) -> str | None:
    sample = [unquoted(cell) for cell in top.cells(j) if not may_be_gap(cell)]
    if sum(map(is_date, sample)) > len(sample) / 2 or fold(name) in _DATE_NAMES:
        return "holds dates or times; rows are used in the order of the file"
    if j == 0 and fold(name) in _ROW_NUMBER_NAMES:
        return "has no name, so it was taken for row numbers"
    return None


def _parse_nodes(table: DataTable, j: int, labels: Sequence[Hashable], aliases: Aliases, notify: Notify) -> Column:
    """The index of each row's node. An empty cell is a gap, as in any other column."""
    texts: set[str] = set()
    for _, cells in table.blocks(j):
        texts.update(filter(None, cells))
        if len(texts) > _SPELLINGS_PER_NODE * len(labels):  # so some are unknown, and are refused below
            break
    node_of, by_alias = match_nodes(texts, labels, aliases)
    title = table.top.title(j)
    if by_alias:
        notify(f"{table.top.name}: matched {title} with the names of the nodes; the results give their labels")

    nodes = np.empty(len(table.lines))
    for rows, cells in table.blocks(j):
        unknown = next((cell for cell in cells if cell and cell not in node_of), None)
        if unknown is not None:
            raise table.error(rows.start + cells.index(unknown), unknown_node(unknown, labels, aliases))
        nodes[rows] = [node_of.get(cell, np.nan) for cell in cells]
    return Column(_name(table.top, j), title, nodes)
