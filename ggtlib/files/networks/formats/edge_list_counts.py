"""The numbers of nodes and edges above an edge list, and how to tell them from a first edge."""

import re
from dataclasses import dataclass, replace

from ...._wording import argument
from ...text.cell_table import Table
from ...text.node_labels import plain
from ..reading import Reading
from ..size_limits import COUNT, check_size

_FEWEST_NODES_IN_DOUBT = 4  # with fewer, a first row that fits the tree below it is still read as an edge
_FEWEST_NODES_TO_WARN = 3  # among fewer, nearly any first edge is as large as the counts would be


@dataclass(frozen=True)
class _Counts:
    """Numbers at the top of a table that may be counts. A single number is both `nodes` and `edges`."""

    nodes: int
    edges: int
    is_single: bool
    rows: int  # how many rows they take


@dataclass(frozen=True)
class _EdgesBelow:
    """The graph in the rows below them."""

    labels: set[str]
    pairs: set[frozenset[str]]
    rows: int

    def has_nodes(self, count: int) -> bool:
        return count == len(self.labels)

    def has_edges(self, count: int) -> bool:
        """A file that lists each edge both ways may count its rows or its edges."""
        return count in (self.rows, len(self.pairs))

    def is_numbered(self) -> bool:
        """Whether the labels run from 0 or from 1, without a gap."""
        n = len(self.labels)
        return self.labels == set(map(str, range(n))) or self.labels == set(map(str, range(1, n + 1)))


def without_counts(table: Table, reading: Reading) -> tuple[Table, int | None]:
    """The table without any counts at its top, and the number of nodes if they declare it."""
    said_counts = reading.format == "counted-edges"
    counts = None if reading.format == "edges" else _leading_counts(table)
    if counts is None:
        if said_counts:
            raise table.error(0, "is no line of counts above edges")
        return table, None

    below = _edges_below(table, counts.rows)
    may_be_edge = not said_counts and table.rows[0][1] != ""
    if may_be_edge and not _are_counts(table, counts, below, reading):
        return table, None
    rest = _without_top(table, counts.rows)

    if not may_be_edge:
        check_size(counts.nodes, counts.edges)
        if not counts.is_single and not below.has_edges(counts.edges):
            raise table.error(0, f"declares {counts.edges:,} edges, but {below.rows:,} follow")
        if counts.is_single and _counts_only_edges(counts.edges, below, rest.width):
            reading.note(f"took {counts.edges} for the number of edges", table.lines[0])
            return rest, None

    if counts.is_single:
        reading.note(f"took {counts.nodes} for the number of nodes", table.lines[0])
    else:
        reading.note(f"took {counts.nodes} and {counts.edges} for the numbers of nodes and edges", table.lines[0])
    return rest, counts.nodes


def _leading_counts(table: Table) -> _Counts | None:
    """The top of the table, if it has the form "n", "n m", "n n m" as in Matrix Market, or n and m on two rows."""
    if len(table.rows) < 2 or table.width < 2:
        return None
    match _whole_numbers(table.rows[0]):
        case [n]:
            second_row = _whole_numbers(table.rows[1])
            if len(second_row) == 1 and len(table.rows) > 2:
                return _Counts(n, second_row[0], is_single=False, rows=2)
            return _Counts(n, n, is_single=True, rows=1)
        case [n, m]:
            return _Counts(n, m, is_single=False, rows=1)
        case [n, columns, m] if n == columns:
            return _Counts(n, m, is_single=False, rows=1)
    return None


def _whole_numbers(row: list[str]) -> list[int]:
    """The filled cells of a row, or nothing if any of them is no whole number."""
    cells = [cell for cell in row if cell]
    if all(re.fullmatch(COUNT, cell) for cell in cells):
        return [int(cell) for cell in cells]
    return []


def _edges_below(table: Table, top_rows: int) -> _EdgesBelow:
    rows = table.rows[top_rows:]
    pairs = {frozenset(map(plain, row[:2])) for row in rows}
    labels = {label for pair in pairs for label in pair}
    return _EdgesBelow(labels, pairs, len(rows))


def _without_top(table: Table, top_rows: int) -> Table:
    """Without the first rows, and without the last columns if only those rows filled them."""
    rows = table.rows[top_rows:]
    width = table.width
    while not any(row[width - 1] for row in rows):
        width -= 1
    return replace(table, rows=[row[:width] for row in rows], lines=table.lines[top_rows:])


def _counts_only_edges(count: int, below: _EdgesBelow, width: int) -> bool:
    """Whether a single number fits the edges, and fits neither their nodes nor the size of a matrix."""
    return below.has_edges(count) and not below.has_nodes(count) and count != width


def _are_counts(table: Table, counts: _Counts, below: _EdgesBelow, reading: Reading) -> bool:
    """Whether a first row that could be an edge gives counts. A close call gets a notice, and a tie is refused."""
    as_edge = frozenset(table.rows[0][:2])
    below = replace(below, rows=len(table.rows) - 1)  # only the first row is in question
    nodes_fit = below.has_nodes(counts.nodes)
    edges_fit = below.has_edges(counts.edges)
    if as_edge in below.pairs:
        return False

    if nodes_fit and edges_fit:
        if as_edge.isdisjoint(below.labels):
            return True
        if below.is_numbered() and counts.edges >= counts.nodes:
            return True
        # A ring or a path can begin with its last edge, and then the rest is a tree that fits it. CSV has no counts.
        is_tree = counts.edges == counts.nodes - 1 and counts.nodes >= _FEWEST_NODES_IN_DOUBT
        if is_tree and below.is_numbered() and table.delimiter.isspace():
            doubt = f"{_first_row(table)!r} may be an edge, or the numbers of nodes and edges"
            advice = f"{argument('format', 'edges')} reads it as an edge, and counted-edges as counts"
            raise table.error(0, f"{doubt}; {advice}")
        _note_read_as_edge(table, below, reading)
    elif nodes_fit or edges_fit:
        n = len(below.labels)
        brings_new_node = not as_edge <= below.labels
        large_enough = min(counts.nodes, counts.edges) >= n - 1  # a connected graph has n - 1 edges or more
        if brings_new_node and large_enough and n >= _FEWEST_NODES_TO_WARN:
            _note_read_as_edge(table, below, reading)
    return False


def _note_read_as_edge(table: Table, below: _EdgesBelow, reading: Reading) -> None:
    choice = f"read {_first_row(table)!r} as an edge and not as counts"
    found = f"{len(below.labels):,} nodes and {below.rows:,} edges follow"
    reading.note(f"{choice}; {found}; {argument('format', 'counted-edges')} says otherwise", table.lines[0])


def _first_row(table: Table) -> str:
    return " ".join(table.rows[0]).strip()
