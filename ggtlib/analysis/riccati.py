"""Theorem 1 as a Riccati equation. Nothing here is trusted: `Plant.contracts` has the last word."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from .._arrays import Array, symmetric
from .plant import Plant

Solver = Callable[[float, float], Array | None]  # from a rate and a margin to a P
TOLERANCE = 1e-6
SLOWEST = 1 - 1e-11  # rates closer to 1 drown in rounding
SMALL = 60  # up to this size numpy's overhead outweighs the work, so LAPACK is called directly


def storage(A: Array, G: Array, H: Array) -> Array | None:
    """The least P with P = H + A'P (I - G P)^-1 A, or None if there is none.

    For G = BB', e'Pe is the most that sum(e'He - |w|^2) can reach along e+ = A e + B w. Each pass
    doubles the horizon, and a failed Cholesky factorisation shows that the sum is unbounded.
    """
    eye = np.eye(A.shape[-1])
    with np.errstate(over="raise", invalid="raise"):
        try:
            for _ in range(60):
                T = _root(G, H, eye)
                TA, TG = T @ A, T @ G
                A, G, H = A @ (A + TG.mT @ TA), G + A @ (G + TG.mT @ TG) @ A.mT, H + TA.mT @ TA
                if np.vdot(A, A) < 1e-16:
                    return symmetric(H)
        except (np.linalg.LinAlgError, FloatingPointError):
            pass
    return None


def _root(G: Array, H: Array, eye: Array) -> Array:
    """T with T'T = (H^-1 - G)^-1. Raises LinAlgError unless that is positive definite."""
    if H.ndim == 3 or len(H) > SMALL:
        R = np.linalg.cholesky(H)
        return np.linalg.solve(np.linalg.cholesky(eye - R.mT @ G @ R), R.mT)
    R, singular = dpotrf(H, lower=True)
    S, unbounded = dpotrf(eye - R.T @ G @ R, lower=True)
    if singular or unbounded:
        raise np.linalg.LinAlgError
    T: Array = dtrtri(S, lower=True)[0] @ R.T
    return T


def solve(A: Array, B: Array, C: Array, rho: float, margin: float) -> Array | None:
    """A P that meets the LMI at rho with `margin` times the identity to spare."""
    supply = C.mT @ C
    margin = max(margin, 1e-14 * abs(supply).max())  # with less, rounding makes the sum indefinite
    return storage(A / rho, B @ B.mT, (supply + margin * np.eye(A.shape[-1])) / rho**2)


def resolution(rho: float) -> float:
    """How finely a rate is resolved: a slow rate needs its distance from 1 to be accurate too."""
    return max(min(TOLERANCE, 1e-4 * (1 - rho)), 1e-14)


def least_rate(plant: Plant, coarse: float = 1) -> float:
    """An estimate of the least feasible rate, to `coarse` times the resolution, or infinity if none lies below 1."""
    A, B, C = plant.reduced
    if A.ndim == 3 and len(A) > 30:
        # The extreme eigenvalues of W nearly always decide; one test shows whether they did.
        ends = [0, -2, -1]
        rho = _least_rate(A[ends], B[ends], C[ends], coarse)
        if rho >= 1 or solve(A, B, C, rho + resolution(rho) / 4, 1e-4 * resolution(rho)) is not None:
            return rho
    return _least_rate(A, B, C, coarse)


def _least_rate(A: Array, B: Array, C: Array, coarse: float) -> float:
    low = _floor(A, B, C)
    if low >= SLOWEST:
        return np.inf

    def feasible(rho: float) -> bool:
        return solve(A, B, C, rho, 1e-4 * resolution(rho)) is not None

    if feasible(low + resolution(low) / 4):
        return low
    high = 1 - (1 - low) * 1e-4
    if not feasible(high):
        return np.inf
    while high - low > coarse * resolution(high) / 2:
        middle = (low + high) / 2
        low, high = (low, middle) if feasible(middle) else (middle, high)
    return high


def _floor(A: Array, B: Array, C: Array) -> float:
    """A rate below which the LMI is infeasible; usually it is the least feasible one.

    The gain from w to C e must stay below 1 outside the circle of radius rho. On the real axis it
    equals 1 exactly at the real eigenvalues of [[A, BB'], [C'C, A']].
    """
    crossings = np.linalg.eigvals(np.block([[A, B @ B.mT], [C.mT @ C, A.mT]]))
    real = abs(crossings[abs(crossings.imag) < 1e-13].real)
    return float(max(real.max(initial=1e-4), abs(np.linalg.eigvals(A)).max()))


def witness(plant: Plant, estimate: float, solver: Solver | None = None) -> tuple[float, Array] | None:
    """The first rate just above the estimate whose P passes the check, and that P."""
    extra = resolution(estimate) / 2
    while (rho := estimate + extra) < 1:
        # A slow rate has a huge P, whose rounding needs a wide margin. Its price is a share of 1 - rho, not of 1.
        margins = [extra / 10, extra / 10 / (1 - estimate)] if estimate > 0.999 else [extra / 10]
        for margin in margins:
            if (P := witness_at(plant, rho, margin, extra / 3, solver)) is not None:
                return rho, P
        extra *= 3
    return None


def witness_at(
    plant: Plant, rho: float, margin: float, spare: float = 0.0, solver: Solver | None = None
) -> Array | None:
    """A checked P for rho. Solving for rho - spare leaves slack in proportion to P, which outlasts rounding."""
    # A wide margin conditions P well but costs rate, so try the widest first.
    for share in (1, 1e-2, 1e-4, 1e-6):
        P = (solver or partial(solve, plant.A, plant.B, plant.C))(rho - spare, margin * share)
        if P is not None and plant.contracts(P := fill(plant, P), rho):
            return P
    return None


def fill(plant: Plant, P: Array) -> Array:
    """Give P an ordinary size off ker F, where it is free."""
    return symmetric(P + np.trace(P, axis1=-2, axis2=-1)[..., None, None] / P.shape[-1] * plant.invariant)
