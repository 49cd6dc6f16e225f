"""The search for oGGT's four etas: from the trackers that it contains, by Bayesian optimisation and a local polish."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from ..methods import Linear, variant
from ..methods.base import Steps
from ..network import Network
from . import minimisers
from .line_search import SLACK_RANGE
from .objectives import Scorer
from .results import Candidate, CandidatesOf

BAYESIAN_TRIALS = 24
STEP_REACH = 0.7  # in the logarithm: those trials lie within a factor of two of the trackers' largest step
SCALE_REACH = 1  # in the logarithm: how far the scale may leave the range of the trackers' scales
POLISH_REACH = 10  # in the logarithm: the polish is all but free to choose the step

FIRST_MOVES = np.array([0.05, 0.15, 0.15])  # of a local search, in the log of the step and in the two shares
FIRST_MOVES_CONDITIONED = np.append(FIRST_MOVES, [0.6, 0.8])  # and in the logs of the scale and the slack
POLISH_BUDGET = 300  # scores
POLISH_BUDGET_CONDITIONED = 130  # fewer, since each is an SDP
REPOLISH_BUDGET = 120  # for a polish that starts near the optimum, with half the first moves
REPOLISH_TOLERANCE = 1e-4


class Parameters(NamedTuple):
    """oGGT's etas, arranged by what they do. The rate depends on the first three, and cond(P) on the scale too.

    H2 = eta1 I + eta2 W = (step / scale) ((1 - p) I + p W)
    H5 = eta3 I + eta4 W = scale ((1 - q) I + q W)
    """

    step: float
    p: float  # the share of W in H2
    q: float  # the share of W in H5
    scale: float = 1.0  # of the state s

    @classmethod
    def of(cls, etas: Steps) -> "Parameters":
        eta1, eta2, eta3, eta4 = np.ravel(etas)
        scale = eta3 + eta4
        return cls(step=(eta1 + eta2) * scale, p=eta2 / (eta1 + eta2), q=eta4 / scale, scale=scale)

    @property
    def etas(self) -> tuple[float, ...]:
        step, p, q, scale = self
        return step / scale * (1 - p), step / scale * p, scale * (1 - q), scale * q


# The variants inside oGGT, from their one step.
TRACKERS: dict[str, Callable[[float], Parameters]] = {
    "d-ge": lambda eta: Parameters(eta, p=0, q=0),
    "d-atc-gt": lambda eta: Parameters(eta, p=1, q=1),
    "d-gt": lambda eta: Parameters(eta, p=1, q=0, scale=eta),
    "doo-gt": lambda eta: Parameters(eta, p=1, q=0),
}


def tuned_trackers(candidates_of: CandidatesOf, scale_matters: bool = False) -> list[Candidate]:
    """The optimum of each tracker, as oGGT's etas. DOO-GT is D-GT but for the scale."""
    names = [name for name in TRACKERS if scale_matters or name != "doo-gt"]
    trackers = []
    for name in names:
        for eta, slack in candidates_of(name):
            parameters = TRACKERS[name](np.ravel(eta).item())
            trackers.append(Candidate(parameters.etas, slack))
    return trackers


def candidates(network: Network, trackers: list[Candidate], scorer: Scorer, seed: int) -> list[Candidate]:
    """The best etas that are found from the `tuned_trackers`, and those too, so that oGGT is never worse."""
    objective = scorer.objective
    L = scorer.curvature.mean_L
    space = _ConditionedSpace(L) if objective.conditioned else _Space(L)

    def method(point: Array) -> Linear:
        return variant("oggt", network, space.candidate(point).eta)

    def score(point: Array) -> float:
        return scorer.score(method(point), space.candidate(point).slack)

    starts = np.array([space.point(tracker) for tracker in trackers])
    near = space.box(starts)
    explored = minimisers.bayesian(score, list(np.clip(starts, *near.T)), near, seed, BAYESIAN_TRIALS)

    wide = near.copy()
    wide[0] += (-POLISH_REACH, POLISH_REACH)
    polished = minimisers.polish(score, explored, wide, space.first_moves, objective.tolerance, space.budget)

    def polish_again(point: Array) -> Array:
        return minimisers.polish(score, point, wide, space.first_moves / 2, REPOLISH_TOLERANCE, REPOLISH_BUDGET)

    best = scorer.settle(method, polished, polish_again)
    return [*trackers, space.candidate(best)]


class _Space:
    """Where the search moves: a point is (log of the step times L, p, q)."""

    first_moves = FIRST_MOVES
    budget = POLISH_BUDGET

    def __init__(self, L: float) -> None:
        self.L = L

    def point(self, candidate: Candidate) -> list[float]:
        parameters = Parameters.of(candidate.eta)
        return [np.log(parameters.step * self.L), parameters.p, parameters.q]

    def candidate(self, point: Array) -> Candidate:
        log_step, p, q = point
        # H2 and H5 commute, so swapping the shares changes only the start. Fix their order.
        parameters = Parameters(np.exp(log_step) / self.L, p=max(p, q), q=min(p, q))
        return Candidate(parameters.etas)

    def box(self, starts: Array) -> Array:
        """The range of each coordinate, with shape (coordinates, 2), around points that are the rows of `starts`."""
        log_step = starts[:, 0].max()
        return np.array([(log_step - STEP_REACH, log_step + STEP_REACH), (0, 1), (0, 1)])


class _ConditionedSpace(_Space):
    """When cond(P) counts, a point goes on with (log of the scale, log of the slack)."""

    first_moves = FIRST_MOVES_CONDITIONED
    budget = POLISH_BUDGET_CONDITIONED

    def point(self, candidate: Candidate) -> list[float]:
        scale = Parameters.of(candidate.eta).scale
        return [*super().point(candidate), np.log(scale), np.log(candidate.slack)]

    def candidate(self, point: Array) -> Candidate:
        log_step, p, q, log_scale, log_slack = point
        parameters = Parameters(np.exp(log_step) / self.L, p, q, np.exp(log_scale))
        return Candidate(parameters.etas, float(np.exp(log_slack)))

    def box(self, starts: Array) -> Array:
        *_, log_scales, _ = starts.T
        scale_range = (log_scales.min() - SCALE_REACH, log_scales.max() + SCALE_REACH)
        return np.vstack([super().box(starts), scale_range, np.log(SLACK_RANGE)])
