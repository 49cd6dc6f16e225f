"""From each node's rows to a stream of losses, one row per node and step, and the curvature to certify it for.

A row with the features a has the smoothness bend |a|^2, where bend is the largest second derivative of the loss.
"""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._wording import Notify
from ..curvature import Curvature
from ..problems.samples import SampleStream
from .processes import Pool
from .replay import Replay, plan_replay
from .rows import Rows
from .scaling import Scaling, fit_scaling
from .settings import Settings

AUTOMATIC_CAP = 2  # times the mean row's smoothness
# Short streams are padded to the longest, so one long stream could fill the memory with zeros.
MOST_PADDING = 20  # the padded rows, over the real ones
FEW_ROWS = 1e6  # so many padded rows are allowed in any case
SHORTEST_PASS = 2  # one row starts the method, and a second makes a step


@dataclass(frozen=True, eq=False)
class Stream:
    """Arrays and lists are of the nodes held here. Numbers are of the whole network."""

    scaling: Scaling
    classes: tuple[str, str] | None  # the labels that became -1 and 1
    features: list[Array]  # all rows of each node, standardised, with shape (rows, d)
    targets: list[Array]
    problem: SampleStream  # the online rows, in their order
    lengths: Array  # how many of its steps each node has a row for
    replay: Replay
    curvature: Curvature
    needed_L: float  # of the worst row that is learnt from
    rows: int
    cap: float | None
    capped: int  # how many online rows weigh less than 1

    @property
    def inside_class(self) -> bool:
        """Whether every loss has the curvature, so that a certificate for it is a guarantee."""
        return self.needed_L <= self.curvature.mean_L


def prepare(rows: Rows, settings: Settings, pool: Pool, notify: Notify) -> Stream:
    """Standardise the rows, line up the online ones as a problem, plan their replay, and find the curvature."""
    scaling = fit_scaling(rows, settings, pool, notify)
    features = [scaling.features(table) for table in rows.tables]
    targets = [scaling.targets(table) for table in rows.tables]
    offline = [a[:count] for a, count in zip(features, rows.offline, strict=True)]
    online = [a[count:] for a, count in zip(features, rows.offline, strict=True)]
    online_targets = [y[count:] for y, count in zip(targets, rows.offline, strict=True)]

    lengths = [len(a) for a in online]
    longest = _longest(np.array(pool(lengths)), settings, notify)
    cap = _cap(settings, d=features[0].shape[1])
    problem = _lined_up(online, online_targets, longest, cap, settings)
    replay = plan_replay(features, targets, rows.nodes, cap, settings, pool)

    needed_L = _worst_row_L(features if settings.has_replay else online, cap, settings, pool)
    if settings.smoothness_rule != "stream" and not any(pool(rows.offline)):
        raise ValueError(f"{settings.titles.data}: too few rows: no node can spare one to estimate L")
    if settings.smoothness_rule == "mean":
        L = _mean_loss_L(offline, settings, pool)
    elif settings.smoothness_rule == "sample":
        L = _worst_row_L(offline, cap, settings, pool)
    else:
        L = needed_L
    mu = replay.gamma if settings.has_replay else settings.gamma
    return Stream(
        scaling=scaling,
        classes=rows.classes,
        features=features,
        targets=targets,
        problem=problem,
        lengths=np.array(lengths),
        replay=replay,
        curvature=Curvature(mu, L),
        needed_L=needed_L,
        rows=sum(pool([len(a) for a in features])),
        cap=cap,
        capped=sum(pool((problem.weights < 1).sum(axis=0).tolist())),
    )


def _longest(lengths: Array, settings: Settings, notify: Notify) -> int:
    """The length of the pass, from those of all nodes' streams."""
    longest = int(lengths.max())
    if longest == 0:
        raise ValueError(f"{settings.titles.data}: too few rows: none is left after the offline share")
    if longest * len(lengths) > max(MOST_PADDING * lengths.sum(), FEW_ROWS):
        raise ValueError(
            f"{settings.titles.data}: one node has {longest:,} rows, over {MOST_PADDING} times the mean; balance them"
        )
    if longest - lengths.min() > 1:
        notify(f"nodes have {lengths.min()} to {longest} rows; one that runs out keeps only the regulariser")
    return max(longest, SHORTEST_PASS)


def _cap(settings: Settings, d: int) -> float | None:
    if settings.cap is None and settings.automatic:
        # Standardised rows have the mean smoothness bend * d, whatever their tails.
        return AUTOMATIC_CAP * settings.kind.bend * d
    return settings.cap


def _lined_up(
    features: list[Array], targets: list[Array], length: int, cap: float | None, settings: Settings
) -> SampleStream:
    """The problem in which each node meets its k-th row at step k. A row above the cap is weighed down to it."""
    n = len(features)
    d = features[0].shape[1]
    # Short streams are padded: a row of zeros has no gradient and a constant loss. Its label must still be a valid one.
    a = np.zeros((length, n, d))
    y = np.full((length, n), 1.0 if settings.classifies else 0.0)
    for i in range(n):
        a[: len(features[i]), i] = features[i]
        y[: len(targets[i]), i] = targets[i]
    if cap is None:
        return settings.kind(a, y, settings.gamma)
    smoothness = settings.kind.bend * np.vecdot(a, a)
    return settings.kind(a, y, settings.gamma, weights=cap / np.maximum(smoothness, cap))


def _worst_row_L(features: list[Array], cap: float | None, settings: Settings, pool: Pool) -> float:
    largest = max(pool([np.vecdot(a, a).max(initial=0) for a in features]))
    smoothness = settings.kind.bend * largest
    if cap is not None:
        smoothness = min(smoothness, cap)
    return float(smoothness + settings.gamma)


def _mean_loss_L(features: list[Array], settings: Settings, pool: Pool) -> float:
    """The paper's estimate. It describes the mean loss of these rows, and not each row's."""
    gram = sum(pool([a.T @ a for a in features]))
    count = sum(pool([len(a) for a in features]))
    return float(settings.kind.bend * np.linalg.eigvalsh(gram)[-1] / count + settings.gamma)
