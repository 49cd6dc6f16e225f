"""From a user's data to a standardised stream and an estimate of its curvature.

A process holds some of the nodes. Only per-node totals are pooled, and they are added in node order,
so the result does not depend on how the nodes are spread over processes.
"""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._checks import number, positive, whole_number
from .._wording import Notify
from ..curvature import Curvature
from ..network import Network
from ..problems import Logistic, Ridge
from ..problems.samples import SampleStream
from .replay import Replay
from .rows import Pool, node_rows

LOSSES: dict[str, type[SampleStream]] = {"logistic": Logistic, "least-squares": Ridge}
CAP = 2  # the automatic cap, over the mean row's smoothness


def automatic(options: Namespace) -> bool:
    """Whether the run makes its own choices. Otherwise it is that of release 1.0."""
    return not (options.eta or options.objective or options.smoothness)


@dataclass(frozen=True, eq=False)
class Stream:
    problem: SampleStream  # the online rows of the nodes held here, in the order of the file
    lengths: Array  # how many of its steps each of those nodes has a row for
    replay: Replay  # all their rows
    curvature: Curvature
    needed_L: float  # of the worst sample in the stream
    rows: int
    cap: float | None
    capped: int  # how many online rows, of all nodes, weigh less than 1
    names: list[str]
    classes: tuple[str, str] | None
    centre: Array  # of the features, then the target
    spread: Array

    @property
    def guaranteed(self) -> bool:
        return self.needed_L <= self.curvature.mean_L

    @property
    def intercept(self) -> bool:
        return self.problem.d > len(self.names)

    def models(self, x: Array) -> Array:
        """Weights, then an intercept, in the units of the data file."""
        weights = x[:, : len(self.names)] / self.spread
        intercept = self.centre[-1] - weights @ self.centre[:-1] + x[:, len(self.names) :].sum(axis=1)
        return np.column_stack([weights, intercept])


def prepare(options: Namespace, network: Network, own: Sequence[int], pool: Pool, notify: Notify) -> Stream:
    kind, gamma, chosen = LOSSES[options.loss], positive("--gamma", options.gamma), automatic(options)
    cap = None if options.cap is None else positive("--cap", options.cap)
    replayed = chosen if options.replay is None else whole_number("--replay", options.replay, 0) > 0
    intercept = chosen if options.intercept is None else options.intercept
    # With a cap, L is known without an estimate.
    smoothness = options.smoothness or ("stream" if chosen or cap else "mean" if kind is Logistic else "sample")
    if (share := options.offline_share) is None:
        share = 0 if smoothness == "stream" and not options.smoothness else 0.1
    elif not 0 < number("--offline-share", share) < 1:
        raise ValueError(f"--offline-share must lie between 0 and 1, got {share:g}")
    read = node_rows(options, network, own, pool, notify, share)
    tables, splits = read.tables, read.splits
    totals = [(len(t), s, t.sum(axis=0), t.min(axis=0), t.max(axis=0)) for t, s in zip(tables, splits, strict=True)]
    counts, offline, sums, lows, highs = map(np.array, zip(*pool(totals), strict=True))
    varies = lows.min(axis=0) < highs.max(axis=0)
    for name in (name for name, kept in zip(read.names, varies, strict=False) if not kept):
        hint = "" if intercept else "; --intercept adds an intercept"
        notify(f"{options.data}: left out column {name!r}, which is constant{hint}")
    if not varies[:-1].any():
        raise ValueError(f"{options.data}: has no feature column that varies")
    if kind is Logistic and not varies[-1]:
        raise ValueError(f"{options.data}: the target has one class only")

    kept = np.flatnonzero(varies[:-1])
    centre = (sums.sum(axis=0) / counts.sum())[[*kept, -1]]
    centre[-1] *= kind is Ridge  # labels stay -1 and 1
    tables = [table[:, [*kept, -1]] - centre for table in tables]
    spread = np.sqrt(np.sum(pool([(table[:, :-1] ** 2).sum(axis=0) for table in tables]), axis=0) / counts.sum())
    for j in kept[spread == 0]:
        raise ValueError(f"{options.data}: column {read.names[j]!r} is too small to compute with; scale it up")
    rows = [np.hstack([t[:, :-1] / spread, np.ones((len(t), int(intercept)))]) for t in tables]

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

    # Standardised rows have the mean smoothness bend * d, whatever their tails.
    cap = cap or (CAP * kind.bend * features.shape[2] if chosen else None)
    weights = 1.0 if cap is None else cap / np.maximum(kind.bend * np.vecdot(features, features), cap)

    def worst(pieces: list[Array]) -> float:
        return float(
            min(kind.bend * max(pool([np.vecdot(a, a).max(initial=0) for a in pieces])), cap or np.inf) + gamma
        )

    early = [a[:split] for a, split in zip(rows, splits, strict=True)]
    needed = worst(rows if replayed else [a[split:] for a, split in zip(rows, splits, strict=True)])
    if smoothness == "mean":
        L = kind.bend * np.linalg.eigvalsh(sum(pool([a.T @ a for a in early])))[-1] / offline.sum() + gamma
    else:
        L = worst(early) if smoothness == "sample" else needed
    problem = kind(features, targets, gamma, weights)
    replay = Replay.of(problem, rows, [table[:, -1] for table in tables], own, cap, pool)
    curvature = Curvature(replay.gamma if replayed else gamma, L)
    capped, names = sum(pool((problem.weights < 1).sum(axis=0).tolist())), [read.names[j] for j in kept]
    total, scales = int(counts.sum()), (centre, spread)
    return Stream(problem, lengths[own], replay, curvature, needed, total, cap, capped, names, read.classes, *scales)
