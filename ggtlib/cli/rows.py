"""From a user's data files to each node's rows of numbers, with the same columns at every node."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array
from ..files.samples import Layout, node_files, read_samples
from ..files.table import fold
from ..files.text import Notify
from ..network import Network

Pool = Callable[[list[Any]], list[Any]]  # from one item per node held here, to one per node of the network


@dataclass(frozen=True, eq=False)
class Rows:
    names: list[str]  # of the features
    tables: list[Array]  # for each node held here: the features, then the target
    splits: list[int]  # how many of each table's first rows are offline
    classes: tuple[str, str] | None = None  # the labels that became -1 and 1, as the file writes them


def _parts(
    options: Namespace, network: Network, own: Sequence[int], notify: Notify, share: float
) -> list[tuple[Any, Array, Array]]:
    """((file, names), offline rows, online rows) for each node held here."""

    def cut(rows: Array) -> list[Array]:
        return np.split(rows, [max(1, round(share * len(rows))) if share else 0])

    layout = Layout(options.target, options.loss == "logistic", options.node, options.ignore, options.encoding)
    if files := node_files(options.data, network.labels):
        tables = [read_samples(files[i], layout, network.labels[i : i + 1], notify) for i in own]
        pieces = [cut(table.rows) for table in tables]
    else:
        table = read_samples(options.data, layout, network.labels, notify)
        tables = [table] * len(own)
        if table.nodes is None:
            groups = [np.array_split(rows, network.n) for rows in cut(table.rows)]
            pieces = [[group[i] for group in groups] for i in own]
        else:
            order = np.argsort(table.nodes, kind="stable")
            by_node = np.split(table.rows[order], np.cumsum(np.bincount(table.nodes))[:-1])
            pieces = [cut(by_node[i]) for i in own]
    for i, table, (_, online) in zip(own, tables, pieces, strict=True):
        if len(online) < 2:
            raise ValueError(
                f"{table.file}: too few rows: node {network.labels[i]!r} needs two after the offline share"
            )
    return [((table.file, table.names), early, late) for table, (early, late) in zip(tables, pieces, strict=True)]


def _columns(source: Any, first: Any) -> list[int]:
    """Where this file has the columns of the first node's file, then its target."""
    own, wanted = ([fold(name) for name in names] for _, names in (source, first))
    if sorted(own) != sorted(wanted):
        raise ValueError(f"{source[0]}: has the features {source[1]}, but {first[0]} has {first[1]}")
    return [*(range(len(own)) if own == wanted else map(own.index, wanted)), len(own)]


def node_rows(
    options: Namespace, network: Network, own: Sequence[int], pool: Pool, notify: Notify, share: float
) -> Rows:
    """`share` of the rows are offline; it may be zero."""
    parts = _parts(options, network, own, notify, share)
    first = pool([source for source, _, _ in parts])[0]
    tables = [np.vstack([early, late])[:, _columns(source, first)] for source, early, late in parts]
    return Rows(first[1], tables, [len(early) for _, early, _ in parts])
