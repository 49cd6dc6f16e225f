"""A curvature from a table with one row per node."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from .._wording import Notify, warn
from ..curvature import Curvature
from ..network import Network
from .text.labels import NODE_COLUMNS, nodes_of
from .text.table import is_number, read_table


def read_curvature(
    path: str | Path, network: Network, *, encoding: str | None = None, notify: Notify = warn
) -> Curvature:
    """The columns node, mu and L. Without a node column, rows follow the network's order; one row serves all."""
    table = read_table(path, ("mu", "μ"), encoding, notify)
    if table.width in (2, 3) and all(map(is_number, table.rows[0][-2:])):
        table = replace(table, header=("node", "mu", "L")[-table.width :])
        notify(f"{path}: has no header, so its columns were read as {', '.join(table.header)}")
    else:
        table = table.headed()
    columns = table.column("mu", "μ", "mu_i"), table.column("L", "L_i")
    mu, L = map(table.numbers, columns)
    for row in np.flatnonzero((mu < 0) | (L <= 0) | (mu > L))[:1]:
        raise table.error(int(row), f"needs 0 <= mu <= L and L > 0, but has mu = {mu[row]:g} and L = {L[row]:g}")
    named = table.find(*NODE_COLUMNS)
    if named is None and 0 not in columns:
        named = 0
    if named is not None:
        nodes = nodes_of(table, named, network.labels)
        _, first = np.unique(nodes, return_index=True)
        for row in np.setdiff1d(np.arange(len(nodes)), first)[:1]:
            raise table.error(int(row), f"node {table.rows[row][named]!r} appears a second time")
        mu, L = mu[first], L[first]
    elif len(mu) == 1:
        mu, L = mu[0], L[0]
    elif len(mu) != network.n:
        raise ValueError(f"{path}: has {len(mu)} rows for {network.n} nodes")
    else:
        notify(f"{path}: has no node column, so its rows follow the order of the network's nodes")
    try:
        return Curvature(mu, L)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
