"""What Algorithm 3 can minimise. Scores steer the search; only `prove` returns a result."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..analysis import Certificate, certify, certify_regret, condition, gain, least_condition, riccati
from ..analysis.scope import plant_of
from ..curvature import Curvature
from ..methods import Method


@dataclass(frozen=True)
class Objective:
    # Both take (method, curvature, slack). The score is logarithmic, and infinite without a certificate.
    score: Callable[[Method, Curvature, float], float]
    prove: Callable[[Method, Curvature, float], tuple[float, Certificate]]
    tolerance: float
    # Whether rho and the scale of s are free too, as they are when cond(P) counts.
    conditioned: bool = False


def rate_score(method: Method, curvature: Curvature, slack: float = 0) -> float:
    return score_of(riccati.least_rate(plant_of(method, curvature, sketch=True)))


def score_of(rho: float) -> float:
    return float(-np.log1p(-rho)) if rho < 1 else np.inf


def _prove_rate(method: Method, curvature: Curvature, slack: float) -> tuple[float, Certificate]:
    certificate = certify(method, curvature)
    return certificate.rho, certificate


def _bound(rho: float, cond: float) -> float:
    return rho**2 * cond / (1 - rho) ** 2


def _bound_score(method: Method, curvature: Curvature, slack: float) -> float:
    plant = condition.small(method, curvature)
    if (least := riccati.least_rate(plant)) >= 1:
        return np.inf
    rho = least + slack * (1 - least)
    P = condition.best_conditioned(plant, rho, gap=1e-3)
    return np.inf if P is None else float(np.log(_bound(rho, condition.condition_number(plant.to_user(P)))))


def _prove_bound(method: Method, curvature: Curvature, slack: float) -> tuple[float, Certificate]:
    least = certify(method, curvature).rho
    certificate = least_condition(method, curvature, least + slack * (1 - least))
    return _bound(certificate.rho, certificate.cond), certificate


def _regret_score(method: Method, curvature: Curvature, slack: float) -> float:
    estimate = gain.least_gain(gain.Drifting.around(plant_of(method, curvature, sketch=True), curvature))
    return np.inf if estimate is None else float(np.log(estimate[0]))


def _prove_regret(method: Method, curvature: Curvature, slack: float) -> tuple[float, Certificate]:
    return certify_regret(method, curvature).gain, certify(method, curvature)


OBJECTIVES = {
    "rate": Objective(rate_score, _prove_rate, 1e-5),
    "bound": Objective(_bound_score, _prove_bound, 3e-3, conditioned=True),
    "regret": Objective(_regret_score, _prove_regret, 1e-3),
}
