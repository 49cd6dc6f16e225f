"""Finding a witness for failing links. Nothing here is trusted: `MeanSquareLMI.contracts` has the last word.

For fixed edge weights the LMI is a Riccati equation. Its P then asks for edge weights of its own. So the search is
for a fixed point: weights that are at least those that their P asks for.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._bisection import bisect
from .. import riccati
from .lmi import MeanSquareLMI

PRECISION = 1e-4  # the share of 1 - rho to which a rate is found
PROBES = (1e-5, 0.03, 0.25, 1 - PRECISION)  # shares of the way from the mean's rate to 1; noise often costs nothing
LEAST_MARGIN = 1e-10  # as a share of the supply: states that nothing sees must outlast rounding too

SPARE = 5e-5  # the share by which the weights aim above what is asked, so that the search ends above the fixed point
SHORTFALL = 1e-9  # the share by which weights may fall short of what is asked, and still count as enough
MOST_TRIALS = 40  # giving up early can only loosen a rate
HISTORY = 6  # how many trials Anderson's extrapolation uses
COLLINEAR = 1e-9  # directions in which those trials differ by a smaller share are noise
BACKWARDS = 3  # an extrapolation that goes back by so many plain steps shows that the steps are growing
MOST_STRIKES = 2  # growing steps cost one strike, and an overshoot costs both
TINY = 1e-300  # keeps a weight of zero from dividing by zero


class Trial(NamedTuple):
    """Edge weights, and those that their P asked for; all packets in one flat array."""

    tried: Array
    asked: Array


class MeanSquareSearch:
    """Rates and witnesses for one LMI."""

    def __init__(self, lmi: MeanSquareLMI) -> None:
        self.lmi = lmi
        # Each search starts from the weights of the last rate that held. Later rates are lower, and need more.
        self._start = [np.zeros(packet.weights_shape) for packet in lmi.packets]

    def witness(self) -> riccati.Witness | None:
        """The least rate whose P passes the check, or None if there is none below 1."""
        estimate = self.least_rate()
        if estimate >= 1:
            return None
        return riccati.witness(self.lmi.plant, estimate, self.solve, self.lmi.contracts)

    def least_rate(self) -> float:
        """An estimate of the least feasible rate, or infinity. The rate of the mean alone is a floor."""
        floor = riccati.least_rate(self.lmi.plant)
        if floor >= 1:
            return np.inf
        infeasible = floor
        for share in PROBES:
            rho = floor + share * (1 - floor)
            if self._feasible(rho):
                return bisect(self._feasible, good=rho, bad=infeasible, close_enough=_resolved)
            infeasible = rho
        return np.inf

    def solve(self, rho: float, margin: float) -> Array | None:
        """A P for this rate, by Anderson's acceleration from below, or None if none was found."""
        weights = self._start
        history: list[Trial] = []
        strikes = 0
        for _ in range(MOST_TRIALS):
            P = self._storage(weights, rho, margin)
            if P is None:
                # Plain steps stay below the fixed point, so only an extrapolation may have overshot.
                strikes += MOST_STRIKES
                if len(history) < 2 or strikes > MOST_STRIKES:
                    return None
                weights = _shaped_like(weights, history[-1].asked)
                history = []
                continue

            asked = self.lmi.edge_weights(P)
            units = [_units(packet_weights) for packet_weights in asked]
            if all(map(_is_enough, weights, asked, units)):
                self._start = asked
                return P

            history = [*history, Trial(_flat(weights), (1 + SPARE) * _flat(asked))][-HISTORY:]
            plain_step, jump = _extrapolation(history, _flat(units))
            if plain_step.sum() > 0 and (jump + BACKWARDS * plain_step) @ plain_step < 0:
                strikes += 1  # there may be no fixed point ahead
                if strikes > MOST_STRIKES:
                    return None
                jump = plain_step
            weights = _shaped_like(weights, history[-1].asked + jump * _flat(units))
        return None

    def _feasible(self, rho: float) -> bool:
        return self.solve(rho, riccati.search_margin(rho)) is not None

    def _storage(self, weights: Sequence[Array], rho: float, margin: float) -> Array | None:
        """The P of the Riccati equation for fixed edge weights."""
        plant = self.lmi.plant
        errors, inputs = plant.B.shape
        e, w = slice(errors), slice(errors, None)
        supply = self.lmi.supply(weights)
        # Complete the square in w, which leaves a supply in e alone.
        try:
            whiten = np.linalg.inv(np.linalg.cholesky(np.eye(inputs) - supply[w, w]))
        except np.linalg.LinAlgError:
            return None
        B = plant.B @ whiten.T
        cross = whiten @ supply[w, e]
        H = supply[e, e] + cross.T @ cross
        H += max(margin, LEAST_MARGIN * abs(H).max()) * np.eye(errors)
        return riccati.storage((plant.A + B @ cross) / rho, B @ B.T, H / rho**2)


def _resolved(feasible: float, infeasible: float) -> bool:
    return feasible - infeasible <= PRECISION * (1 - feasible)


def _units(weights: Array) -> Array:
    """The size of each entry of a stack of positive semidefinite matrices, from their diagonals."""
    sizes = np.sqrt(abs(np.diagonal(weights, axis1=1, axis2=2)) + TINY)
    return np.asarray(sizes[:, :, None] * sizes[:, None, :])


def _is_enough(weights: Array, asked: Array, units: Array) -> bool:
    return bool(np.linalg.eigvalsh((weights - asked) / units).min() > -SHORTFALL)


def _extrapolation(history: Sequence[Trial], units: Array) -> tuple[Array, Array]:
    """In these units: the last trial's step from tried to asked, and Anderson's jump from there."""
    tried = np.array([trial.tried for trial in history]) / units
    asked = np.array([trial.asked for trial in history]) / units
    steps = asked - tried
    shares, *_ = np.linalg.lstsq(np.diff(steps, axis=0).T, steps[-1], rcond=COLLINEAR)
    return steps[-1], -shares @ np.diff(asked, axis=0)


def _flat(weights: Sequence[Array]) -> Array:
    return np.concatenate([packet_weights.ravel() for packet_weights in weights])


def _shaped_like(weights: Sequence[Array], flat: Array) -> list[Array]:
    ends = np.cumsum([packet_weights.size for packet_weights in weights])
    return [part.reshape(like.shape) for part, like in zip(np.split(flat, ends[:-1]), weights, strict=True)]
