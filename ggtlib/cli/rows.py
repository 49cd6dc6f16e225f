"""From a user's data files to each node's rows of numbers, with the same columns at every node."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array
from .._wording import Notify
from ..files.tables.samples import node_files, read_samples, samples_of
from ..files.tables.sheets import Layout, read_sheet
from ..network import Network

Pool = Callable[[list[Any]], list[Any]]  # from one item per node held here, to one per node of the network


@dataclass(frozen=True, eq=False)
class Rows:
    names: list[str]  # of the features
    tables: list[Array]  # for each node held here: the features, then the target
    splits: list[int]  # how many of each table's first rows are offline
    classes: tuple[str, str] | None = None  # the labels that became -1 and 1, as the file writes them


def node_rows(
    options: Namespace, network: Network, own: Sequence[int], pool: Pool, notify: Notify, share: float
) -> Rows:
    """`share` of the rows are offline; it may be zero."""

    def cut(rows: Array) -> list[Array]:
        return np.split(rows, [max(1, round(share * len(rows))) if share else 0])

    layout = Layout(
        options.target,
        options.loss == "logistic",
        options.node,
        options.ignore,
        options.encoding,
        header=None if options.header is None else options.header == "yes",
        positive=options.positive,
        missing=options.drop_missing,
    )
    if files := node_files(options.data, network.labels):
        sheets = [read_sheet(files[i], layout, network.labels[i : i + 1], notify) for i in own]
        tables = samples_of(sheets, layout, pool, options.data, notify)
        del sheets
        pieces = [cut(table.rows) for table in tables]
    else:
        table = read_samples(options.data, layout, network.labels, notify)
        tables = [table] * len(own)
        if table.nodes is None:
            groups = [np.array_split(rows, network.n) for rows in cut(table.rows)]
            pieces = [[group[i] for group in groups] for i in own]
        else:
            order = np.argsort(table.nodes, kind="stable")
            by_node = np.split(table.rows[order], np.cumsum(np.bincount(table.nodes, minlength=network.n))[:-1])
            pieces = [cut(by_node[i]) for i in own]
        # Each host may have its own copy of the file.
        if any(names != table.names for names in pool([table.names] * len(own))):
            raise ValueError(f"{table.file}: has other features on another rank")
    for i, table, (_, online) in zip(own, tables, pieces, strict=True):
        if len(online) < 2:
            after = " after the offline share" * bool(share)
            raise ValueError(f"{table.file}: too few rows: node {network.labels[i]!r} needs two{after}")
    # By columns, since the last digits of a column's sum depend on the order in memory.
    stacked = [np.asfortranarray(np.vstack(piece)) for piece in pieces]
    return Rows(tables[0].names, stacked, [len(early) for early, _ in pieces], tables[0].classes)
