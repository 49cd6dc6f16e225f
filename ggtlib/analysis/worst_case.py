"""A lower bound on every certifiable rate: actual losses of the class on which the method is slow.

The losses are quadratics with the Hessians (L + M)/2 + D^(1/2) S D^(1/2), where D = (L - M)/2. Those lie between M
and L for every symmetric S of norm at most 1, and in the plant they mean w = S C e. The search tries only S with
the eigenvalues -1 and 1, which it calls signs: one for each node and each step of a period, (period, n, d, d).
"""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.linalg import eig

from .._arrays import Array, matrix_root, symmetric
from .._wording import lower_bound_text
from ..curvature import Curvature
from ..methods import Method
from . import limits
from .errors import refusing_overflow, require_finite
from .plant import Plant, System
from .plant_choice import split_plant

# Each try costs an eigendecomposition, so the search does less as the size grows.
THOROUGH_SIZE = 40  # up to here it also starts from random signs
EIGEN_SIZE = 600  # the largest size at which unequal nodes get their own losses
UNIFORM_SIGNS = ([-1], [1], [-1, 1])  # all nodes at M, all at L, and all alternating
RANDOM_PERIODS = (1, 1, 2, 2, 3, 4, 5, 6, 8, 12)  # one random start for each
MOST_PASSES = 8  # of one climb, which ends sooner once the rate stops rising
PERIOD_PENALTY = 1e-12  # of rates that differ by rounding, the one with the shortest period wins


@dataclass(frozen=True, eq=False)
class WorstCase:
    """On f_i^k(x) = x' hessians[k % period, i] x / 2, the error shrinks no faster than rho^k from some start.

    Attributes
    ----------
    rho : float
        The method's rate on these losses. It is above 1 if the method diverges on them.
    hessians : ndarray of shape (period, n, d, d)
        Each node's Hessian at each step of one period.
    """

    rho: float
    hessians: Array

    def __repr__(self) -> str:
        return f"WorstCase(rho={lower_bound_text(self.rho, 8)}, period={len(self.hessians)})"


class _Trial(NamedTuple):
    rho: float
    signs: Array


@refusing_overflow()
def worst_case(method: Method, curvature: Curvature) -> WorstCase | None:
    """The slowest quadratic losses found in a class, fixed or periodic. No analysis can prove a rate below theirs.

    The search is seeded and local, so slower losses may exist.

    Parameters
    ----------
    method : Method
        A linear method.
    curvature : Curvature
        The class of losses.

    Returns
    -------
    WorstCase or None
        The rate `.rho`, and the losses' `.hessians` of shape (period, n, d, d). None only above 600 nodes (times d
        with matrices), if they have no loss in common or the method does not split by the eigenvalues of W.

    Raises
    ------
    NoCertificate
        If the method is not linear, or its step is so large that numbers overflow.
    ValueError
        If the curvature does not fit the method, or the network is past the certificates' size limit.

    Examples
    --------
    >>> ggt.analysis.worst_case(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.1), ggt.Curvature(1 / 3, 10))
    WorstCase(rho=0.96666666, period=1)
    """
    size = limits.size_of(method, curvature)
    if size > EIGEN_SIZE:
        return _same_at_all_nodes(method, curvature)
    if size > THOROUGH_SIZE and curvature.equal:
        found = _same_at_all_nodes(method, curvature)
        if found is not None:
            return found
    return _node_by_node(method, curvature, size)


def _same_at_all_nodes(method: Method, curvature: Curvature) -> WorstCase | None:
    """The slowest of a few losses that all nodes share, for which the plant splits by the eigenvalues of W."""
    shared = curvature.overlap()
    if shared is None:
        return None
    plant = split_plant(method, shared)
    if plant is None:
        return None
    trials = [_uniform_trial(plant, signs) for signs in UNIFORM_SIGNS]
    slowest = max(trials, key=lambda trial: trial.rho)
    return WorstCase(slowest.rho, _hessians(shared, method.network.n, slowest.signs))


def _uniform_trial(plant: Plant, signs: list[int]) -> _Trial:
    cycle = reduce(np.matmul, [plant.A + sign * plant.B @ plant.C for sign in signs])
    require_finite(cycle)
    rho = float(abs(np.linalg.eigvals(cycle)).max() ** (1 / len(signs)))
    return _Trial(rho, np.reshape(signs, (-1, 1, 1, 1)) * np.eye(plant.space.d))


def _node_by_node(method: Method, curvature: Curvature, size: int) -> WorstCase:
    """The slowest losses that climbs from several starts reach."""
    n = method.network.n
    plant = Plant.of(limits.recursion_of(method).space, curvature)
    eye = np.eye(plant.space.d)
    passes = MOST_PASSES if size <= limits.EXACT_SIZE else 1
    trials = [_climb(plant.reduced, start[..., None, None] * eye, passes) for start in _starts(n, size)]
    slowest = max(trials, key=lambda trial: trial.rho - PERIOD_PENALTY * len(trial.signs))
    return WorstCase(slowest.rho, _hessians(curvature, n, slowest.signs))


def _starts(n: int, size: int) -> list[Array]:
    """Arrays of -1 and 1 with shape (period, n)."""
    flattest = np.full((1, n), -1)
    steepest = np.full((1, n), 1)
    if size > limits.EXACT_SIZE:
        return [flattest, steepest]
    starts = [flattest, steepest, np.vstack([flattest, steepest])]
    if size <= THOROUGH_SIZE:
        rng = np.random.default_rng(0)
        starts += [rng.choice([-1, 1], (period, n)) for period in RANDOM_PERIODS]
    return starts


def _climb(system: System, signs: Array, passes: int) -> _Trial:
    """Move each node's Hessian to the extreme that raises the leading eigenvalue of one period, while that helps."""
    A, B, C = system
    period, n, d, _ = signs.shape
    best = _Trial(-1.0, signs)  # any rate beats it
    for _ in range(passes):
        feedback = (signs @ C.reshape(n, d, -1)).reshape(period, n * d, -1)  # from e to w, at each step
        steps = A + B @ feedback
        cycle = reduce(np.matmul, steps[::-1])
        require_finite(cycle)
        values, lefts, rights = eig(cycle, left=True)
        top = np.argmax(abs(values))
        rho = float(abs(values[top]) ** (1 / period))
        if rho <= best.rho:
            break
        best = _Trial(rho, signs)
        slopes = _slopes(system, steps, values[top], lefts[:, top].conj(), rights[:, top], d)
        require_finite(slopes)
        signs = _matrix_sign(slopes)
    return best


def _slopes(system: System, steps: Array, value: complex, left: Array, right: Array, d: int) -> Array:
    """How the modulus of an eigenvalue of one period changes with each sign, up to a positive factor.

    `left` and `right` are its eigenvectors. The result has the shape of the signs.
    """
    period = len(steps)
    errors = [right]  # before each step
    adjoints = [left]  # after each step: what a change of the error there does to the eigenvalue
    for t in range(period - 1):
        errors.append(steps[t] @ errors[-1])
        adjoints.insert(0, adjoints[0] @ steps[-1 - t])

    effects_of_w = (np.array(adjoints) @ system.B).reshape(period, -1, d, 1)
    outputs = (np.array(errors) @ system.C.T).reshape(period, -1, 1, d)
    phase = np.conj(value * (left @ right))
    return symmetric((phase * effects_of_w * outputs).real)


def _matrix_sign(matrices: Array) -> Array:
    values, axes = np.linalg.eigh(matrices)
    return np.asarray((axes * np.where(values > 0, 1, -1)[..., None, :]) @ axes.mT)


def _hessians(curvature: Curvature, n: int, signs: Array) -> Array:
    M, L = curvature.matrices(n, signs.shape[-1])
    half = matrix_root((L - M) / 2)
    return np.asarray((L + M) / 2 + half @ signs @ half)
