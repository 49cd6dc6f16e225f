"""A lower bound on every certifiable rate: actual losses of the class on which the method is slow."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from .._arrays import Array, matrix_root, symmetric
from ..curvature import Curvature
from ..methods import Method
from . import scope
from .plant import Plant

EIGEN_SIZE = 600  # the largest size at which unequal nodes get their own losses


@dataclass(frozen=True, eq=False)
class WorstCase:
    """On f_i^k(x) = x' hessians[k % period, i] x / 2, the error shrinks no faster than rho^k from some start."""

    rho: float
    hessians: Array  # (period, n, d, d)

    def __repr__(self) -> str:
        return f"WorstCase(rho={self.rho:.8g}, period={len(self.hessians)})"


def worst_case(method: Method, curvature: Curvature) -> WorstCase | None:
    """The slowest quadratic losses found, fixed or periodic. The search is seeded and local.

    None only for more than 600 unequal nodes that have no loss in common.

    >>> import ggtlib as ggt
    >>> worst_case(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.1), ggt.Curvature(1, 10))
    WorstCase(rho=0.9, period=1)
    """
    n, size = method.network.n, scope.size_of(method, curvature)
    if size > EIGEN_SIZE or (size > 40 and curvature.equal):
        shared = curvature.overlap()
        if shared is not None and (plant := scope.split_plant(method, shared)) is not None:
            rho, signs = max((_uniform(plant, signs) for signs in ([-1], [1], [-1, 1])), key=lambda case: case[0])
            return WorstCase(rho, _hessians(shared, n, plant.space.d, signs))
        if size > EIGEN_SIZE:
            return None
    plant = Plant.of(scope.recursion_of(method).space, curvature)
    d, rng = plant.space.d, np.random.default_rng(0)
    starts = [np.full((1, n), -1), np.full((1, n), 1)]
    if size <= scope.EXACT_SIZE:
        starts += [
            np.vstack(starts),
            *(rng.choice([-1, 1], (period, n)) for period in (1, 1, 2, 2, 3, 4, 5, 6, 8, 12) * (size <= 40)),
        ]
    passes = 8 if size <= scope.EXACT_SIZE else 1
    rho, signs = max(
        (_climb(plant, s[..., None, None] * np.eye(d), passes) for s in starts), key=lambda c: c[0] - 1e-12 * len(c[1])
    )
    return WorstCase(rho, _hessians(curvature, n, d, signs))


def _hessians(curvature: Curvature, n: int, d: int, signs: Array) -> Array:
    """(L + M)/2 + D^(1/2) S D^(1/2), which lies between M and L for every symmetric S of norm at most 1."""
    M, top = curvature.matrices(n, d)
    half = matrix_root((top - M) / 2)
    return np.asarray((top + M) / 2 + half @ signs @ half)


def _uniform(plant: Plant, signs: list[int]) -> tuple[float, Array]:
    cycle = reduce(np.matmul, [plant.A + sign * plant.B @ plant.C for sign in signs])
    rho = float(abs(np.linalg.eigvals(cycle)).max() ** (1 / len(signs)))
    return rho, np.reshape(signs, (-1, 1, 1, 1)) * np.eye(plant.space.d)


def _climb(plant: Plant, signs: Array, passes: int) -> tuple[float, Array]:
    """Move each node's Hessian to the extreme that raises the leading eigenvalue of one period."""
    from scipy.linalg import eig

    A, B, C = plant.reduced
    period, n, d, _ = signs.shape
    best = (-1.0, signs)
    for _ in range(passes):
        steps = A + B @ (signs @ C.reshape(n, d, -1)).reshape(period, n * d, -1)
        values, lefts, rights = eig(reduce(np.matmul, steps[::-1]), left=True)
        top = np.argmax(abs(values))
        if (rho := float(abs(values[top]) ** (1 / period))) <= best[0]:
            break
        best, forward, backward = (rho, signs), [rights[:, top]], [lefts[:, top].conj()]
        phase = np.conj(values[top] * (backward[0] @ forward[0]))
        for t in range(period - 1):
            forward.append(steps[t] @ forward[-1])
            backward.insert(0, backward[0] @ steps[-1 - t])
        pulls, pushes = (
            (np.array(backward) @ B).reshape(period, n, d, 1),
            (np.array(forward) @ C.T).reshape(period, n, 1, d),
        )
        slopes, axes = np.linalg.eigh(symmetric((phase * pulls * pushes).real))
        signs = (axes * np.where(slopes > 0, 1, -1)[..., None, :]) @ axes.mT
    return best
