"""A regret bound straight from the dissipation inequality. It is not in the paper."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array, frozen
from ..curvature import Curvature
from ..methods import Method
from ..simulation import Run
from . import drift, gain, scope
from .scope import ENVELOPE


@dataclass(frozen=True, eq=False, repr=False)
class RegretCertificate(scope.Witnessed):
    """Reg^K <= e[1]' P e[1] + gain (C_{K,2} + D_{K,2} / (n L^2)) for all losses of the curvature class.

    e[1] = z[1] - z*[1] is the starting error, and `multiplier` weighs Lemma 1's form.
    """

    method: Method
    curvature: Curvature
    gain: float
    witness: Array
    multiplier: float

    def verify(self) -> bool:
        """Check the premises and the witness again."""
        plant = self._plant()
        if plant is None or not (self.gain > 0 and self.multiplier > 0):
            return False
        n = _modes(self.witness)
        return gain.holds(plant, plant.from_user(n * self.witness), n * self.multiplier, self.gain / plant.unit)

    def bound(self, run: Run) -> float:
        """An upper bound on the final regret of a run of this method."""
        return float(self.running_bound(run)[-1])

    def running_bound(self, run: Run) -> Array:
        """The bound on Reg^k for k = 1..K."""
        drift.require_covered(run, self.method, self.curvature)
        dx, dg = drift.move_sizes(run.problem)
        start = drift.squared_norms(drift.first_error(run), self.P)
        weight = run.problem.n * self.curvature.mean_L**2
        return np.asarray(start + self.gain * np.cumsum(dx**2 + dg**2 / weight))

    def __repr__(self) -> str:
        return f"RegretCertificate(gain={self.gain:.6g}, {self.method!r}{f'; {ENVELOPE}' * self.enveloped})"


def _modes(witness: Array) -> int:
    """A mode is analysed as a network of one node, whose inequality is n times its share of the whole."""
    return len(witness) if witness.ndim == 3 else 1


def certify_regret(method: Method, curvature: Curvature) -> RegretCertificate:
    """The least gain from the drift of the optimum to the regret that one quadratic storage proves.

    With e = z - z* and V(e) = e'Pe, every step obeys

        V(e+) - V(e) + (the step's regret) <= gain (|dx|^2 + |dg|^2 / (n L^2)),

    where dx is the optimum's move and dg that of the local gradients there. docs/regret.md has the
    proof. Raises NoCertificate if the method has no rate below 1.

    >>> import ggtlib as ggt
    >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
    >>> round(certify_regret(descent, ggt.Curvature(1, 1)).gain, 1)  # L / (2 (eta L)^2)
    2.0
    """
    plant = scope.plant_of(method, curvature)
    estimate = gain.least_gain(plant)
    if estimate is None or (found := gain.witness(plant, *estimate)) is None:
        raise scope.refusal("no regret gain", method, curvature, plant)
    P, n = plant.to_user(found[1]), _modes(found[1])
    return RegretCertificate(method, curvature, found[0] * plant.unit, frozen(P / n), estimate[1] / n)
