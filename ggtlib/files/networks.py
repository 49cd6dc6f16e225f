"""A network from a file, a name, a matrix or a networkx graph."""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..network import Network, NodeError, metropolis
from ..topologies import FORMS, MAX_EDGES, named
from .labels import finder, natural, plain
from .mat import read_mat
from .matrices import from_matrix
from .table import Table, fold, is_number, read_table
from .text import Notify, decode, read_bytes, warn

MAX_MATRIX = 5000
ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2"))


def read_network(source: Any, *, encoding: str | None = None, notify: Notify = warn) -> Network:
    """An edge list, a matrix (CSV, npy, mat), GraphML, a name such as "ring:20", or a graph or matrix in memory.

    Graphs get Metropolis weights. `notify` receives a sentence on anything that was repaired or left aside.

    >>> read_network("ring:20")
    Network(n=20, edges=20)
    """
    if isinstance(source, Network):
        return source
    if not isinstance(source, str | Path):
        return Network.from_graph(source) if hasattr(source, "edges") else from_matrix(source, None, "W", notify)
    name, suffix = str(source), Path(source).suffix.lower()
    if not Path(source).exists():
        if re.match(r"\w{2,}:", name):
            return named(name)
        raise ValueError(f"{name}: no such file, and not a network name ({FORMS})")
    if suffix in (".pkl", ".pickle", ".gpickle", ".npz"):
        raise ValueError(f"{name}: {suffix} files are not read; save an edge list, GraphML, or one matrix as .npy")
    lines: Sequence[int] = ()
    try:
        if suffix in (".graphml", ".xml"):
            return _graphml(name, encoding, notify)
        if suffix in (".npy", ".mat"):
            matrix = _npy(name) if suffix == ".npy" else _mat(name)
            lines = range(1, 1 + _limited(max(np.shape(matrix), default=0), name))
            return from_matrix(matrix, None, name, notify)
        table = read_table(name, [pair[0] for pair in ENDS], encoding, notify)
        if (found := _matrix_part(table)) is None:
            links, labels, lines = _edges(table, notify)
            return Network(metropolis(links), labels)
        body, titles = found
        lines = body.lines
        return from_matrix(np.column_stack([body.numbers(j) for j in range(body.width)]), titles, name, notify)
    except ValueError as error:
        row = f", row {lines[error.node]}" if lines and isinstance(error, NodeError) else ""
        raise ValueError(str(error) if str(error).startswith(name) else f"{name}{row}: {error}") from None


def _limited(n: int, name: str) -> int:
    if n > MAX_MATRIX:
        raise ValueError(f"{name}: a matrix may have {MAX_MATRIX} nodes, and this one has {n}; use an edge list")
    return n


def _npy(name: str) -> Any:
    content = read_bytes(name)
    try:
        return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # numpy raises whatever its header parser runs into
        raise ValueError(f"is not a .npy file of plain numbers, and nothing is unpickled ({error})") from None


def _mat(name: str) -> Any:
    square = {key: M for key, M in read_mat(name).items() if np.ndim(M) == 2 and M.shape[0] == M.shape[1] > 1}
    if "W" in square or len(square) == 1:
        return square.get("W", next(iter(square.values())))
    raise ValueError(f"needs a matrix named W, or just one square matrix; it has {', '.join(square) or 'none'}")


def _graphml(name: str, encoding: str | None, notify: Notify) -> Network:
    import networkx as nx

    content = read_bytes(name)
    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", content, re.IGNORECASE)
    text = decode(content, name, encoding or (declared[1].decode() if declared else None), notify)
    if "<!ENTITY" in text:
        raise ValueError("defines XML entities, which are not expanded")
    try:
        graph = nx.parse_graphml(re.sub(r"^\s*(<\?xml[^>]*>)?", "", text, count=1))
    except Exception as error:  # the XML parser and networkx raise many unrelated classes
        raise ValueError(f"is not readable GraphML ({error})") from None
    if any(data for *_, data in graph.edges(data="weight")):
        notify(f"{name}: edge weights play no part; give a mixing matrix to choose W")
    return Network.from_graph(graph)


def _ends(table: Table) -> tuple[int, int] | None:
    """The two columns that a header names as the ends of an edge."""
    first = [fold(cell) for cell in table.rows[0]]
    return next(((first.index(a), first.index(b)) for a, b in ENDS if a in first and b in first), None)


def _matrix_part(table: Table) -> tuple[Table, list[str] | None] | None:
    """The numbers and labels of a square table, or None for an edge list."""
    rows, width = table.rows, table.width
    if _ends(table):
        return None
    top, side = [plain(cell) for cell in rows[0]], [plain(row[0]) for row in rows]
    if width <= 2:
        # Two columns are an edge list, unless they hold the weights of two nodes.
        weights = len(rows) == width and all(
            is_number(cell) and not re.fullmatch(r"-?\d+", plain(cell)) for cell in rows[-1]
        )
        return (table, None) if weights or (width == 2 and rows == [["1", "1"]] * 2) else None
    # Labels on both sides leave the corner empty, or put a title such as "node" there.
    cornered = len(rows) == width and not is_number(top[0])
    if width == 3 and not (cornered and sorted(top[1:]) == sorted(side[1:])) and not _symmetric(rows[-3:], len(rows)):
        return None
    _limited(width - cornered, table.name)
    if cornered and len(set(top[1:])) == width - 1:
        return _ordered(table.headed(), top[1:]), top[1:]
    if len(rows) == width + 1 and len(set(top)) == width and not any(re.match(r"\d*[.,]\d", cell) for cell in top):
        return table.headed(), top
    if len(rows) == width - 1 and not any(map(is_number, side)):
        return _ordered(table, side), side
    if len(rows) != width:
        raise ValueError(
            f"has {len(rows)} rows of {width} columns, so it is neither a square matrix nor an edge list "
            "(two columns, or a header with source and target)"
        )
    return table, None


def _symmetric(rows: list[list[str]], count: int) -> bool:
    """Three columns are a matrix, not weighted edges, if they are 3 x 3 and symmetric or all at most 1."""
    if count not in (3, 4) or not all(is_number(cell) for row in rows for cell in row):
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
            raise table.error(i, f"the row label {table.rows[i][0]!r} is repeated, or is not in the header")
    table = table.keeping([nodes.index(i) for i in range(len(nodes))])
    return Table(table.name, [row[1:] for row in table.rows], table.lines, table.delimiter, table.header[1:])


def _edges(table: Table, notify: Notify) -> tuple[Any, list[str], list[int]]:
    """The adjacency matrix, the labels in natural order, and the first line of each node."""
    ends = _ends(table)
    table = table.headed() if ends else table
    if table.width < 2 or len(table.rows) > 2 * MAX_EDGES:
        raise ValueError(f"an edge list has two columns, source and target, and at most {MAX_EDGES:,} edges")
    if table.width > 2:
        notify(f"{table.name}: only the two ends of each edge are used; give a mixing matrix to choose W")
    for row, cells in enumerate(table.rows if not ends and table.width > 2 else ()):
        if cells[2] not in ("", "{}") and not is_number(cells[2]):
            raise table.error(row, f"{cells[2]!r} is no edge weight; name the two ends with a header source,target")
    sources, targets = ([plain(cell) for cell in table.texts(j)] for j in ends or (0, 1))
    first = {
        label: line for *pair, line in reversed(list(zip(sources, targets, table.lines, strict=True))) for label in pair
    }
    labels = sorted(first, key=lambda label: (natural(label.casefold()), label))
    if len(set(map(fold, labels))) < len(labels):
        notify(f"{table.name}: some labels differ only in case or spacing; they are different nodes")
    index = {label: i for i, label in enumerate(labels)}
    i, j = (np.array([index[label] for label in column]) for column in (sources, targets))
    if (i == j).any():
        notify(f"{table.name}, row {table.lines[np.argmax(i == j)]}: an edge from a node to itself plays no part")
    links = sparse.csr_array(((i != j).astype(float), (i, j)), shape=(len(labels),) * 2)
    return links + links.T, labels, [first[label] for label in labels]
