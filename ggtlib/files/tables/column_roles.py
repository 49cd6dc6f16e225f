"""Which column of a table is the target, which names the nodes, and which may become features."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..._wording import argument
from ..text.cell_table import Table, fold
from ..text.node_labels import nodes_of
from .cell_values import is_date, unquoted
from .layout import Layout, is_column_number
from .parsed_columns import Column, ParsedFile, by_id, parse_column
from .size_limits import MAX_FEATURES

_MAX_CANDIDATES = 2 * MAX_FEATURES  # the exact count comes later, when some are left out
_DATE_SAMPLE_ROWS = 200  # enough to see whether a column holds dates
_DATE_NAMES = ("date", "datetime", "timestamp")
_ROW_NUMBER_NAMES = ("", "unnamed:0")  # as pandas saves its index, and as it saves that again


def assign_roles(table: Table, target: str, layout: Layout, labels: Sequence[Hashable]) -> ParsedFile:
    """Find the columns that the user named, and parse all that are not ignored."""
    target_column = _required_column(table, target, "target")
    node_column = None if layout.node is None else _required_column(table, layout.node, "node")
    if target_column == node_column:
        raise ValueError(f"{table.name}: {argument('target')} and {argument('node')} name the same column")
    ignored = [_find_column(table, wanted, "ignore") for wanted in layout.ignore]
    taken = {target_column, node_column, *ignored}
    others = [j for j in range(table.width) if j not in taken]
    if len(others) > _MAX_CANDIDATES:
        raise ValueError(f"{table.name}: has {len(others)} feature columns, past the limit of {MAX_FEATURES}")

    candidates = [_parse_candidate(table, j) for j in others]
    nodes = None if node_column is None else _parse_nodes(table, node_column, labels)
    targets = parse_column(table, target_column, _name(table, target_column), keep_spellings=layout.classes)
    return ParsedFile(table.name, np.array(table.lines), by_id(candidates), targets, nodes)


def _required_column(table: Table, wanted: str, role: str) -> int:
    j = _find_column(table, wanted, role)
    if j is None:
        number = int(_as_number(table, wanted))
        raise ValueError(f"{table.name}: column {number} is empty, so it cannot be the {argument(role)}")
    return j


def _find_column(table: Table, wanted: str, role: str) -> int | None:
    """The column with this name, or else with this number. None if that column is empty, so the table lacks it."""
    named = table.find(wanted, f"'{wanted}'")
    if named is not None:
        return named
    number = _as_number(table, wanted)
    last = table.places[-1]
    if not is_column_number(number, last):
        header = table.describe_header() if table.header else "the table has no header"
        raise ValueError(
            f"{table.name}: no column {wanted!r}; {header}; {argument(role)} takes a number from 1 to {last}"
        )
    return table.places.index(int(number)) if int(number) in table.places else None


def _as_number(table: Table, wanted: str) -> str:
    """A table with no header has the columns that `_name` makes up, so "column 3" means 3."""
    return wanted if table.header else fold(wanted).removeprefix("column")


def _name(table: Table, j: int) -> str:
    return table.header[j] if table.header else f"column {table.places[j]}"


def _parse_candidate(table: Table, j: int) -> Column:
    name = _name(table, j)
    reason = _why_left_out(table, j, name)
    if reason:
        return Column(name, table.title(j), numbers=np.empty(0), why_left_out=reason)
    return parse_column(table, j, name)


def _why_left_out(table: Table, j: int, name: str) -> str | None:
    sample = [unquoted(row[j]) for row in table.rows[:_DATE_SAMPLE_ROWS]]
    if sum(map(is_date, sample)) > len(sample) / 2 or fold(name) in _DATE_NAMES:
        return "holds dates or times; rows are used in the order of the file"
    if j == 0 and fold(name) in _ROW_NUMBER_NAMES:
        return "has no name, so it was taken for row numbers"
    return None


def _parse_nodes(table: Table, j: int, labels: Sequence[Hashable]) -> Column:
    """The index of each row's node. An empty cell is a gap, as in any other column."""
    filled = [i for i, row in enumerate(table.rows) if row[j]]
    nodes = np.full(len(table.rows), np.nan)
    nodes[filled] = nodes_of(table.keeping(filled), j, labels)
    return Column(_name(table, j), table.title(j), nodes)
