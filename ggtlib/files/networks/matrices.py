"""What a square matrix means: a mixing matrix that may be rounded, an adjacency matrix or a Laplacian."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..._arrays import Matrix
from ..._checks import finite
from ...network import TOLERANCE, Network, NodeError, fill_diagonal, off_diagonal
from ..text.labels import finder, plain
from ..text.table import Table, is_number
from .links import Reading, connected, from_links

MAX_MATRIX = 5000
ROUNDING = 5.1e-5  # the error of an entry with four decimals
NEAR = 0.1  # rows that sum to 1 within this were meant as a W, and a faulty W must not pass for a graph
AS_LINKS = "--network-format adjacency takes every entry that is not 0 for a link"


def check_dense(n: int) -> None:
    if n > MAX_MATRIX:
        raise ValueError(f"a dense matrix may have {MAX_MATRIX} nodes, and this one has {n}; use an edge list")


def from_matrix(matrix: Any, labels: Sequence[Hashable] | None, reading: Reading, pattern: bool = False) -> Network:
    """A W is kept, and a graph gets Metropolis weights. With `pattern`, all that is far from a W is a graph."""
    finite("the matrix", np.append(sparse.coo_array(matrix).data, 0) if sparse.issparse(matrix) else matrix)
    if np.ndim(matrix) != 2 or np.shape(matrix)[0] != np.shape(matrix)[1]:
        raise ValueError(f"the matrix must be square, but has shape {np.shape(matrix)}")
    W = sparse.csr_array(matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=float), dtype=float)
    names = range(W.shape[0]) if labels is None else labels
    if not np.isin(W.data, (0, 1)).all():
        if (kind := _graph_kind(W, pattern, reading.format == "adjacency")) is None:
            return _mixing(W, names, reading)
        reading.note(f"read as {kind}; its weights play no part, so give a mixing matrix to choose W")
    links = sparse.coo_array(off_diagonal(W) != 0).astype(float)
    if not reading.undirected and (one_way := links - links.T).count_nonzero():
        i, j = np.unravel_index(one_way.argmax(), W.shape)
        cause = f"the matrix is not symmetric: {names[int(i)]!r} links to {names[int(j)]!r}, but not back"
        raise NodeError(f"{cause}; --undirected makes every link two-way", int(i))
    return from_links(names, np.column_stack([links.row, links.col]), reading, directed=True)


def _graph_kind(W: Matrix, pattern: bool, said: bool) -> str | None:
    """How a matrix of weights describes a graph, or None if it has to be a mixing matrix."""
    links, diagonal = off_diagonal(W), W.diagonal()
    if not said and any((abs(W.sum(axis=axis) - 1) <= NEAR).mean() > 0.5 for axis in (0, 1)):
        return None
    if links.max() <= 0 and (abs(W.sum(axis=1)) <= 1e-3 * diagonal).all():
        return "a graph Laplacian"
    if links.min() >= 0 and not diagonal.any():
        return "a weighted adjacency matrix"
    return "a graph with a link for each entry off the diagonal, of either sign" if pattern or said else None


def _mixing(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    errors, skew = abs(W.sum(axis=1) - 1), abs(W - W.T).max()
    rounded = np.all(errors <= ROUNDING * (1 + (W != 0).sum(axis=1))) and skew <= 2 * ROUNDING and W.min() >= -ROUNDING
    if rounded and max(errors.max(), skew, -W.min()) > TOLERANCE:
        links = off_diagonal((W + W.T).maximum(0) / 2)
        repaired = fill_diagonal(links / max(1, links.sum(axis=1).max()))
        reading.note(f"W looks rounded, so it was repaired; no weight moved by more than {abs(repaired - W).max():.1e}")
        W = repaired
    try:
        return connected(W, labels, reading)
    except NodeError as error:
        raise (error if rounded else NodeError(f"{error}; if it is no W, {AS_LINKS}", error.node)) from None


def from_square(table: Table, reading: Reading) -> Network | None:
    """The network of a table that is a matrix, with or without labels, and None for any other table."""
    if (found := _matrix_part(table, reading.format == "adjacency")) is None:
        return None
    body, labels = found
    reading.lines = body.lines
    return from_matrix(np.column_stack([body.numbers(j) for j in range(body.width)]), labels, reading)


def _matrix_part(table: Table, said: bool) -> tuple[Table, list[str] | None] | None:
    rows, width = table.rows, table.width
    top, side = [plain(cell) for cell in rows[0]], [plain(row[0]) for row in rows]
    if width <= 2 and not said:
        # Two columns are an edge list, unless they hold the weights of two nodes.
        if len(rows) == 3 and width == 2 and not any(map(is_number, top)) and rows[1] == rows[2][::-1]:
            return (table.headed(), top) if all(re.match(r"0|1(\.0*)?$", cell) for cell in rows[1]) else None
        weights = len(rows) == width and all(
            is_number(cell) and not re.fullmatch(r"-?\d+", plain(cell)) for cell in rows[-1]
        )
        return (table, None) if weights or (width == 2 and rows == [["1", "1"]] * 2) else None
    # Labels on both sides leave the corner empty, or put a title such as "node" there.
    cornered = len(rows) == width and not is_number(top[0])
    if width == 3 and not (said or (cornered and sorted(top[1:]) == sorted(side[1:])) or _symmetric(rows)):
        return None
    check_dense(width - cornered)
    if cornered and len(set(top[1:])) == width - 1:
        return _ordered(table.headed(), top[1:]), top[1:]
    if len(rows) == width + 1 and len(set(top)) == width and not any(re.match(r"\d*[.,]\d", cell) for cell in top):
        return table.headed(), top
    if len(rows) == width - 1 and not any(map(is_number, side)):
        return _ordered(table, side), side
    return (table, None) if len(rows) == width else None


def _symmetric(table: list[list[str]]) -> bool:
    """Three columns are a matrix, not weighted edges, if they are 3 x 3 and symmetric or all at most 1."""
    rows = table[-3:]
    if len(table) not in (3, 4) or not all(is_number(cell) for row in rows for cell in row):
        return False
    return rows == [list(column) for column in zip(*rows, strict=True)] or all(
        re.match(r"0|[.,]|1([.,]0*)?$|.*e-|1\.0+e\+00", cell) for row in rows for cell in row
    )


def _ordered(table: Table, labels: list[str]) -> Table:
    """Without the column of row labels, and with the rows in the order of the columns."""
    find = finder(labels)
    nodes = [find(row[0]) for row in table.rows]
    for i, node in enumerate(nodes):
        if node is None or node in nodes[:i]:
            cause = f"the row label {table.rows[i][0]!r} is repeated, or is not in the header"
            raise table.error(i, f"{cause}; if this is no matrix, give --network-format edges")
    table = table.keeping([nodes.index(i) for i in range(len(nodes))])
    return Table(table.name, [row[1:] for row in table.rows], table.lines, table.delimiter, table.header[1:])
