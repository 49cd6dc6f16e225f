"""The witness with the least cond(P) at a given rate: the inner problem of Algorithm 3.

This needs a real SDP, which is posed on ker F. Its dimension is written r below.
"""

import numpy as np
from scipy.linalg import block_diag, eigh

from .._arrays import Array, symmetric
from .._old_searches import old_searches_in_use
from ..curvature import Curvature
from ..methods import Method
from . import riccati, sdp
from .errors import TooLarge
from .limits import recursion_of, size_of
from .plant import Plant, System
from .plant_choice import whole_plant

MAX_STATES = 75  # the SDP has states^2 / 2 variables, and its cost grows with their cube
GAP = 1e-4  # the relative duality gap, and so about the accuracy of cond(P)
START_MARGINS = (1e-2, 1e-9)  # a start deep inside is best, but a rate near the least one leaves no room for it
START_ROOM = 2  # the factor by which the start clears both bounds on P, so that it is strictly feasible
LEAST_RATIO = 1e-16  # an eigenvalue below this share of the largest is rounding, and may even be negative
MULTIPLIER_PRICE = 1e-9  # with mu = L the multiplier is unbounded; a tiny price keeps it finite
START_SHARES = (0, 1e-8, 1e-6, 1e-4, 1e-2, 1)  # the optimum is on the boundary; a trace of the start passes the check


def small_plant(method: Method, curvature: Curvature) -> Plant:
    """The whole plant, if it is small enough for the SDP."""
    states = size_of(method, curvature) * len(recursion_of(method).states)
    if states > MAX_STATES:
        raise TooLarge(
            f"the least cond(P) is limited to {MAX_STATES} states (over all nodes, times d with matrices), "
            f"and this problem has {states}; use the objective 'rate' or 'regret'"
        )
    return whole_plant(method, curvature)


def best_conditioned(plant: Plant, rho: float, gap: float = GAP) -> Array | None:
    """A checked P for multiplier 1 whose condition number in the user's units is least, or None if there is no P."""
    interior = _interior_witness(plant, rho)
    if interior is None:
        return None

    basis = _kernel_basis(plant)
    system = System(plant.A, plant.B, plant.C).restricted(basis)
    metric = (basis.T * plant.scale**2) @ basis  # (r, r): the user's squared norm
    start = basis.T @ interior @ basis
    P, multiplier = _least_spread(system, rho, metric, start, gap)

    for share in START_SHARES:
        blend = (1 - share) * P / multiplier + share * start
        candidate = _extended(plant, basis, metric, blend)
        if plant.contracts(candidate, rho):
            return candidate
    return interior


def _interior_witness(plant: Plant, rho: float) -> Array | None:
    for margin in START_MARGINS:
        P = riccati.witness_at(plant, rho, margin)
        if P is not None:
            return P
    return None


def _kernel_basis(plant: Plant) -> Array:
    """An orthonormal basis of ker F, (N, r), that is the same on every processor.

    The projector's eigenvectors are not. Many P have the least cond(P), and the basis decides where the SDP ends.
    """
    if old_searches_in_use():
        values, vectors = np.linalg.eigh(plant.kernel)
        return vectors[:, values > 0.5]  # a projector's eigenvalues are 0 and 1
    rank = round(np.trace(plant.kernel))
    any_vectors = np.random.default_rng(0).normal(size=(len(plant.kernel), rank))
    basis, _ = np.linalg.qr(plant.kernel @ any_vectors)
    basis, _ = np.linalg.qr(plant.kernel @ basis)  # again, since the first pass magnifies what rounding left outside
    return basis


def _least_spread(system: System, rho: float, metric: Array, start: Array, gap: float) -> tuple[Array, float]:
    """P and the multiplier for the least t with metric <= P <= t metric, from a witness for multiplier 1."""
    # The LMI is homogeneous in P and the multiplier, so both are stretched until P lies above the metric.
    ratios = eigh(metric, start, eigvals_only=True)
    stretch = START_ROOM * ratios[-1]
    t = START_ROOM * stretch / max(ratios[0], LEAST_RATIO * ratios[-1])

    price = 0.0 if system.B.any() else MULTIPLIER_PRICE * t / stretch
    first = sdp.Point(P=stretch * start, y=np.array([t, stretch]))
    best = sdp.minimise(np.array([1.0, price]), _constraints(system, rho, metric), first, gap)
    _, multiplier = best.y
    return best.P, multiplier


def _constraints(system: System, rho: float, metric: Array) -> list[sdp.Constraint]:
    """Theorem 1's LMI, P >= metric and P <= t metric, in the variables P and y = (t, multiplier)."""
    A, B, C = system
    size, inputs = B.shape

    # Forms in (e, w): rho^2 |e|_P^2 - |A e + B w|_P^2 + multiplier (|w|^2 - |C e|^2).
    now = sdp.Term(rho**2, np.eye(size, size + inputs))
    after = sdp.Term(-1.0, np.hstack([A, B]))
    sector = block_diag(-C.T @ C, np.eye(inputs))
    nothing = np.zeros_like(sector)
    contraction = sdp.Constraint(constant=nothing, terms=[now, after], scalars=np.stack([nothing, sector]))

    eye = np.eye(size)
    zero = np.zeros((size, size))
    from_below = sdp.Constraint(constant=-metric, terms=[sdp.Term(1.0, eye)], scalars=np.stack([zero, zero]))
    from_above = sdp.Constraint(constant=zero, terms=[sdp.Term(-1.0, eye)], scalars=np.stack([metric, zero]))
    return [contraction, from_below, from_above]


def _extended(plant: Plant, basis: Array, metric: Array, P: Array) -> Array:
    """Extend P from ker F to all states without widening its spectrum in the user's units."""
    user_norm = np.diag(plant.scale**2)
    coordinates = np.linalg.solve(metric, basis.T @ user_norm)  # of the nearest point of ker F, in that norm
    remainder = np.eye(len(basis)) - basis @ coordinates
    typical = np.trace(P) / np.trace(metric)  # lies within P's spectrum
    return symmetric(coordinates.T @ P @ coordinates + typical * remainder.T @ user_norm @ remainder)


def condition_number(P: Array) -> float:
    """cond(P), accurate even where the units of the loss give P's blocks very different sizes.

    The least eigenvalue would drown in rounding, so it comes from the inverse, which is taken on a unit diagonal.
    """
    root = np.sqrt(np.diagonal(P, axis1=-2, axis2=-1))
    scale = root[..., None] * root[..., None, :]
    inverse = np.linalg.inv(P / scale) / scale
    return float(np.linalg.eigvalsh(P).max() * np.linalg.eigvalsh(inverse).max())
