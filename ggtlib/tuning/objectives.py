"""What Algorithm 3 can minimise. Scores steer a search; only `prove` returns a result.

A score is the logarithm of what is minimised, and infinite for a method that has no certificate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ..analysis import Certificate, certify, condition, least_condition, riccati
from ..analysis.plant_choice import plant_of
from ..curvature import Curvature
from ..methods import Method
from . import ties

Point = TypeVar("Point")

SCORE_GAP = 1e-3  # the duality gap at which the SDP for cond(P) stops, when its result only steers a search


class Proof(NamedTuple):
    value: float
    certificate: Certificate


@dataclass(frozen=True)
class Objective:
    """Both functions take a method, a curvature and a slack, which only a `conditioned` objective looks at.

    The slack is the share of the way from the least rate to 1 at which rho is taken. It buys a smaller cond(P).
    """

    score: Callable[[Method, Curvature, float], float]
    prove: Callable[[Method, Curvature, float], Proof]
    tolerance: float  # a search stops at this relative change
    conditioned: bool = False  # whether cond(P) counts, so that the slack and the scale of s are searched too
    decimals: int = ties.DECIMALS  # to which processors agree on a score. An iterative solver leaves fewer


def score_of(rho: float) -> float:
    """-log(1 - rho), which tells slow rates apart."""
    return float(-np.log1p(-rho)) if rho < 1 else np.inf


def rate_score(method: Method, curvature: Curvature, slack: float = 0) -> float:
    return score_of(riccati.least_rate(plant_of(method, curvature, sketch=True)))


def _prove_rate(method: Method, curvature: Curvature, slack: float) -> Proof:
    certificate = certify(method, curvature)
    return Proof(certificate.rho, certificate)


def _bound(rho: float, cond: float) -> float:
    """The constant C of Algorithm 3."""
    return rho**2 * cond / (1 - rho) ** 2


def _slackened(least_rate: float, slack: float) -> float:
    return least_rate + slack * (1 - least_rate)


def _bound_score(method: Method, curvature: Curvature, slack: float) -> float:
    plant = condition.small_plant(method, curvature)
    least_rate = riccati.least_rate(plant)
    if least_rate >= 1:
        return np.inf
    rho = _slackened(least_rate, slack)
    P = condition.best_conditioned(plant, rho, gap=SCORE_GAP)
    if P is None:
        return np.inf
    cond = condition.condition_number(plant.to_user(P))
    return float(np.log(_bound(rho, cond)))


def _prove_bound(method: Method, curvature: Curvature, slack: float) -> Proof:
    least_rate = certify(method, curvature).rho
    certificate = least_condition(method, curvature, _slackened(least_rate, slack))
    return Proof(_bound(certificate.rho, certificate.cond), certificate)


RATE = Objective(rate_score, _prove_rate, tolerance=1e-5)
BOUND = Objective(_bound_score, _prove_bound, tolerance=3e-3, conditioned=True, decimals=5)


class Scorer:
    """How a search sees an objective on one class of losses. Scores that differ only by rounding come out equal.

    A subclass may estimate the scores.
    """

    def __init__(self, objective: Objective, curvature: Curvature) -> None:
        self.objective = objective
        self.curvature = curvature

    def score(self, method: Method, slack: float = 0.0) -> float:
        return ties.rounded(self.objective.score(method, self.curvature, slack), self.objective.decimals)

    def rate(self, method: Method) -> float:
        """The score of the rate, whatever the objective: the cheapest test of whether there is a certificate."""
        return ties.rounded(rate_score(method, self.curvature))

    def make_exact(self) -> bool:
        """Stop estimating. Returns whether that changes the scores."""
        return False

    def settle(self, build: Callable[[Point], Method], point: Point, improve: Callable[[Point], Point]) -> Point:
        """The optimum, given the point that is best by `score`. Only estimates need to `improve` on it."""
        return point
