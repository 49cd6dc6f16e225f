"""The objectives by name: the paper's two, and beyond it the gain of `certify_regret`."""

import numpy as np

from ..analysis import certify, certify_regret
from ..analysis.plant_choice import plant_of
from ..analysis.regret.drifting_plant import Drifting
from ..analysis.regret.gain import least_gain
from ..curvature import Curvature
from ..methods import Method
from .objectives import BOUND, RATE, Objective, Proof


def _regret_score(method: Method, curvature: Curvature, slack: float) -> float:
    plant = plant_of(method, curvature, sketch=True)
    estimate = least_gain(Drifting.around(plant, curvature))
    if estimate is None:
        return np.inf
    gain, *_ = estimate
    return float(np.log(gain))


def _prove_regret(method: Method, curvature: Curvature, slack: float) -> Proof:
    return Proof(certify_regret(method, curvature).gain, certify(method, curvature))


REGRET = Objective(_regret_score, _prove_regret, tolerance=1e-3, decimals=6)
OBJECTIVES = {"rate": RATE, "bound": BOUND, "regret": REGRET}
