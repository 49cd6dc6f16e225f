"""Theorem 1 without an SDP solver. With one multiplier its LMI is a bounded-real condition: a Riccati equation.

`least_rate` bisects for the rate, `witness` finds a P just above it, and both rest on `solve`. Nothing here is
trusted: `Plant.contracts` has the last word. Shapes are those of plant.py.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from .._arrays import Array, frozen, symmetric
from .._bisection import bisect
from .errors import require_finite
from .plant import Plant, System

Solver: TypeAlias = Callable[[float, float], Array | None]  # from a rate and a margin to a P, if there is one
Check = Callable[[Array, float], bool]  # whether a P proves a rate

# The rate
RESOLUTION = 1e-6  # what `certify` promises
GAP_RESOLUTION = 1e-4  # a slow rate is resolved to this share of 1 - rho, which is what its bounds depend on
FINEST_RESOLUTION = 1e-14  # some 100 floats near 1
FASTEST = 1e-4  # the equation divides by rho, so no search goes below this
SLOWEST = 1 - 1e-11  # rates closer to 1 drown in rounding
LEAST_GAP_SHARE = 1e-4  # of 1 - floor: a rate that is closer to 1 than this counts as none
SEARCH_MARGIN = 1e-4  # as a share of the resolution, so that the margin does not move the rate
REAL = 1e-13  # an imaginary part below this is rounding
MANY_BLOCKS = 30  # with more blocks it pays to bisect on a few of them
EXTREME_BLOCKS = [0, -2, -1]  # those of the least eigenvalue of W, the second largest, and 1

# The witness
SLOW = 0.999  # above this rate P is so large that its rounding can outweigh the usual margin
MARGIN_SHARES = (1, 1e-2, 1e-4, 1e-6)  # a wide margin conditions P well but costs rate, so the widest comes first

# The equation
LEAST_MARGIN = 1e-14  # as a share of the supply; with less, rounding makes their sum indefinite
MOST_DOUBLINGS = 60  # 2^60 steps outlast any rate that a float can tell from 1
DIED_OUT = 1e-16  # once |A|^2 is below this, later steps add only rounding to P
SMALL = 60  # up to this size numpy's overhead outweighs the work, so LAPACK is called directly


class Witness(NamedTuple):
    """A rate, and a P in the plant's units that has passed the check at that rate."""

    rho: float
    P: Array


class Stage(NamedTuple):
    """Some steps of the equation. The form P after them gives H + A'P (I - G P)^-1 A before them."""

    A: Array
    G: Array
    H: Array

    def is_finite(self) -> bool:
        return bool(np.isfinite(self).all())


def resolution(rho: float) -> float:
    """How finely a rate is resolved."""
    return max(min(RESOLUTION, GAP_RESOLUTION * (1 - rho)), FINEST_RESOLUTION)


def search_margin(rho: float) -> float:
    """The margin with which a search asks whether a rate is feasible."""
    return SEARCH_MARGIN * resolution(rho)


def least_rate(plant: Plant, coarse: float = 1) -> float:
    """An estimate of the least feasible rate below 1, to `coarse` times the resolution.

    If there is none, the result is the infimum of no rates, infinity, which any search takes as the worst.
    """
    system = plant.reduced
    if plant.is_split and len(plant.A) > MANY_BLOCKS:
        # The extreme eigenvalues of W nearly always decide; one test of all blocks shows whether they did.
        extremes = System(*(matrix[EXTREME_BLOCKS] for matrix in system))
        rho = _bisect_rate(extremes, coarse)
        if rho >= 1 or _feasible(system, _just_above(rho)):
            return rho
    return _bisect_rate(system, coarse)


def least_feasible(feasible: Callable[[float], bool], floor: float, coarse: float = 1) -> float:
    """As `least_rate`, for any test that fails below the floor."""

    def resolved(high: float, low: float) -> bool:
        return high - low <= coarse * resolution(high) / 2

    if floor >= SLOWEST:
        return np.inf
    if feasible(_just_above(floor)):
        return floor
    ceiling = 1 - (1 - floor) * LEAST_GAP_SHARE
    if not feasible(ceiling):
        return np.inf
    return bisect(feasible, good=ceiling, bad=floor, close_enough=resolved)


def _bisect_rate(system: System, coarse: float) -> float:
    return least_feasible(partial(_feasible, system), _floor(system), coarse)


def _feasible(system: System, rho: float) -> bool:
    return solve(*system, rho, search_margin(rho)) is not None


def _just_above(rho: float) -> float:
    return rho + resolution(rho) / 4


def _floor(system: System) -> float:
    """A rate below which the LMI is infeasible; usually it is the least feasible one.

    Outside the circle of radius rho there must be no pole, and the gain from w to C e must stay below 1. On the real
    axis that gain equals 1 exactly at the real eigenvalues of [[A, BB'], [C'C, A']].
    """
    A, B, C = system
    coupled = np.block([[A, B @ B.mT], [C.mT @ C, A.mT]])
    require_finite(coupled)
    eigenvalues = np.linalg.eigvals(coupled)
    crossings = eigenvalues[abs(eigenvalues.imag) < REAL].real
    poles = np.linalg.eigvals(A)
    return float(max(abs(crossings).max(initial=FASTEST), abs(poles).max(initial=0)))


def witness(plant: Plant, estimate: float, solver: Solver | None = None, check: Check | None = None) -> Witness | None:
    """The first rate above the estimate, in growing steps, whose P passes the check.

    An LMI with more terms than the plant's own brings its `solver` and its `check`.
    """
    for extra in extras_above(estimate):
        rho = estimate + extra
        # The margin and the spare rate are both paid for out of the extra, so each takes only a part of it.
        margin = extra / 10
        spare = extra / 3
        P = witness_at(plant, rho, margin, spare, solver, check)
        if P is None and estimate > SLOW:
            # Here a margin costs a share of 1 - rho, not of 1, so a far wider one can be afforded.
            P = witness_at(plant, rho, margin / (1 - estimate), spare, solver, check)
        if P is not None:
            return Witness(rho, P)
    return None


def extras_above(estimate: float) -> Iterator[float]:
    """What a witness may add to the estimate: ever more, for as long as the rate stays below 1."""
    extra = resolution(estimate) / 2
    while estimate + extra < 1:
        yield extra
        extra *= 3


def witness_at(
    plant: Plant,
    rho: float,
    margin: float,
    spare: float = 0.0,
    solver: Solver | None = None,
    check: Check | None = None,
) -> Array | None:
    """A checked P for rho. Solving for rho - spare leaves slack in proportion to P, which outlasts rounding."""
    if solver is None:
        solver = partial(solve, plant.A, plant.B, plant.C)
    if check is None:
        check = plant.contracts
    for share in MARGIN_SHARES:
        solution = solver(rho - spare, margin * share)
        if solution is None:
            continue
        P = fill_off_kernel(plant, solution)
        if check(P, rho):
            return P
    return None


def fill_off_kernel(plant: Plant, P: Array) -> Array:
    """Give P an ordinary size, its mean eigenvalue, off ker F, where it is free."""
    mean = np.trace(P, axis1=-2, axis2=-1) / P.shape[-1]
    return symmetric(P + mean[..., None, None] * plant.invariant)


def solve(A: Array, B: Array, C: Array, rho: float, margin: float) -> Array | None:
    """A P that meets the LMI at rho with `margin` times the identity to spare, or None if there is none."""
    return storage(*stage_at(A, B, C, rho, margin))


def stage_at(A: Array, B: Array, C: Array, rho: float, margin: float) -> Stage:
    """One step of the LMI at rho."""
    supply = C.mT @ C
    margin = max(margin, LEAST_MARGIN * abs(supply).max())
    strict_supply = supply + margin * np.eye(A.shape[-1])
    return Stage(A / rho, B @ B.mT, strict_supply / rho**2)


def storage(A: Array, G: Array, H: Array) -> Array | None:
    """The least P with P = H + A'P (I - G P)^-1 A, or None if there is none. All have shape (N, N).

    For G = BB', e'Pe is the most that sum(e'He - |w|^2) can reach along e+ = A e + B w. This is the doubling
    algorithm: each pass joins the stage for some horizon to itself, which doubles that horizon, and H grows to P.
    A failed Cholesky factorisation, or an overflow, shows that the sum is unbounded.
    """
    stage = Stage(A, G, H)
    try:
        # The results show an overflow. The flags do not: Apple's Accelerate sets them on harmless products.
        with np.errstate(all="ignore"):
            for _ in range(MOST_DOUBLINGS):
                stage = joined(stage, stage)
                size = np.vdot(stage.A, stage.A)
                if not math.isfinite(size):
                    return None
                if size < DIED_OUT:  # G and H only ever get terms added, so an overflow in them is still there
                    return symmetric(stage.H) if stage.is_finite() else None
    except np.linalg.LinAlgError:
        pass
    return None


def joined(first: Stage, second: Stage) -> Stage:
    """Two stages in a row, as one. Raises LinAlgError if w can gain without bound in them."""
    T = _root_after_worst_w(first.G, second.H, _identity(first.A.shape[-1]))
    TA = T @ first.A
    TG = T @ first.G
    return Stage(
        A=second.A @ (first.A + TG.mT @ TA),
        G=second.G + second.A @ (first.G + TG.mT @ TG) @ second.A.mT,
        H=first.H + TA.mT @ TA,
    )


@lru_cache(maxsize=2)
def _identity(size: int) -> Array:
    return frozen(np.eye(size))


def _root_after_worst_w(G: Array, H: Array, eye: Array) -> Array:
    """T with T'T = (H^-1 - G)^-1, the form H after the worst w. Raises LinAlgError unless it is positive definite.

    With H = RR' and I - R'GR = SS', it is T = S^-1 R'.
    """
    if H.ndim == 3 or len(H) > SMALL:
        try:
            R = np.linalg.cholesky(H)
        except np.linalg.LinAlgError:
            R = _root_despite_rounding(H, eye)
        S = np.linalg.cholesky(eye - R.mT @ G @ R)
        return np.linalg.solve(S, R.mT)
    R, singular = dpotrf(H, lower=True)
    if singular:
        R = _root_despite_rounding(H, eye)
    S, unbounded = dpotrf(eye - R.T @ G @ R, lower=True)
    if unbounded:
        raise np.linalg.LinAlgError
    S_inverse, _ = dtrtri(S, lower=True)
    T: Array = S_inverse @ R.T
    return T


def _root_despite_rounding(H: Array, eye: Array) -> Array:
    """H is a sum of squares. Where some state barely shows in it, a large H can still round to an indefinite one."""
    size = np.trace(H, axis1=-2, axis2=-1)[..., None, None]
    return np.asarray(np.linalg.cholesky(H + LEAST_MARGIN * size * eye))
