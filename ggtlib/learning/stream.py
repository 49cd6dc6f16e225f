"""From each node's rows to a stream of losses, one row per node and step, and the curvature to certify it for."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._wording import Notify
from ..curvature import Curvature
from ..problems.samples import SampleStream
from .lineup import Lineup, line_up
from .processes import Pool
from .replay import Replay, plan_replay
from .rows import Rows
from .scaling import Scaling, fit_scaling
from .settings import Settings

AUTOMATIC_CAP = 2  # times the mean row's smoothness
# Every node takes as many steps as the longest stream has rows, so one long stream could waste nearly all the work.
MOST_PADDING = 20  # the steps of all nodes, over their rows
FEW_ROWS = 1e6  # so many steps of nodes are allowed in any case
SHORTEST_PASS = 2  # one row starts the method, and a second makes a step


@dataclass(frozen=True, eq=False)
class Stream:
    """The lineup and the replay are of the nodes held here. Numbers are of the whole network."""

    scaling: Scaling
    classes: tuple[str, str] | None  # the labels that became -1 and 1
    lineup: Lineup
    steps: int  # the pass has the steps 0 to this
    replay: Replay
    curvature: Curvature
    needed_L: float  # of the worst row that is learnt from
    rows: int
    capped: int  # how many online rows weigh less than 1

    @property
    def cap(self) -> float | None:
        return self.lineup.cap

    @property
    def inside_class(self) -> bool:
        """Whether every loss has the curvature, so that a certificate for it is a guarantee."""
        return self.needed_L <= self.curvature.mean_L

    @property
    def problem(self) -> SampleStream:
        """The whole pass at once. It is a new copy of the online rows."""
        return self.lineup.window(0, self.steps).losses


def prepare(rows: Rows, settings: Settings, pool: Pool, notify: Notify) -> Stream:
    """Standardise the rows and line them up, plan their replay, and find the curvature."""
    scaling = fit_scaling(rows, settings, pool, notify)
    if settings.classifies:
        _require_both_classes(rows, settings, pool)
    cap = cap_for(settings, scaling.d) if settings.has_cap else None
    lineup, smoothness = line_up(rows.tables, rows.offline, scaling, cap, settings)
    offline = [each[:count] for each, count in zip(smoothness, rows.offline, strict=True)]
    online = [each[count:] for each, count in zip(smoothness, rows.offline, strict=True)]
    longest = _longest(np.array(pool(lineup.lengths.tolist())), settings, notify)
    replay = plan_replay(lineup, smoothness, rows.nodes, pool)

    needed_L = _worst_row_L(smoothness if settings.has_replay else online, cap, settings, pool)
    if settings.smoothness_rule != "stream" and not any(pool(rows.offline)):
        raise ValueError(f"{settings.titles.data}: too few rows: no node can spare one to estimate L")
    if settings.smoothness_rule == "mean":
        L = _mean_loss_L(lineup, pool)
    elif settings.smoothness_rule == "sample":
        L = _worst_row_L(offline, cap, settings, pool)
    else:
        L = needed_L
    mu = replay.gamma if settings.has_replay else settings.gamma
    return Stream(
        scaling=scaling,
        classes=rows.classes,
        lineup=lineup,
        steps=longest - 1,
        replay=replay,
        curvature=Curvature(mu, L),
        needed_L=needed_L,
        rows=sum(pool([len(table) for table in rows.tables])),
        capped=0 if cap is None else sum(pool([int(np.sum(each > cap)) for each in online])),
    )


def cap_for(settings: Settings, d: int) -> float:
    """The user's, or the automatic one. Standardised rows have the mean smoothness bend * d, whatever their tails."""
    return AUTOMATIC_CAP * settings.kind.bend * d if settings.cap is None else settings.cap


def _require_both_classes(rows: Rows, settings: Settings, pool: Pool) -> None:
    labels = np.concatenate(pool([np.unique(table[:, -1]) for table in rows.tables]))
    if labels.min() == labels.max():
        raise ValueError(f"{settings.titles.data}: the target has one class only")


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


def _worst_row_L(smoothness: list[Array], cap: float | None, settings: Settings, pool: Pool) -> float:
    largest = max(pool([each.max(initial=0) for each in smoothness]))
    if cap is not None:
        largest = min(largest, cap)
    return float(largest + settings.gamma)


def _mean_loss_L(lineup: Lineup, pool: Pool) -> float:
    """The paper's estimate. It describes the mean loss of the offline rows, and not each row's."""
    grams = []
    for features, count in zip(lineup.by_node(lineup.features), lineup.offline, strict=True):
        a = np.asfortranarray(features[:count])  # the order in memory sets the last digits, which a tuned step inherits
        grams.append(a.T @ a)
    gram = sum(pool(grams))
    count = sum(pool(lineup.offline.tolist()))
    settings = lineup.settings
    return float(settings.kind.bend * np.linalg.eigvalsh(gram)[-1] / count + settings.gamma)
