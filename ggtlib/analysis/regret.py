"""A regret bound straight from the dissipation inequality. It is not in the paper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, frozen
from .._checks import finite
from ..curvature import Curvature
from ..methods import Method
from ..simulation import Run
from . import drift, gain, scope
from .plant import Plant
from .scope import ENVELOPE


@dataclass(frozen=True, eq=False, repr=False)
class RegretCertificate(scope.Witnessed):
    """Reg^K <= V[1] + gain sum(|r|^2 + weight |dg|^2 / (n L^2)) for all losses of the curvature class.

    r is the optimum's move less what `drift` predicts from the last two, and dg the move of the gradients there.
    V is P's form in the error z - z*, followed by those two moves unless `drift` is (0, 0). `multiplier` weighs
    Lemma 1's form. With matrices in L, r has the norm of their mean over `mean_L`, and dg that of its inverse.
    """

    method: Method
    curvature: Curvature
    gain: float
    witness: Array
    multiplier: float
    drift: tuple[float, float] = (0.0, 0.0)
    weight: float = 1.0

    def verify(self) -> bool:
        """Check the premises and the witness again."""
        plant = (scope.split_plant if self.witness.ndim == 3 else scope.whole_plant)(self.method, self.curvature)
        if plant is None or not all(0 < each < np.inf for each in (self.gain, self.multiplier, self.weight)):
            return False
        system = gain.Drifting.around(plant, self.curvature).predicting(*self.drift).charging(self.weight)
        n, unit = _modes(self.witness), _unit(plant, self.curvature)
        return system.A.shape == self.witness.shape and gain.holds(
            system, system.from_user(n * self.witness), n * self.multiplier, self.gain / unit
        )

    @cached_property
    def P(self) -> Array:
        """The witness by state, then node, then coordinate. With a drift, the last two moves follow."""
        if self.witness.ndim == 2 or not any(self.drift):
            return super().P
        n, states = len(self.witness), len(scope.recursion_of(self.method).states)
        d = self.witness.shape[-1] // (states + 2)
        errors = RegretCertificate(self.method, self.curvature, 1, self.witness[:, : -2 * d, : -2 * d], 1).P
        # The optimum moves only in the last mode, where the nodes agree.
        last = np.kron(self.witness[-1], np.eye(wide := len(errors) // (states * n * d)))
        d *= wide
        cross = np.repeat(last[: -2 * d, -2 * d :].reshape(states, 1, d, -1), n, axis=1).reshape(len(errors), -1)
        return frozen(np.block([[errors, cross], [cross.T, n * last[-2 * d :, -2 * d :]]]))

    def bound(self, run: Run) -> float:
        """An upper bound on the final regret of a run of this method."""
        return float(self.running_bound(run)[-1])

    def running_bound(self, run: Run) -> Array:
        """The bound on Reg^k for k = 1..K. Each uses the losses up to step k only."""
        drift.require_covered(run, self.method, self.curvature)
        curvature, problem, (c1, c2) = self.curvature, run.problem, self.drift
        N = curvature.L.mean(axis=0) / curvature.mean_L if gain.shaped(curvature) else np.eye(1)
        dx, pulls, inverse = np.zeros((problem.steps + 2, problem.d)), np.zeros(problem.steps), np.linalg.inv(N)
        for k, (move, dg) in enumerate(drift.moves(problem)):
            dx[k + 2], pulls[k] = move, np.vdot(dg.reshape(-1, len(N)) @ inverse, dg)
        r = dx[2:] - c1 * dx[1:-1] - c2 * dx[:-2]
        charges = drift.squared_norms(r[..., None], N)
        error = drift.first_error(run)
        if any(self.drift):
            start = self._opening(error, r[1:3], N)[np.minimum(np.arange(len(r)), 2)]
            charges[:3] = 0
        else:
            start = drift.squared_norms(error, self.P)
        weight = self.weight / (problem.n * curvature.mean_L**2)
        return np.asarray(start + self.gain * np.cumsum(charges + weight * pulls))

    def _opening(self, error: Array, r: Array, metric: Array) -> Array:
        """V[1] plus the charges for none, one and both of r[2] and r[3], given here as if no move came before.

        The two moves before the run never happened, so any will do: each sum takes those that make it least.
        """
        (c1, c2), P = self.drift, self.P
        rows = len(P) * r.shape[1] // (error.size + 2 * r.shape[1])  # of one move, in the layout of P
        error, eye = error.reshape(len(P) - 2 * rows, -1), np.eye(rows)
        metric = self.gain * np.kron(np.eye(rows // len(metric)), metric)
        # Each term is the form of a matrix in (fixed + picks @ earlier).
        first = P, np.pad(error, [(0, 2 * rows), (0, 0)]), np.eye(len(P), 2 * rows, 2 * rows - len(P))
        predicted = [-np.kron(c, eye) for c in ([c1, c2], [c2, 0])]
        terms = [first, *((metric, now.reshape(rows, -1), predicted[k]) for k, now in enumerate(r))]
        sums = []
        for count in range(1, len(terms) + 1):
            form = sum(picks.T @ M @ picks for M, _, picks in terms[:count])
            earlier = -np.linalg.solve(form, sum(picks.T @ M @ fixed for M, fixed, picks in terms[:count]))
            sums.append(sum(drift.squared_norms(fixed + picks @ earlier, M) for M, fixed, picks in terms[:count]))
        return np.array(sums)

    def __repr__(self) -> str:
        smooth = "drift=({:.6g}, {:.6g}), ".format(*self.drift) * any(self.drift)
        return f"RegretCertificate(gain={self.gain:.6g}, {smooth}{self.method!r}{f'; {ENVELOPE}' * self.enveloped})"


def _modes(witness: Array) -> int:
    """A mode is analysed as a network of one node, whose inequality is n times its share of the whole."""
    return len(witness) if witness.ndim == 3 else 1


def _unit(plant: Plant, curvature: Curvature) -> float:
    """The unit of the gain. A cost with the mean matrix is exact even where the plant is that of an envelope."""
    return curvature.mean_L if gain.shaped(curvature) else plant.unit


def _stable(drift: ArrayLike | None) -> tuple[float, float]:
    pair = finite("drift", (0, 0) if drift is None else drift)
    if pair.shape != (2,):
        raise ValueError(f"drift must be a pair (c1, c2), got shape {pair.shape}")
    c1, c2 = map(float, pair)
    if not (c2 > -1 and abs(c1) + c2 < 1):
        raise ValueError(
            f"drift must be a stable pair, with c2 > -1 and |c1| + c2 < 1, got ({c1:g}, {c2:g}); "
            "for a sinusoid that turns by w per step, take (1.9 cos w, -0.9025)"
        )
    return c1, c2


def certify_regret(method: Method, curvature: Curvature, drift: ArrayLike | None = None) -> RegretCertificate:
    """The least gain from the drift of the optimum to the regret that one quadratic storage V proves.

    With drift = (c1, c2), only r[k] = dx[k] - c1 dx[k-1] - c2 dx[k-2] is charged, where dx is the optimum's move.
    Every step then obeys

        V+ - V + (the step's regret) <= gain (|r|^2 + weight |dg|^2 / (n L^2)),

    where dg is the move of the local gradients at the optimum. The bound holds for every run, and is far lower
    for one that the pair predicts: (1.9 cos w, -0.9025) suits a sinusoid that turns by w per step. Without a pair,
    r = dx and the weight is 1. docs/regret.md has the proof. Raises NoCertificate if there is no rate below 1.

    >>> import ggtlib as ggt
    >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
    >>> round(certify_regret(descent, ggt.Curvature(1, 1)).gain, 1)  # L / (2 (eta L)^2)
    2.0
    """
    pair, plant = _stable(drift), scope.plant_of(method, curvature)
    plain, stiff = gain.Drifting.around(plant, curvature), any(pair) or gain.shaped(curvature)
    weight = gain.fair_weight(plain, *pair)
    estimate = gain.least_gain(system := plain.predicting(*pair).charging(weight))
    if estimate is None or (found := gain.witness(system, *estimate, spare=stiff)) is None:
        raise scope.refusal("no regret gain" + f" with drift={pair}" * any(pair), method, curvature, plant)
    P, n = system.to_user(found[1]), _modes(found[1])
    least = found[0] * _unit(plant, curvature)
    return RegretCertificate(method, curvature, least, frozen(P / n), estimate[1] / n, pair, weight)
