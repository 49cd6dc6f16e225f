"""METIS graphs. The first row is "n m", "n m fmt" or "n m fmt ncon", and then row k describes node k.

The three digits of fmt say whether a row starts with the node's size, whether its ncon weights come next, and whether
a weight follows each neighbour. An empty row is a node without neighbours.
"""

import re
from typing import NamedTuple

from ..network_from_links import Links
from ..reading import Reading, Unreadable, counted
from ..size_limits import COUNT, check_size

_COMMENTS = r"(?:[ \t]*(?:[%#].*)?\n)*+"
_HEAD = re.compile(
    rf"{_COMMENTS}[ \t]*(?P<nodes>{COUNT})[ \t]+(?P<edges>{COUNT})"
    rf"(?:[ \t]+(?P<fmt>0*[01]{{1,3}})(?:[ \t]+(?P<ncon>{COUNT}))?)?[ \t]*(?:[%#].*)?(?:\n|\Z)"
)
_REMARK = re.compile(r"[%#].*")
_WHOLE_NUMBER = re.compile(COUNT)

# Rows that name each other so often are lists of neighbours. A few rows of an edge list can do so by chance.
_LEAST_MUTUAL_ENTRIES = 12
_LEAST_MUTUAL_SHARE = 0.75
_LEAST_IF_ALL_MUTUAL = 10


class _Row(NamedTuple):
    line: int
    cells: list[str]


class MetisFile(NamedTuple):
    """A text that starts as a METIS graph does. So can an edge list."""

    nodes: int
    edges: int
    head_width: int  # how many numbers the first row has
    leading: int  # how many numbers stand before the neighbours in each row
    step: int  # 2 if a weight follows each neighbour, and otherwise 1
    rows: list[_Row]  # without comments, and without the empty ones at the end


def split_if_metis(text: str) -> MetisFile | None:
    """None unless the first row can be the counts of a graph, which "0 1" and "1 2" cannot."""
    head = _HEAD.match(text)
    if head is None:
        return None
    n = int(head["nodes"])
    m = int(head["edges"])
    if n == 0 or m > n * (n - 1):
        return None
    rows = _rows(text, head.end(), n)
    if m == 0 and any(len(row.cells) > 1 for row in rows):  # "3 0" is a first edge
        return None
    has_size, has_node_weights, has_edge_weights = map(int, (head["fmt"] or "").zfill(3)[-3:])
    node_weights = max(int(head["ncon"] or 1), 1) if has_node_weights else 0
    head_width = sum(number is not None for number in head.groups())
    return MetisFile(n, m, head_width, leading=has_size + node_weights, step=1 + has_edge_weights, rows=rows)


def _rows(text: str, start: int, n: int) -> list[_Row]:
    lines = enumerate(text[start:].rstrip().split("\n"), text.count("\n", 0, start) + 1)
    rows = [_Row(k, _REMARK.sub("", line).split()) for k, line in lines if not _REMARK.match(line.lstrip())]
    while rows and not rows[-1].cells:
        rows.pop()
    filled = [row for row in rows if row.cells]
    return filled if len(filled) >= n else rows  # no node is left for an empty row, so those are only spacing


def is_plainly_metis(file: MetisFile) -> bool:
    """Whether the rows show it without a suffix: they fit the counts exactly, or they mostly name each other."""
    if len(file.rows) > 2 * file.nodes:  # spares a long edge list the work
        return False
    entries = sum(len(row.cells[file.leading :: file.step]) for row in file.rows)
    mutual, answerable = _mutual_entries(file)
    if mutual == entries > 0 and (entries == 2 * file.edges or entries >= _LEAST_IF_ALL_MUTUAL):
        return True
    return mutual >= max(_LEAST_MUTUAL_ENTRIES, _LEAST_MUTUAL_SHARE * answerable)


def is_plainly_edge_list(file: MetisFile) -> bool:
    """Whether the rows rule METIS out despite a suffix: they are all alike, and mostly do not name each other."""
    widths = {len(row.cells) for row in file.rows}
    if len(widths) != 1 or min(widths) < file.head_width:
        return False
    starts_with_edge_or_count = widths == {file.head_width} or file.edges == len(file.rows)
    mutual, answerable = _mutual_entries(file)
    return starts_with_edge_or_count and 2 * mutual <= answerable and len(file.rows) > 1


def _mutual_entries(file: MetisFile) -> tuple[int, int]:
    """How many neighbours name the row's node in turn, and how many have a row in which they could.

    Nodes are also tried as numbered from 0. That is a fault, and such a file must not pass for an edge list.
    """
    counts = []
    for first in (0, 1):
        listed = {str(k): row.cells[file.leading :: file.step] for k, row in enumerate(file.rows, first)}
        arcs = {(node, other) for node, others in listed.items() for other in others if other in listed}
        mutual = sum(node != other and (other, node) in arcs for node, other in arcs)
        counts.append((mutual, len(arcs)))
    return max(counts)


def parse_metis(file: MetisFile, reading: Reading) -> Links:
    check_size(file.nodes, file.edges)
    if len(file.rows) > file.nodes:
        raise _fault(f"it declares {counted(file.nodes, 'node')}, but {len(file.rows):,} rows follow")
    ends: list[tuple[int, int]] = []
    weights: list[float] = []
    for node, row in enumerate(file.rows):
        ends += [(node, neighbour) for neighbour in _neighbours(row, file)]
        weights += _edge_weights(row, file)
    _check_edge_count(file, ends)

    reading.note("read as METIS: counts, and then the neighbours of each node")
    labels = [str(k) for k in range(1, file.nodes + 1)]
    return Links(labels, ends, weights, directed=True, lists_edges_twice=True)


def _neighbours(row: _Row, file: MetisFile) -> list[int]:
    """As positions, which count from 0."""
    if len(row.cells) < file.leading:
        raise _fault(f"row {row.line} must start with {counted(file.leading, 'number')} on its node")
    if (len(row.cells) - file.leading) % file.step:
        raise _fault(f"row {row.line} must have a weight after each neighbour")
    cells = row.cells[file.leading :: file.step]
    for cell in cells:
        if not _WHOLE_NUMBER.fullmatch(cell) or not 1 <= int(cell) <= file.nodes:
            raise _fault(f"row {row.line} has the neighbour {cell[:60]!r}, and nodes run from 1 to {file.nodes}")
    return [int(cell) - 1 for cell in cells]


def _edge_weights(row: _Row, file: MetisFile) -> list[float]:
    cells = row.cells[file.leading :]
    if file.step == 1:
        return [1.0] * len(cells)
    try:
        return [float(cell) for cell in cells[1::2]]
    except ValueError:
        raise _fault(f"row {row.line} has a weight that is no number") from None


def _check_edge_count(file: MetisFile, ends: list[tuple[int, int]]) -> None:
    """Each edge stands in the rows of both its ends. Some writers count it twice, or list it once."""
    arcs = set(ends)
    pairs = set(map(frozenset, arcs))
    fitting = {len(pairs)}
    if all((target, source) in arcs for source, target in arcs):
        fitting.add(len(ends) // 2)  # with repeats
        if len(file.rows) == file.nodes:
            fitting.add(len(ends))
    if file.edges not in fitting:
        declared = f"{counted(file.nodes, 'node')} and {counted(file.edges, 'edge')}"
        raise _fault(f"it declares {declared}, but has {counted(len(pairs), 'edge')} in {len(file.rows):,} rows")


def _fault(cause: str) -> Unreadable:
    return Unreadable(f"was taken for a METIS graph, but {cause}")
