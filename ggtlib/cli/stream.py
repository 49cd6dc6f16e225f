"""From a user's data to a standardised stream and an estimate of its curvature.

A process holds some of the nodes. Only per-node totals are pooled, and they are added in node order,
so the result does not depend on how the nodes are spread over processes.
"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array, number, positive
from ..curvature import Curvature
from ..files.samples import Layout, node_files, read_samples
from ..files.table import fold
from ..files.text import Notify
from ..network import Network
from ..problems import Logistic, Ridge
from ..problems.samples import SampleStream

Pool = Callable[[list[Any]], list[Any]]  # from one item per node held here, to one per node of the network
LOSSES: dict[str, type[SampleStream]] = {"logistic": Logistic, "least-squares": Ridge}


@dataclass(frozen=True, eq=False)
class Stream:
    problem: SampleStream  # of the nodes held here
    curvature: Curvature
    needed_L: float  # of the worst sample in the stream
    rows: int
    names: list[str]
    centre: Array  # of the features, then the target
    spread: Array

    @property
    def guaranteed(self) -> bool:
        return self.needed_L <= self.curvature.mean_L

    def models(self, x: Array) -> Array:
        """Weights, then an intercept, in the units of the data file."""
        weights = x[:, : len(self.names)] / self.spread
        intercept = self.centre[-1] - weights @ self.centre[:-1] + x[:, len(self.names) :].sum(axis=1)
        return np.column_stack([weights, intercept])


def _parts(options: Namespace, network: Network, own: Sequence[int], notify: Notify) -> list[tuple[Any, Array, Array]]:
    """((file, names), offline rows, online rows) for each node held here."""
    share = number("--offline-share", options.offline_share)
    if not 0 < share < 1:
        raise ValueError(f"--offline-share must lie between 0 and 1, got {share:g}")

    def cut(rows: Array) -> list[Array]:
        return np.split(rows, [max(1, round(share * len(rows)))])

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


def prepare(options: Namespace, network: Network, own: Sequence[int], pool: Pool, notify: Notify) -> Stream:
    kind, gamma = LOSSES[options.loss], positive("--gamma", options.gamma)
    parts = _parts(options, network, own, notify)
    first = pool([source for source, _, _ in parts])[0]
    tables = [np.vstack([early, late])[:, _columns(source, first)] for source, early, late in parts]
    splits = [len(early) for _, early, _ in parts]
    totals = [(len(t), s, t.sum(axis=0), t.min(axis=0), t.max(axis=0)) for t, s in zip(tables, splits, strict=True)]
    counts, offline, sums, lows, highs = map(np.array, zip(*pool(totals), strict=True))
    varies = lows.min(axis=0) < highs.max(axis=0)
    for name in (name for name, kept in zip(first[1], varies, strict=False) if not kept):
        notify(f"{options.data}: left out column {name!r}, which is constant; --intercept adds an intercept")
    if not varies[:-1].any():
        raise ValueError(f"{options.data}: has no feature column that varies")
    if kind is Logistic and not varies[-1]:
        raise ValueError(f"{options.data}: column {options.target!r} has one class only")

    kept = np.flatnonzero(varies[:-1])
    centre = (sums.sum(axis=0) / counts.sum())[[*kept, -1]]
    centre[-1] *= kind is Ridge  # labels stay -1 and 1
    tables = [table[:, [*kept, -1]] - centre for table in tables]
    spread = np.sqrt(np.sum(pool([(table[:, :-1] ** 2).sum(axis=0) for table in tables]), axis=0) / counts.sum())
    rows = [np.hstack([t[:, :-1] / spread, np.ones((len(t), int(options.intercept)))]) for t in tables]

    lengths = counts - offline
    if lengths.max() * network.n > max(20 * lengths.sum(), 1e6):
        raise ValueError(f"{options.data}: one node has {lengths.max():,} rows, over 20 times the mean; balance them")
    if np.ptp(lengths) > 1:
        notify(f"nodes have {lengths.min()} to {lengths.max()} rows; one that runs out keeps only the regulariser")
    # A sample of zeros has no gradient and a constant loss, so no row has to be dropped.
    features, targets = np.zeros((lengths.max(), len(own), rows[0].shape[1])), np.zeros((lengths.max(), len(own)))
    targets += kind is Logistic
    for j, (a, table, split) in enumerate(zip(rows, tables, splits, strict=True)):
        features[: len(a) - split, j], targets[: len(a) - split, j] = a[split:], table[split:, -1]

    def worst(pieces: list[Array]) -> float:
        return float(kind.bend * max(pool([np.vecdot(a, a).max(initial=0) for a in pieces])) + gamma)

    early = [a[:split] for a, split in zip(rows, splits, strict=True)]
    needed = worst([a[split:] for a, split in zip(rows, splits, strict=True)])
    smoothness = options.smoothness or ("mean" if kind is Logistic else "sample")
    if smoothness == "mean":
        L = kind.bend * np.linalg.eigvalsh(sum(pool([a.T @ a for a in early])))[-1] / offline.sum() + gamma
    else:
        L = worst(early) if smoothness == "sample" else needed
    names = [first[1][j] for j in kept]
    return Stream(kind(features, targets, gamma), Curvature(gamma, L), needed, int(counts.sum()), names, centre, spread)
