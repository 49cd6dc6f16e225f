"""Whether a table of cells is a square matrix, and where its labels stand: on top, at the side, both or nowhere."""

import re
from dataclasses import replace

import numpy as np

from ...._wording import argument
from ...text.cell_table import Table
from ...text.node_labels import finder, plain
from ...text.written_numbers import is_number
from ..network_from_matrix import SquareMatrix, has_meaning
from ..reading import Reading, Unreadable
from ..size_limits import check_dense_size
from .advice import is_like_matrix, other_readings

_INTEGER = re.compile(r"-?\d+")
_FRACTION = re.compile(r"\d*[.,]\d")
# Two tests of how a cell starts, for numbers from 0 to 1. The second knows decimal commas and exponents too.
_PLAINLY_AT_MOST_ONE = re.compile(r"0|1(\.0*)?$")
_AT_MOST_ONE = re.compile(r"0|[.,]|1([.,]0*)?$|.*e-|1\.0+e\+00")


def parse_if_matrix(table: Table, reading: Reading) -> SquareMatrix | None:
    """None for a table that is no matrix. One of two or three columns must show that it is no edge list."""
    if reading.format != "adjacency":
        if table.width <= 2:
            return _parse_if_two_nodes(table)
        if table.width == 3 and not (_has_same_labels_twice(table) or _ends_in_matrix_of_three(table)):
            return None

    height = len(table.rows)
    width = table.width
    top = _top(table)
    side = _side(table)
    has_corner = _has_corner(table)
    check_dense_size(width - 1 if has_corner else width)

    if has_corner and _all_differ(top[1:]):
        return _with_side_labels(table.headed(), top[1:])
    if height == width + 1 and _all_differ(top) and not any(map(_FRACTION.match, top)):
        return _numbers(table.headed(), top)
    if height == width - 1 and not any(map(is_number, side)):
        return _with_side_labels(table, side)
    if height != width:
        return None
    square = _numbers(table)
    if reading.format is None and not has_meaning(square.entries) and _starts_with_ends(table):
        raise Unreadable(f"is square, but no mixing or adjacency matrix{other_readings(table.rows)}")
    return square


def _starts_with_ends(table: Table) -> bool:
    """Whether the first two columns could be the edges of a connected graph, with neither loops nor repeats."""
    edges = {frozenset(map(plain, row[:2])) for row in table.rows}
    nodes = {node for edge in edges for node in edge}
    are_distinct = len(edges) == len(table.rows) and all(len(edge) == 2 for edge in edges)
    return are_distinct and len(nodes) <= len(edges) + 1 and not is_like_matrix(table.rows)


def _top(table: Table) -> list[str]:
    return [plain(cell) for cell in table.rows[0]]


def _side(table: Table) -> list[str]:
    return [plain(row[0]) for row in table.rows]


def _all_differ(labels: list[str]) -> bool:
    return len(set(labels)) == len(labels)


def _has_corner(table: Table) -> bool:
    """Labels on top and at the side leave the first cell empty, or put a title such as "node" there."""
    return len(table.rows) == table.width and not is_number(plain(table.rows[0][0]))


def _has_same_labels_twice(table: Table) -> bool:
    return _has_corner(table) and sorted(_top(table)[1:]) == sorted(_side(table)[1:])


def _parse_if_two_nodes(table: Table) -> SquareMatrix | None:
    """Two columns are an edge list, unless they hold the weights of two nodes."""
    rows = table.rows
    if len(rows) == 3 and table.width == 2:
        labels = _top(table)
        _, upper, lower = rows
        is_mirrored = upper == lower[::-1]
        if is_mirrored and all(map(_PLAINLY_AT_MOST_ONE.match, upper)) and not any(map(is_number, labels)):
            return _numbers(table.headed(), labels)
    if len(rows) == table.width and all(map(_is_weight, rows[-1])):
        return _numbers(table)
    if rows == [["1", "1"], ["1", "1"]]:  # as edges, this would be one loop twice
        return _numbers(table)
    return None


def _is_weight(cell: str) -> bool:
    """A number that, unlike an integer, is no likely label."""
    return is_number(cell) and not _INTEGER.fullmatch(plain(cell))


def _ends_in_matrix_of_three(table: Table) -> bool:
    """Three columns are weighted edges, unless they are 3 x 3 below any header, and symmetric or all at most 1."""
    if len(table.rows) not in (3, 4):
        return False
    rows = table.rows[-3:]
    cells = [cell for row in rows for cell in row]
    if not all(map(is_number, cells)):
        return False
    columns = [list(column) for column in zip(*rows, strict=True)]
    return rows == columns or all(map(_AT_MOST_ONE.match, cells))


def _with_side_labels(table: Table, labels: list[str]) -> SquareMatrix:
    """The matrix to the right of the first column, whose cells put the rows in the order of `labels`."""
    find = finder(labels)
    row_of_node: dict[int, int] = {}
    for i, row in enumerate(table.rows):
        node = find(row[0])
        if node is None or node in row_of_node:
            cause = f"the row label {row[0]!r} is repeated, or is not in the header"
            if not row_of_node and not is_like_matrix([cells[1:] for cells in table.rows]):
                cause += f"; if this is no matrix, give {argument('format', 'edges')}"
            raise table.error(i, cause)
        row_of_node[node] = i
    ordered = table.keeping([row_of_node[node] for node in range(len(labels))])
    body = replace(ordered, rows=[row[1:] for row in ordered.rows], header=ordered.header[1:], places=())
    return _numbers(body, labels)


def _numbers(body: Table, labels: list[str] | None = None) -> SquareMatrix:
    entries = np.column_stack([body.numbers(j) for j in range(body.width)])
    return SquareMatrix(entries, labels, body.lines)
