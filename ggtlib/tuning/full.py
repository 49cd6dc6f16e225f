"""Steps for the full recursion: a global search on equal nodes, then a local one on the true class.

Its steps are (eta, a1, ..., a5), as in docs/beyond.md.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import ClassVar

import numpy as np

from .._arrays import Array
from ..analysis.limits import EXACT_SIZE
from ..changing import CYCLE, ChangingNetwork
from ..curvature import Curvature
from ..methods import Linear, Method, variant
from ..methods.base import Steps
from ..network import Network
from . import equal_nodes, oggt, ties
from .equal_nodes import USUAL, WIDE
from .evolution import FORBIDDEN, NO_BAR, NO_BETTER, Scored, lowest_point
from .objectives import RATE, Objective, Scorer
from .reduced_model import ReducedModel, worth_reducing
from .results import Candidate, CandidatesOf
from .threshold import beats, rate_below  # notebooks call full.rate_below

STEP_COUNT = 6
FIRST_MOVES = np.array([0.05, 0.06, 0.04, 0.1, 0.06, 0.04])  # of a local search, in the coordinates of `Search`
MOST_TRIALS = 1200
TRIALS_TIMES_SIZE = 15_000  # a trial costs the cube of the size, so large problems get fewer
ANY_ORDER_TRIALS = 480  # each is a small SDP, whatever the number of nodes

# a1..a5 of the variants with one step that the full recursion holds. It holds oGGT too.
WEIGHTS = {"d-nids": (1, 0, 0.5, 0, 0.5), "d-extra": (1, 0, 0.5, 0, 0)}

CLASS_BLENDS = (0, 0.5, 1)  # starts are for classes this far from the nodes' mean bounds to their extreme ones
LEAST_MU_DIVISOR = 100  # a node may have mu = 0, so the extreme mu is kept above the mean over this
CAUTIOUS_STEPS = (1, 0.1)  # eta L of D-NIDS, for when no other start has a rate

GOOD_DAY_ALLOWANCE = np.log(2)  # on perfect links, a method for failing ones must keep half of its 1 - rho

MODEL_TRIALS = 400  # on a reduced model, where they are cheap
CORRECTION_TRIALS = 120  # after each correction of that model
CORRECTION_REACH = 0.3  # of the first moves, since the optimum is then near

# For the bound and the regret, a point ends with the logit of the slack. Only the bound looks at it.
FIRST_SLACK = 0.1  # of a start that brings none
FIRST_MOVES_WITH_SLACK = np.append(2 * FIRST_MOVES, 0.3)
SCORE_COST = 2  # the budget counts a score of the regret as so many trials of the rate
CONDITIONED_SCORE_COST = 6  # and a score of the bound, which is an SDP, as so many


def trials(size: int) -> int:
    """How many candidates a local search can afford, for a size of nodes times d."""
    return min(MOST_TRIALS, TRIALS_TIMES_SIZE // size)


def trials_on(network: Network, curvature: Curvature) -> int:
    """As `trials`, for any kind of network, where each trial solves the whole LMI."""
    size = network.n * curvature.d
    if not isinstance(network, ChangingNetwork):
        return trials(size)
    if network.order == CYCLE:
        size_of_equal_cost = size * len(network.graphs) ** (1 / 3)  # a trial costs graphs times size^3
        return trials(round(size_of_equal_cost))
    return ANY_ORDER_TRIALS // curvature.d


def guide(network: Network) -> Network:
    """A fixed network whose best steps are first guesses for this one. They prove nothing."""
    return network.mean if isinstance(network, ChangingNetwork) else network


def inside(name: str, eta: Steps) -> Array:
    """The steps of d-nids, d-extra or oggt, as those of the full recursion with the same rate."""
    if name == "oggt":
        step, p, q, _ = oggt.Parameters.of(eta)
        return np.array([step, 1, p, 0, 1, q])
    return np.array([eta, *WEIGHTS[name]])


def starts(network: Network, M: Array, L: Array, seed: int, wide: bool = True) -> list[Array]:
    """The best steps for equal nodes, for classes from the mean of the bounds on the Hessians to their extremes.

    M and L have shape (nodes, d, d). `wide` searches the wide box of `equal_nodes` too.
    """
    mean_mu = np.linalg.eigvalsh(M.mean(axis=0))[0]
    mean_L = np.linalg.eigvalsh(L.mean(axis=0))[-1]
    least_mu = max(np.linalg.eigvalsh(M).min(), mean_mu / LEAST_MU_DIVISOR)
    largest_L = np.linalg.eigvalsh(L).max()
    mu_ratio = least_mu / mean_mu
    L_ratio = largest_L / mean_L
    if np.allclose([mu_ratio, L_ratio], 1):  # there is one class, so each box gets two tries
        boxes = [USUAL, USUAL, WIDE, WIDE] if wide else [USUAL, USUAL]
        return [equal_nodes.best_steps(network, mean_mu, mean_L, seed, boxes)]

    found = []
    for blend in CLASS_BLENDS:
        found.append(equal_nodes.best_steps(network, mean_mu * mu_ratio**blend, mean_L * L_ratio**blend, seed, [USUAL]))
    if wide:
        found.append(equal_nodes.best_steps(network, least_mu, largest_L, seed, [WIDE]))
    cautious = [inside("d-nids", step / largest_L) for step in CAUTIOUS_STEPS]
    return found + cautious


class Search:
    """The space of a local search, and the rates in it.

    A point is (log eta, a1..a5 times the largest eigenvalue of I - W), and may go on with other settings.
    `wrap` makes a method of the plain recursion and those settings. The subclasses in `cores` search other recursions.
    """

    name: ClassVar[str] = "full"
    moves: ClassVar[Array] = FIRST_MOVES  # one for each step

    def __init__(
        self, network: Network, curvature: Curvature, failure: float = 0, wrap: Callable[..., Method] | None = None
    ) -> None:
        self.network = network
        self.curvature = curvature
        self.failure = failure
        self.wrap = wrap

    @cached_property
    def largest_gap(self) -> float:
        """The largest eigenvalue of I - W, or a bound on those of all graphs."""
        if isinstance(self.network, ChangingNetwork) and self.network.n > 1:
            return float(2 * max(G.diagonal().max() for G in self.network.laplacians))
        return float(equal_nodes.gaps(guide(self.network))[-1])

    def first_steps(self, M: Array, L: Array, seed: int, wide: bool) -> list[Array]:
        """Guesses, for these bounds on the Hessians."""
        return starts(self.network, M, L, seed, wide)

    def point(self, steps: Steps | Array) -> Array:
        eta, *weights = np.ravel(steps)
        return np.append(np.log(eta), np.array(weights) * self.largest_gap)

    def steps(self, point: Array) -> tuple[float, ...]:
        """As they will be printed."""
        return tuple(equal_nodes.printed(self._unrounded_steps(point)).tolist())

    def _unrounded_steps(self, point: Array) -> Array:
        return np.append(np.exp(point[0]), point[1:STEP_COUNT] / self.largest_gap)

    def other_settings(self, point: Array) -> tuple[float, ...]:
        return tuple(equal_nodes.printed(point[len(self.moves) :]).tolist())

    def core(self, point: Array) -> Linear:
        return variant(self.name, self.network, self.steps(point))

    def method(self, point: Array) -> Method:
        core = self.core(point)
        return core if self.wrap is None else self.wrap(core, *self.other_settings(point))

    def rate(self, point: Array, bar: float, refine: bool = True) -> float:
        """As `rate_below`, but FORBIDDEN for a method that is only fast because links fail."""
        return self._rate_of(self.method(point), bar, refine)

    def is_faster(self, method: Method, bar: float) -> bool:
        """Whether any method's score is below the bar, in the sense of `rate`."""
        return bool(np.isfinite(self._rate_of(method, bar, refine=False)))

    def _rate_of(self, method: Method, bar: float, refine: bool) -> float:
        score = rate_below(method, self.curvature, bar, refine, self.failure)
        if self.failure and score < NO_BETTER and not beats(method, self.curvature, score + GOOD_DAY_ALLOWANCE):
            return FORBIDDEN
        return score

    def fastest(self, starts: Iterable[Array]) -> Scored:
        """The point of the fastest of these steps. If none has a rate, it is the first, with an infinite score."""
        points = [self.point(steps) for steps in starts]
        best = Scored(points[0], NO_BAR)
        for point in points:
            score = self.rate(point, best.score)
            if ties.is_lower(score, best.score):
                best = Scored(point, score)
        return best

    def faster(self, point: Array, trials: Iterable[int], seed: int) -> Scored:
        """The fastest point that a local search over the steps finds from this one."""
        return lowest_point(self.rate, point, self.moves, trials, seed)


def candidates(
    network: Network, curvature: Curvature, objective: Objective, seed: int, candidates_of: CandidatesOf
) -> list[Candidate]:
    """The best steps found for perfect links, and the tuned variants inside, so that it is never worse than those."""
    M, L = curvature.matrices(network.n, curvature.d)
    size = network.n * curvature.d
    envelope = curvature.envelope() if size > EXACT_SIZE else None  # the class that `certify` then takes
    if envelope is not None:
        M, L = envelope.matrices(1, curvature.d)
    first_steps = starts(network, M, L, seed)
    closed_form_applies = curvature.d == 1 and (curvature.equal or envelope is not None)
    if objective is RATE and closed_form_applies:
        return [Candidate(tuple(first_steps[0].tolist()))]

    rivals = _tuned_variants(candidates_of)
    search = Search(network, curvature)
    if objective is RATE:
        best = _least_rate(search, first_steps, rivals, trials(size), seed)
    else:
        budget = trials(1 if closed_form_applies else size)
        best = _least_score(search, objective, first_steps, rivals, budget, seed)
    return [best, *rivals]


def _tuned_variants(candidates_of: CandidatesOf) -> list[Candidate]:
    rivals = []
    for name in (*WEIGHTS, "oggt"):
        for eta, slack in candidates_of(name):
            rivals.append(Candidate(tuple(inside(name, eta).tolist()), slack))
    return rivals


def _least_rate(search: Search, first_steps: list[Array], rivals: list[Candidate], budget: int, seed: int) -> Candidate:
    start, score = search.fastest(first_steps)
    # A tuned variant sits in a corner that a local search seldom leaves, so it is only the second choice.
    if rivals and not np.isfinite(score):
        start = search.point(rivals[0].eta)
    if worth_reducing(search.core(start), search.curvature):
        best = _fastest_on_reduced_model(search, start, seed)
    else:
        best = search.faster(start, range(budget), seed).point
    return Candidate(search.steps(best))


def _fastest_on_reduced_model(search: Search, start: Array, seed: int) -> Array:
    first_method = search.core(start)
    model = ReducedModel(first_method, search.curvature)
    model.confirms(first_method)  # which it learns from

    def score(point: Array, bar: float) -> float:
        return model.rate(search.core(point))

    def improve(point: Array) -> Array:
        return lowest_point(score, point, CORRECTION_REACH * FIRST_MOVES, range(CORRECTION_TRIALS), seed).point

    best_of_model = lowest_point(score, start, FIRST_MOVES, range(MODEL_TRIALS), seed).point
    return model.settle(search.core, best_of_model, improve)


def _least_score(
    search: Search, objective: Objective, first_steps: list[Array], rivals: list[Candidate], budget: int, seed: int
) -> Candidate:
    """The best steps and slack for the bound or the regret, from the best of all starts."""
    scorer = Scorer(objective, search.curvature)

    def point_of(steps: Steps | Array, slack: float) -> Array:
        return np.append(search.point(steps), np.log(slack / (1 - slack)))

    def slack_of(point: Array) -> float:
        return float(1 / (1 + np.exp(-point[-1])))

    def score(point: Array, bar: float = NO_BAR) -> float:
        return scorer.score(search.core(point), slack_of(point))

    points = [point_of(rival.eta, rival.slack or FIRST_SLACK) for rival in rivals]
    points += [point_of(steps, FIRST_SLACK) for steps in first_steps]
    cost = CONDITIONED_SCORE_COST if objective.conditioned else SCORE_COST
    best = lowest_point(score, min(points, key=score), FIRST_MOVES_WITH_SLACK, range(budget // cost), seed).point
    return Candidate(search.steps(best), slack_of(best))
