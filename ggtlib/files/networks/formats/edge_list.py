"""A table with one edge in each row: which columns hold its ends and its weight."""

import re
from dataclasses import dataclass

import numpy as np

from ...._arrays import Array
from ...._wording import argument
from ...text.cell_table import Table, fold
from ...text.node_labels import plain
from ...text.written_numbers import is_number
from ..network_from_links import Links, numbered_in_order
from ..reading import LISTING_A_LONE_NODE, Reading, Unreadable, counted
from .advice import are_counted_lists, are_like_entries, other_readings
from .edge_list_dialects import konect_kind
from .edge_list_header import EndColumns, has_other_header, is_row_number_title, is_weight_title

_SAYS_DIRECTED = re.compile(r"\b(asym|directed)\b", re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"\bundirected\b", re.IGNORECASE)
_MAX_BARE_COLUMNS = 4  # two ends, a weight and a time
_SOME_WEIGHT = 2.0  # for a weight that is no number: a link, and one of those whose weights get a notice


@dataclass(frozen=True)
class Preamble:
    """What is known of an edge list before its rows are read."""

    comments: str
    named_ends: EndColumns | None  # if the first row is a header with the usual titles
    declared_nodes: int | None
    surely_edges: bool  # the file or the user says so; otherwise the table may be something else
    has_only_edges: bool  # DIMACS marks each row as an edge or as an arc


def parse_edge_list(table: Table, preamble: Preamble, reading: Reading) -> Links:
    """Take off the header, find the columns of the ends, number the nodes, and read the weights."""
    if table.width < 2:
        raise Unreadable("has one column, and an edge list needs two, source and target")
    if preamble.named_ends is not None:
        table = table.headed()
    elif has_other_header(table):
        reading.note(f"took {', '.join(table.rows[0])[:80]!r} for a header", table.lines[0])
        table = table.headed()

    columns = preamble.named_ends or _first_columns(table)
    if not preamble.surely_edges:
        _check_plainly_edges(table, columns)
    edges = _labelled_edges(table, columns)
    if konect_kind(preamble.comments) == "bip":
        reading.note("is bipartite, so the nodes of the first column are named L1, L2, ... and the others R1, R2, ...")
        edges = [("L" + source, "R" + target) for source, target in edges]

    first_line = _first_lines(edges, table.lines)
    position = numbered_in_order(first_line)
    labels = list(position)
    if preamble.declared_nodes:
        _check_declared_nodes(preamble.declared_nodes, len(labels), reading)
    if len(set(map(fold, labels))) < len(labels):
        reading.note("some labels differ only in case or spacing; they are different nodes")
    directed = _directions(table, preamble, reading)
    if reading.directed and table.header and preamble.named_ends is None:
        source_title, target_title = (table.header[j] for j in columns)
        reading.note(f"took each edge to point from the column {source_title!r} to {target_title!r}")

    ends = [(position[source], position[target]) for source, target in edges]
    weights = _weights(table, columns, reading)
    return Links(labels, ends, weights, directed, lines=[first_line[label] for label in labels])


def _directions(table: Table, preamble: Preamble, reading: Reading) -> bool | list[bool]:
    """Whether the rows are arrows. They are only if the user says so, and the file does not say otherwise."""
    comments = preamble.comments
    if not reading.directed:
        if _SAYS_DIRECTED.search(comments) or "Directed" in table.rows[0][2:]:  # Gephi has a column for it
            advice = f"{argument('directed', True)} keeps them one-way"
            reading.note(f"calls its edges directed, but each row of an edge list is a two-way link; {advice}")
        return False
    says_undirected = _SAYS_UNDIRECTED.search(comments) and not _SAYS_DIRECTED.search(comments)
    if says_undirected or konect_kind(comments) in ("sym", "bip") or preamble.has_only_edges:
        return False
    titles = [fold(title) for title in table.header]
    if "type" not in titles:
        return True
    return [fold(row[titles.index("type")]) not in ("undirected", "mutual") for row in table.rows]


def _first_columns(table: Table) -> EndColumns:
    """The first two columns, or the two after the row numbers."""
    if table.header and table.width > 2:
        title = fold(table.header[0])
        if is_row_number_title(title) or (title == "id" and _first_cells_differ(table)):
            return EndColumns(1, 2)
    return EndColumns(0, 1)


def _first_cells_differ(table: Table) -> bool:
    return len({row[0] for row in table.rows}) == len(table.rows)


def _check_plainly_edges(table: Table, columns: EndColumns) -> None:
    """Refuse a table that may as well be an adjacency list, or a matrix that was cut off."""
    if not table.header:
        _check_two_ends(table)
    if table.width == 2:
        return
    labels = {plain(row[j]) for row in table.rows for j in columns}
    if _resembles_matrix(table, labels):
        raise Unreadable(
            f"has {len(table.rows)} rows of {table.width} columns, so it is neither a square matrix nor plainly an "
            f"edge list{other_readings(table.rows)}"
        )
    if table.header:
        return
    _check_weights_are_numbers(table)
    if _resembles_adjacency_list(table, labels) or are_counted_lists(table.rows):
        raise Unreadable(f"column 3 may hold weights or neighbours{other_readings(table.rows)}")


def _check_two_ends(table: Table) -> None:
    for i, row in enumerate(table.rows):
        if not row[1]:
            raise table.error(i, f"missing value in column 2{other_readings(table.rows)}")


def _check_weights_are_numbers(table: Table) -> None:
    for i, row in enumerate(table.rows):
        weight = row[2]
        if weight and not is_number(weight):
            raise table.error(i, f"{weight!r} is no edge weight{other_readings(table.rows)}")


def _resembles_matrix(table: Table, labels: set[str]) -> bool:
    """Whether the table is too wide for bare edges, or is wide and has labels that look like a matrix's entries."""
    if table.width > _MAX_BARE_COLUMNS and not table.header:
        return True
    return table.width > 3 and are_like_entries(labels)


def _resembles_adjacency_list(table: Table, labels: set[str]) -> bool:
    """Whether each row starts with a node of its own, and goes on with other nodes and nothing else."""
    three_full_columns = table.width == 3 and all(row[-1] for row in table.rows)
    if three_full_columns or not _first_cells_differ(table):
        return False
    for row in table.rows:
        nodes = [plain(cell) for cell in row if cell]
        if len(set(nodes)) < len(nodes) or not labels.issuperset(nodes):
            return False
    return True


def _labelled_edges(table: Table, columns: EndColumns) -> list[tuple[str, str]]:
    sources = map(plain, table.texts(columns.source))
    targets = map(plain, table.texts(columns.target))
    return list(zip(sources, targets, strict=True))


def _first_lines(edges: list[tuple[str, str]], lines: list[int]) -> dict[str, int]:
    """The row of the file at which each label first appears."""
    first_line: dict[str, int] = {}
    for (source, target), line in zip(edges, lines, strict=True):
        first_line.setdefault(source, line)
        first_line.setdefault(target, line)
    return first_line


def _check_declared_nodes(declared: int, found: int, reading: Reading) -> None:
    """A count may promise nodes that no edge has, and those are isolated."""
    if declared < found:
        raise Unreadable(f"declares {counted(declared, 'node')}, but its edges have {found:,}")
    if declared > found:
        shortfall = f"declares {declared:,} nodes, and only {found:,} have an edge"
        if reading.in_schedule:
            raise Unreadable(f"{shortfall}, so the others have no labels; {LISTING_A_LONE_NODE}")
        if not reading.largest_component:
            advice = f"{argument('largest_component', True)} leaves out the others"
            raise Unreadable(f"{shortfall}, so the graph is not connected; {advice}")
        reading.note(f"{shortfall}; left out the others")


def _weights(table: Table, columns: EndColumns, reading: Reading) -> Array | float:
    """The weight of each edge: in the first column with such a title or, without a header, in the third."""
    others = [j for j in range(table.width) if j not in columns]
    candidates = others
    if table.header:
        candidates = [j for j in others if is_weight_title(table.header[j])]
    column = candidates[0] if candidates else None
    if any(j != column for j in others):
        reading.note("only the two ends of each edge are used; give a mixing matrix to choose W")
    if column is None:
        return 1.0
    weights = np.array([_rough_weight(row[column]) for row in table.rows])
    if not table.header and not weights.any():
        return 1.0  # a bare column of zeros holds keys or times
    return weights


def _rough_weight(cell: str) -> float:
    """Only zero, one and the sign matter, so no spelling of a weight stops the reading."""
    if not cell:
        return 1.0
    try:
        return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return _SOME_WEIGHT
