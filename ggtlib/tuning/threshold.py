"""Whether a method beats the best rate so far. That takes one Riccati equation, where finding its rate takes many."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._bisection import bisect
from ..analysis import riccati
from ..analysis.changing import lmi_of
from ..analysis.lossy import MeanSquareLMI, MeanSquareSearch
from ..analysis.plant_choice import plant_of
from ..curvature import Curvature
from ..methods import Method
from ..methods.changing import Changing
from .evolution import NO_BETTER

# All of these are scores, -log(1 - rho), or differences between scores.
SLOWEST = 20.0  # the slowest rate that is searched
LEAST_GAIN = 1e-5  # a method must beat the bar by this much, so that a tie does not count
FIRST_STRIDE = 1e-3  # a method that beats the bar seldom beats it by much

STRIDE_GROWTH = 4
HALVINGS_OF_STRIDE = 3
HALVINGS_WITHOUT_BAR = 12  # of the whole range, from 0 to SLOWEST


def rate_below(method: Method, curvature: Curvature, bar: float, refine: bool = True, link_failure: float = 0) -> float:
    """The score -log(1 - rho), roughly, if it is below the bar, and otherwise NO_BETTER.

    Without `refine`, any method that beats the bar gets a score just below it.
    """
    feasible = _test_of_rate(method, curvature, link_failure)

    def holds(score: float) -> bool:
        return feasible(-np.expm1(-score))

    just_below = min(bar, SLOWEST) - LEAST_GAIN
    if not holds(just_below):
        return NO_BETTER
    if not refine:
        return just_below
    if bar < SLOWEST:
        return _least_score_near(holds, just_below)
    return bisect(holds, good=just_below, bad=0.0, halvings=HALVINGS_WITHOUT_BAR)


def beats(method: Method, curvature: Curvature, bar: float) -> bool:
    """Whether the score on perfect links is below the bar."""
    return rate_below(method, curvature, bar, refine=False) < NO_BETTER


def _test_of_rate(method: Method, curvature: Curvature, link_failure: float) -> Callable[[float], bool]:
    if isinstance(method, Changing):
        return lmi_of(method, curvature).feasible
    solve: riccati.Solver
    if link_failure:
        solve = MeanSquareSearch(MeanSquareLMI(method, curvature, link_failure)).solve
    else:
        solve = partial(riccati.solve, *plant_of(method, curvature).reduced)
    return lambda rho: solve(rho, riccati.search_margin(rho)) is not None


def _least_score_near(holds: Callable[[float], bool], score: float) -> float:
    """Go down from a score that holds in ever longer strides, and bisect the one that fails."""
    stride = FIRST_STRIDE
    while stride < score and holds(score - stride):
        score -= stride
        stride *= STRIDE_GROWTH
    return bisect(holds, good=score, bad=max(score - stride, 0.0), halvings=HALVINGS_OF_STRIDE)
