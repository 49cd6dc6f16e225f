"""Algorithm 3: the one step size that minimises a certified quantity.

The paper walks along a fine grid of steps below 2/L, and bisects on rho at each. Here the bisection is inside the
score, and the walk is three cheaper moves: find the largest step that has a certificate, scan a coarse grid below it,
and refine the best point of that grid. A `step` in this file is eta L, which has no unit.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from .._arrays import Array
from ..methods import Linear
from . import minimisers
from .minimisers import Bracket
from .objectives import RATE, Scorer
from .results import Candidate

RAGGED_SCORE = -np.log(1e-8)  # within 1e-8 of 1, rounding makes rates too ragged to search

# For the paper's bound, the step and the slack of rho are polished together, by their logarithms.
FIRST_SLACK = 0.03  # the best rho is usually just above the least one
SLACK_RANGE = (1e-4, 0.95)  # but not always
ROOM_BELOW = 4  # another slack may want a step this many times below the grid's bracket
FIRST_MOVES = np.array([-0.06, 0.8])  # the step moves down, away from the edge
POLISH_BUDGET = 36  # scores, each of which is an SDP


def candidates(build: Callable[..., Linear], scorer: Scorer) -> list[Candidate]:
    """The best step for the method `build(eta)`, or nothing if no step has a certificate."""
    best = _search(build, scorer)
    if best is None and scorer.make_exact():  # an estimate cannot say that no step works
        best = _search(build, scorer)
    if best is None:
        return []

    def method(candidate: Candidate) -> Linear:
        return build(candidate.eta)

    def search_again(last: Candidate) -> Candidate:
        return _search(build, scorer) or last

    return [scorer.settle(method, best, search_again)]


def _search(build: Callable[[float], Linear], scorer: Scorer) -> Candidate | None:
    """Find the edge, scan below it, and refine."""
    objective = scorer.objective
    L = scorer.curvature.mean_L

    @cache
    def rate(step: float) -> float:
        return scorer.rate(build(step / L))

    def score(step: float, slack: float = FIRST_SLACK) -> float:
        return rate(step) if objective is RATE else scorer.score(build(step / L), slack)

    edge = _largest_certified_step(rate)
    if edge is None:
        return None
    bracket = minimisers.scan(score, edge)
    if objective.conditioned:
        step, slack = _refine_with_slack(score, bracket, edge, objective.tolerance)
        return Candidate(step / L, slack)
    step = minimisers.golden(score, bracket, objective.tolerance)
    return Candidate(step / L)


def _largest_certified_step(rate: Callable[[float], float]) -> float | None:
    """Steps whose rates are ragged count only as a last resort."""
    edge = minimisers.feasible_edge(lambda step: rate(step) < RAGGED_SCORE)
    if edge is None:
        return minimisers.feasible_edge(lambda step: rate(step) < np.inf)
    return edge


def _refine_with_slack(
    score: Callable[[float, float], float], bracket: Bracket, edge: float, tolerance: float
) -> tuple[float, float]:
    """The best step and slack, from the best step of the grid."""

    def score_of_logs(point: Array) -> float:
        step, slack = np.exp(point)
        return score(step, slack)

    step_range = (bracket.low / ROOM_BELOW, minimisers.PAST_EDGE * edge)
    box = np.log([step_range, SLACK_RANGE])
    start = np.log([bracket.best, FIRST_SLACK])
    log_step, log_slack = minimisers.polish(score_of_logs, start, box, FIRST_MOVES, tolerance, POLISH_BUDGET)
    return float(np.exp(log_step)), float(np.exp(log_slack))
