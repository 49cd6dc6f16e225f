"""The witness with the least cond(P) at a given rate: the inner problem of Algorithm 3."""

import numpy as np
from scipy.linalg import eigh

from .._arrays import Array
from ..curvature import Curvature
from ..methods import Method
from . import riccati, scope, sdp
from .plant import Plant

MAX_STATES = 75  # the SDP has states^2 / 2 variables, and its cost grows with their cube


def small(method: Method, curvature: Curvature) -> Plant:
    if (states := scope.size_of(method, curvature) * len(scope.recursion_of(method).states)) > MAX_STATES:
        raise scope.TooLarge(
            f"the least cond(P) is limited to {MAX_STATES} states (over all nodes, times d with matrices), "
            f"and this problem has {states}; use the objective 'rate' or 'regret'"
        )
    return scope.whole_plant(method, curvature)


def best_conditioned(plant: Plant, rho: float, gap: float = 1e-4) -> Array | None:
    """A checked P for multiplier 1 whose condition number in the user's units is least."""
    inner = riccati.witness_at(plant, rho, 1e-2)
    if inner is None:
        inner = riccati.witness_at(plant, rho, 1e-9)
    if inner is None:
        return None
    values, vectors = np.linalg.eigh(plant.kernel)
    N = vectors[:, values > 0.5]
    A, B, C = N.T @ plant.A @ N, N.T @ plant.B, plant.C @ N
    metric = (N.T * plant.scale**2) @ N  # the user's squared norm
    size, inputs = B.shape

    # metric <= P <= t metric, and the LMI with a free multiplier; the variables are (t, multiplier).
    start = N.T @ inner @ N
    ratios = eigh(metric, start, eigvals_only=True)
    stretch = 2 * ratios[-1]
    t = 2 * stretch / max(ratios[0], 1e-16 * ratios[-1])
    sector = np.block([[-C.T @ C, np.zeros((size, inputs))], [np.zeros((inputs, size)), np.eye(inputs)]])
    # With mu = L the multiplier is unbounded; a tiny price keeps it finite.
    price = 1e-9 * t / stretch if not B.any() else 0.0
    eye, zero = np.eye(size), np.zeros((size, size))
    terms = [(rho**2, np.eye(size, size + inputs)), (-1.0, np.hstack([A, B]))]
    constraints = [
        sdp.Constraint(0 * sector, terms, np.stack([0 * sector, sector])),
        sdp.Constraint(-metric, [(1.0, eye)], np.stack([zero, zero])),
        sdp.Constraint(zero, [(-1.0, eye)], np.stack([metric, zero])),
    ]
    point = sdp.minimise(np.array([1.0, price]), constraints, stretch * start, np.array([t, stretch]), gap)
    P, (_, multiplier) = sdp.unpack(point, size)

    # The optimum lies on the boundary; a trace of the interior start makes the check pass.
    for share in (0, 1e-8, 1e-6, 1e-4, 1e-2, 1):
        candidate = _extend(plant, N, metric, (1 - share) * P / multiplier + share * start)
        if plant.contracts(candidate, rho):
            return candidate
    return inner


def _extend(plant: Plant, N: Array, metric: Array, P: Array) -> Array:
    """Extend P from ker F to all states without widening its spectrum in the user's units."""
    user = np.diag(plant.scale**2)
    coordinates = np.linalg.solve(metric, N.T @ user)
    rest = np.eye(len(N)) - N @ coordinates
    full = coordinates.T @ P @ coordinates + np.trace(P) / np.trace(metric) * rest.T @ user @ rest
    result: Array = (full + full.T) / 2
    return result


def condition_number(P: Array) -> float:
    """Accurate even where the units of the loss give P's blocks very different sizes."""
    root = np.sqrt(np.diagonal(P, axis1=-2, axis2=-1))
    scale = root[..., None] * root[..., None, :]
    return float(np.linalg.eigvalsh(P).max() * np.linalg.eigvalsh(np.linalg.inv(P / scale) / scale).max())
