"""Which rows of a table belong to which node, and which of them are offline."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from .._arrays import Array


class Portion(NamedTuple):
    """One node's rows. Each holds the features, then the target."""

    table: Array
    offline: int  # so many first rows estimate L, and are left out of the pass

    @property
    def online(self) -> Array:
        return self.table[self.offline :]


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of the nodes that this process holds, with the same columns at every node. A node may have none."""

    nodes: Sequence[int]
    names: list[str]  # of the features
    tables: list[Array]  # for each node, of shape (rows, features + 1): the target is last, and a label is -1 or 1
    offline: list[int]  # how many of each table's first rows are offline
    classes: tuple[str, str] | None  # the labels that became -1 and 1, as the user wrote them

    @classmethod
    def of(
        cls, nodes: Sequence[int], portions: Sequence[Portion], names: list[str], classes: tuple[str, str] | None
    ) -> Self:
        tables = [portion.table for portion in portions]
        return cls(nodes, names, tables, [portion.offline for portion in portions], classes)


def set_aside(table: Array, share: float) -> Portion:
    """The first `share` of the rows are offline: at least one, unless the share is zero or the row is the only one."""
    count = max(1, round(share * len(table))) if share and len(table) > 1 else 0
    return Portion(table, count)


def deal(table: Array, node_of_row: Array | None, n: int, nodes: Sequence[int], share: float) -> list[Portion]:
    """The portions of these nodes, among n. Without `node_of_row`, nodes get contiguous blocks."""
    if node_of_row is None:
        whole = set_aside(table, share)
        offline = np.array_split(table[: whole.offline], n)
        online = np.array_split(whole.online, n)
        if whole.offline == 0 and len(nodes) == n:  # all of the table is kept, so its blocks need no copy
            return [Portion(block, 0) for block in online]
        return [Portion(np.vstack([offline[i], online[i]]), len(offline[i])) for i in nodes]
    in_node_order = np.argsort(node_of_row, kind="stable")
    ends = np.cumsum(np.bincount(node_of_row, minlength=n))
    places = np.split(in_node_order, ends[:-1])
    return [set_aside(table[places[i]], share) for i in nodes]


def require_two_rows(portion: Portion, label: Hashable, share: float, source: str) -> None:
    """One row starts the method, and a second makes a step."""
    if len(portion.online) < 2:
        after = " after the offline share" if share else ""
        raise ValueError(f"{source}: too few rows: node {label!r} needs two{after}")
