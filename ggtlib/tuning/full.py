"""Steps for the full recursion: a global search on equal nodes, then a local one on the true class."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..analysis import riccati
from ..analysis.lossy import Noisy
from ..analysis.scope import EXACT_SIZE, plant_of
from ..curvature import Curvature
from ..methods import Linear, Method, variant
from ..methods.base import Steps
from ..network import Network
from . import equal_nodes
from .equal_nodes import USUAL, WIDE
from .evolution import climb
from .objectives import OBJECTIVES
from .reduced import Reduced

Candidates: TypeAlias = Sequence[tuple[Steps, float]]
SIZES = np.array([0.05, 0.06, 0.04, 0.1, 0.06, 0.04])  # of the first moves of a local search
SLOWEST = 20.0  # the score -log(1 - rho) of the slowest rate that is searched


def inside(name: str, eta: Steps) -> Array:
    """A variant's steps as those of the full recursion with the same rate."""
    if name != "oggt":
        return np.array([eta, 1, 0, 0.5, 0, 0.5 * (name == "d-nids")])
    e1, e2, e3, e4 = np.ravel(eta)
    return np.array([(e1 + e2) * (e3 + e4), 1, e2 / (e1 + e2), 0, 1, e4 / (e3 + e4)])


def rate_below(method: Method, curvature: Curvature, bar: float, refine: bool = True, link_failure: float = 0) -> float:
    """-log(1 - rho), roughly, if it is below the bar. Most trials are not, and cost one Riccati equation."""
    solve: riccati.Solver
    if link_failure:
        solve = Noisy.failing(method, curvature, link_failure).solve
    else:
        solve = partial(riccati.solve, *plant_of(method, curvature).reduced)

    def holds(score: float) -> bool:
        return solve(rho := -np.expm1(-score), 1e-4 * riccati.resolution(rho)) is not None

    if not holds(high := min(bar, SLOWEST) - 1e-5):
        return np.inf
    if not refine:
        return high
    gain = 1e-3 if bar < SLOWEST else SLOWEST
    while gain < high and holds(high - gain):
        high, gain = high - gain, 4 * gain
    low = max(high - gain, 0)
    for _ in range(3 if bar < SLOWEST else 12):
        low, high = (low, middle) if holds(middle := (low + high) / 2) else (middle, high)
    return high


def trials(size: int) -> int:
    """How many candidates a local search can afford: each costs the cube of nodes times d."""
    return min(1200, 15_000 // size)


def starts(network: Network, M: Array, L: Array, seed: int, wide: bool = True) -> list[Array]:
    """The best steps for equal nodes, from the mean of these bounds on the Hessians to their extremes."""
    low, high = np.linalg.eigvalsh(M.mean(axis=0))[0], np.linalg.eigvalsh(L.mean(axis=0))[-1]
    least, most = max(np.linalg.eigvalsh(M).min(), low / 100), np.linalg.eigvalsh(L).max()
    if np.allclose([least / low, most / high], 1):
        return [equal_nodes.best_steps(network, low, high, seed, [USUAL, USUAL] + [WIDE, WIDE] * wide)]
    classes = [(low * (least / low) ** t, high * (most / high) ** t) for t in (0, 0.5, 1)]
    found = [equal_nodes.best_steps(network, *each, seed, [USUAL]) for each in classes]
    found += [equal_nodes.best_steps(network, least, most, seed, [WIDE])] if wide else []
    return [*found, inside("d-nids", 1 / most), inside("d-nids", 0.1 / most)]


class Search:
    """Points are (log eta, a1..a5 times the largest eigenvalue of I - W), and then whatever `build` takes too."""

    def __init__(
        self, network: Network, curvature: Curvature, build: Callable[..., Linear], failure: float = 0
    ) -> None:
        self.failure = failure
        self.curvature, self.build, self.top = curvature, build, equal_nodes.gaps(network)[-1]

    def point(self, steps: Array) -> Array:
        return np.array([np.log(steps[0]), *steps[1:] * self.top])

    def steps(self, point: Array) -> tuple[float, ...]:
        return tuple(equal_nodes.printed(np.array([np.exp(point[0]), *point[1:6] / self.top, *point[6:]])).tolist())

    def method(self, point: Array) -> Linear:
        return self.build(*self.steps(point))

    def rate(self, point: Array, bar: float, refine: bool = True) -> float:
        """NaN for a method that is only fast because links fail: it would diverge on a good day."""
        score = rate_below(method := self.method(point), self.curvature, bar, refine, self.failure)
        if self.failure and score < np.inf and rate_below(method, self.curvature, score + np.log(2), False) == np.inf:
            return np.nan
        return score

    def fastest(self, starts: Iterable[Array]) -> tuple[Array, float]:
        points = [*map(self.point, starts)]
        best, score = points[0], np.inf
        for point in points:
            if (value := self.rate(point, score)) < score:
                best, score = point, value
        return best, score


def candidates(
    network: Network, curvature: Curvature, objective: str, seed: int, known: Callable[[str], Candidates]
) -> Candidates:
    """(steps, slack) to be proved. `known` tunes a variant for the same objective, which is then never better."""
    size = curvature.per_node(network.n, curvature.d)[1].size * curvature.d  # checks the shapes
    enveloped = size > EXACT_SIZE and curvature.envelope()
    found = starts(network, *(enveloped or curvature).matrices(1 if enveloped else network.n, curvature.d), seed)
    equal = (curvature.equal or enveloped) and curvature.d == 1
    if objective == "rate" and equal:
        return [(tuple(found[0].tolist()), 0.0)]
    rivals = [(inside(name, eta), slack) for name in ("d-nids", "d-extra", "oggt") for eta, slack in known(name)]
    search = Search(network, curvature, lambda *steps: variant("full", network, steps[:6]))
    if objective == "rate":
        # A tuned variant sits in a corner that a local search seldom leaves, so it is only the second choice.
        start, first = search.fastest(found)
        start = start if first < np.inf or not rivals else search.point(rivals[0][0])
        model, slack = Reduced(search.method(start), curvature), 0.0

        def improve(point: Array, count: int = 120, reach: float = 0.3) -> Array:
            return climb(lambda p, _: model.score(search.method(p)), point, reach * SIZES, range(count), seed)[-1][0]

        if model.exact:
            point = climb(search.rate, start, SIZES, range(trials(size)), seed)[-1][0]
        else:
            model.confirms(search.method(start))
            point = model.settle(search.method, improve(start, 400, 1), improve)
    else:
        goal = OBJECTIVES[objective]

        def score(point: Array, bar: float = 0) -> float:
            return goal.score(search.method(point), curvature, 1 / (1 + np.exp(-point[6])))

        # The last coordinate is the logit of the slack, which only the objective "bound" looks at.
        given = [(steps, slack or 0.1) for steps, slack in [*rivals, *((steps, 0) for steps in found)]]
        start = min((np.append(search.point(steps), np.log(s / (1 - s))) for steps, s in given), key=score)
        count = (trials(1 if equal else size) // 2) // (3 if goal.conditioned else 1)
        point = climb(score, start, np.append(2 * SIZES, 0.3), range(count), seed)[-1][0]
        slack = float(1 / (1 + np.exp(-point[6])))
    return [(search.steps(point)[:6], slack), *((tuple(steps.tolist()), slack) for steps, slack in rivals)]
