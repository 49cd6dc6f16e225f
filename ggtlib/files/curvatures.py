"""A curvature from a table with one row per node."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from .._arrays import Array
from .._wording import Notify, warn
from ..curvature import Curvature
from ..network import Network
from .text.cell_table import Table
from .text.node_labels import NODE_COLUMNS, match_nodes, nodes_of
from .text.table_parser import read_table
from .text.written_numbers import is_number

_HEADERS_BY_WIDTH = {2: ("mu", "L"), 3: ("node", "mu", "L")}  # for a file that has none


def read_curvature(
    path: str | Path, network: Network, *, encoding: str | None = None, notify: Notify = warn
) -> Curvature:
    """Read each node's strong convexity mu and smoothness L from a table.

    Parameters
    ----------
    path : str or Path
        A text table with the columns node, mu and L, and one row for each of the n nodes. Without a node column, the
        rows follow the order of the network's nodes, or a single row serves them all.
    network : Network
        The network whose labels, or else whose aliases, the node column holds.
    encoding : str, optional
        The code page of a file that is not Unicode. Without it, such a file is read as Windows-1252.
    notify : callable, optional
        Receives a sentence on each thing that was guessed. By default each is a warning.

    Returns
    -------
    Curvature
        With mu and L of shape (n,) in the order of the network's nodes, or with the two numbers of a single row.

    Raises
    ------
    ValueError
        If a column is missing, a node is unknown, repeated or absent, or a row breaks 0 <= mu <= L and L > 0. The
        message names the file, and the row where there is one.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> network = ggt.Network([[0.5, 0.5], [0.5, 0.5]], labels=["attic", "hall"])
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "curvature.csv")
    ...     _ = path.write_text("node,mu,L\\nhall,0,6\\nattic,0.5,8\\n")
    ...     curvature = ggt.files.read_curvature(path, network)
    >>> curvature.mu.tolist(), curvature.L.tolist()
    ([0.5, 0.0], [8.0, 6.0])
    """
    table = _with_header(read_table(path, ("mu", "μ"), encoding, notify), notify)
    mu_column = table.column("mu", "μ", "mu_i")
    L_column = table.column("L", "L_i")
    mu = table.numbers(mu_column)
    L = table.numbers(L_column)
    _check_bounds(table, mu, L)

    node_column = table.find(*NODE_COLUMNS)
    if node_column is None and 0 not in (mu_column, L_column):
        node_column = 0  # under a title that we do not know
    rows = _rows_of_nodes(table, node_column, network, notify)
    try:
        return Curvature(mu[rows], L[rows])
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _with_header(table: Table, notify: Notify) -> Table:
    """The first row is the header, unless it ends in two numbers."""
    if table.width in _HEADERS_BY_WIDTH and all(map(is_number, table.rows[0][-2:])):
        header = _HEADERS_BY_WIDTH[table.width]
        notify(f"{table.name}: has no header, so its columns were read as {', '.join(header)}")
        return replace(table, header=header)
    return table.headed()


def _check_bounds(table: Table, mu: Array, L: Array) -> None:
    is_faulty = (mu < 0) | (L <= 0) | (mu > L)
    if is_faulty.any():
        row = int(np.argmax(is_faulty))
        raise table.error(row, f"needs 0 <= mu <= L and L > 0, but has mu = {mu[row]:g} and L = {L[row]:g}")


def _rows_of_nodes(table: Table, node_column: int | None, network: Network, notify: Notify) -> list[int] | int:
    """The row of each node of the network, or the one row that serves them all."""
    if node_column is not None:
        return _rows_by_label(table, node_column, network, notify)
    if len(table.rows) == 1:
        return 0
    if len(table.rows) != network.n:
        raise ValueError(f"{table.name}: has {len(table.rows)} rows for {network.n} nodes")
    notify(f"{table.name}: has no node column, so its rows follow the order of the network's nodes")
    return list(range(network.n))


def _rows_by_label(table: Table, node_column: int, network: Network, notify: Notify) -> list[int]:
    row_of_node: dict[int, int] = {}
    for row, node in enumerate(nodes_of(table, node_column, network.labels, network.aliases)):
        if node in row_of_node:
            raise table.error(row, f"node {table.rows[row][node_column]!r} appears a second time")
        row_of_node[node] = row
    _, are_aliases = match_nodes(table.texts(node_column), network.labels, network.aliases)
    if are_aliases:
        example = f"{table.rows[row_of_node[0]][node_column]!r} is node {network.labels[0]!r}"
        notify(f"{table.name}: its rows were matched with the nodes by their other names, so {example}")
    return [row_of_node[node] for node in range(network.n)]
