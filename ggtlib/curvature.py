"""Assumption 1: the class of losses that a certificate covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, frozen, symmetric
from ._checks import finite

# All three are shares of L, so that units play no part.
SLACK = 1e-9  # computed bounds may miss symmetry and 0 <= mu <= L by rounding
LEAST_MEAN_MU = 1e-13  # a mean mu below this cannot be told from zero
LEAST_ENVELOPE_MU = 1e-12  # above LEAST_MEAN_MU, so that an envelope is itself a valid class


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Curvature:
    """A class of losses: the Hessian of every loss of node i lies between mu_i and L_i.

    Single nodes may lack strong convexity as long as their sum has it.

    Parameters
    ----------
    mu : float, or array_like of shape (n,) or (n, d, d)
        The lower bound: one number for all nodes, a number for each, or a symmetric matrix M_i for each.
    L : float, or array_like of shape (n,) or (n, d, d)
        The upper bound, likewise. If it holds matrices, `mu` is turned into matrices too.

    Attributes
    ----------
    mu, L : ndarray
        Read-only copies of the bounds.

    Raises
    ------
    ValueError
        If the shapes do not fit, a matrix is not symmetric, 0 <= mu_i <= L_i fails, or the mean of mu is not positive.

    Examples
    --------
    >>> curvature = ggt.Curvature(mu=[0, 2], L=[4, 16])
    >>> curvature
    Curvature(mu=0..2, L=4..16)
    >>> curvature.mean_L
    10.0
    """

    mu: Array
    L: Array

    def __init__(self, mu: ArrayLike, L: ArrayLike) -> None:
        mu = finite("mu", mu)
        L = finite("L", L)
        _require_shapes(mu, L)
        if _holds_matrices(L):
            mu = _as_matrices_like(mu, L)
            _require_ordered_matrices(mu, L)
            L = symmetric(L)
        else:
            _require_ordered_below_numbers(mu, L)
        if _holds_matrices(mu):
            mu = symmetric(mu)
        object.__setattr__(self, "mu", frozen(mu))  # the class is frozen
        object.__setattr__(self, "L", frozen(L))

    @property
    def mean_L(self) -> float:
        """The smoothness of the global loss: the paper's L."""
        return float(self.largest.mean())

    @cached_property
    def largest(self) -> Array:
        """L as numbers: the largest eigenvalue of each matrix."""
        return np.linalg.eigvalsh(self.L)[:, -1] if _holds_matrices(self.L) else self.L

    @property
    def d(self) -> int:
        """The size of the matrices M_i, or 1 for scalar curvature."""
        return int(self.mu.shape[1]) if _holds_matrices(self.mu) else 1

    @property
    def equal(self) -> bool:
        """Whether all nodes have the same class."""
        return all(np.all(bound == bound[0]) for bound in (self.mu, self.L) if _is_per_node(bound))

    def envelope(self) -> "Curvature | None":
        """One class for all nodes that contains each node's own, or None if that is not strongly convex."""
        if self.equal:
            mu = self.mu[:1] if _is_per_node(self.mu) else self.mu
            L = self.L[:1] if _holds_matrices(self.L) else self.L.max()
            return Curvature(mu, L)
        if _holds_matrices(self.L):
            return self._matrix_envelope()
        lowest = _eigenvalues(self.mu).min()
        highest = self.L.max()
        return Curvature(lowest, highest) if lowest > LEAST_ENVELOPE_MU * highest else None

    def _matrix_envelope(self) -> "Curvature | None":
        """Two multiples of the mean matrix, which keep the shape that a preconditioner relies on."""
        mean = (self.mu + self.L).mean(axis=0, keepdims=True)
        whiten = np.linalg.inv(np.linalg.cholesky(mean))
        lowest = np.linalg.eigvalsh(whiten @ self.mu @ whiten.mT).min()
        highest = np.linalg.eigvalsh(whiten @ self.L @ whiten.mT).max()
        return Curvature(lowest * mean, highest * mean) if lowest > LEAST_ENVELOPE_MU * highest else None

    def overlap(self) -> "Curvature | None":
        """One class that each node's own contains, or None if there is no such range of numbers."""
        if self.equal:
            return self
        mu = _eigenvalues(self.mu).max()
        L = _eigenvalues(self.L).min()
        return Curvature(mu, L) if mu <= L else None

    def per_node(self, n: int, d: int = 1) -> tuple[Array, Array]:
        """M_i with shape (n, d, d), and L_i with shape (n,)."""
        for bound in (self.mu, self.L):
            if _is_per_node(bound) and len(bound) != n:
                raise ValueError(f"mismatched shapes: the curvature is for {len(bound)} nodes, the network has {n}")
        if self.d not in (1, d):
            raise ValueError(f"mismatched shapes: the curvature has dimension {self.d}, the method {d}")
        M = self.mu if self.d > 1 else _times_identity(self.mu, d)
        return np.broadcast_to(M, (n, d, d)), np.broadcast_to(self.largest, n)

    def matrices(self, n: int, d: int = 1) -> tuple[Array, Array]:
        """M_i and L_i, both with shape (n, d, d)."""
        M, L = self.per_node(n, d)
        if self._L_has_directions:
            return M, self.L
        return M, _times_identity(L, d)

    def spread(self, d: int) -> Array:
        """How strongly each of d coordinates is curved, as the root of its share of mean L."""
        if self._L_has_directions:
            return np.asarray(np.sqrt(self.L.mean(axis=0).diagonal() / self.mean_L))
        return np.ones(d)

    @property
    def _L_has_directions(self) -> bool:
        """Matrices of size 1 are numbers, and serve any d."""
        return _holds_matrices(self.L) and self.d > 1

    def __repr__(self) -> str:
        return f"Curvature(mu={_span_text(self.mu)}, L={_span_text(self.L)})"


def _is_per_node(bound: Array) -> bool:
    return bound.ndim > 0


def _holds_matrices(bound: Array) -> bool:
    return bound.ndim == 3


def _eigenvalues(bound: Array) -> Array:
    """Those of each matrix, or else the numbers themselves."""
    return np.linalg.eigvalsh(bound) if _holds_matrices(bound) else bound


def _times_identity(numbers: Array, d: int) -> Array:
    """A d x d matrix for each number."""
    return np.asarray(numbers.reshape(-1, 1, 1) * np.eye(d))


def _span_text(bound: Array) -> str:
    if _holds_matrices(bound):
        return f"{len(bound)} matrices of size {bound.shape[1]}"
    low = f"{bound.min():.4g}"
    high = f"{bound.max():.4g}"
    return low if low == high else f"{low}..{high}"


def _require_shapes(mu: Array, L: Array) -> None:
    for name, bound in (("L", L), ("mu", mu)):
        is_square = _holds_matrices(bound) and bound.shape[1] == bound.shape[2]
        if bound.ndim > 1 and not is_square:
            raise ValueError(f"{name} must be a number or have shape (n,) or (n, d, d), got shape {bound.shape}")
    if _is_per_node(mu) and _is_per_node(L) and len(mu) != len(L):
        raise ValueError(f"mismatched shapes: mu is for {len(mu)} nodes and L for {len(L)}")
    if _holds_matrices(mu) and _holds_matrices(L) and mu.shape != L.shape:
        raise ValueError(f"mismatched shapes: mu has shape {mu.shape} and L {L.shape}")


def _as_matrices_like(mu: Array, L: Array) -> Array:
    matrices = mu if _holds_matrices(mu) else _times_identity(mu, L.shape[1])
    return np.broadcast_to(matrices, L.shape)


def _require_ordered_below_numbers(mu: Array, L: Array) -> None:
    """0 <= mu <= L with a positive mean, for an L of numbers."""
    if L.min() <= 0:
        raise ValueError(f"L must be positive, got {L.min():g}")
    if _holds_matrices(mu):
        if abs(mu - mu.mT).max() > SLACK * L.max():
            raise ValueError("the matrices in mu must be symmetric")
        M = symmetric(mu)
        eigenvalues = np.linalg.eigvalsh(M)
        low = eigenvalues[:, 0]
        high = eigenvalues[:, -1]
        mean_mu = np.linalg.eigvalsh(M.mean(axis=0))[0]
    else:
        low = high = mu
        mean_mu = mu.mean()
    if np.any(low < -SLACK * L):
        raise ValueError(f"mu must be non-negative (positive semidefinite), got {low.min():g}")
    if np.any(high > L * (1 + SLACK)):
        highs, limits = np.broadcast_arrays(np.atleast_1d(high), L)
        worst = int(np.argmax(highs / limits))
        where = f" at node {worst}" if len(highs) > 1 else ""
        raise ValueError(f"mu must not exceed L, but mu = {highs[worst]:g} > L = {limits[worst]:g}{where}")
    _require_strongly_convex(mean_mu, L.mean())


def _require_ordered_matrices(mu: Array, L: Array) -> None:
    """The same for matrices. They are compared where the mean L is I, so that no coordinate's unit hides a fault."""
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(symmetric(L.mean(axis=0))))
    except np.linalg.LinAlgError:
        raise ValueError("the mean of the matrices in L must be positive definite") from None
    low = whiten @ mu @ whiten.T
    high = whiten @ L @ whiten.T
    asymmetry = abs(low - low.mT) + abs(high - high.mT)
    faults_by_node = {
        "the matrices in mu and L must be symmetric": asymmetry.max(axis=(1, 2)),
        "mu must be non-negative (positive semidefinite)": -np.linalg.eigvalsh(low)[:, 0],
        "mu must not exceed L, so L - mu must be positive semidefinite": -np.linalg.eigvalsh(high - low)[:, 0],
    }
    for rule, faults in faults_by_node.items():
        if faults.max() > SLACK:
            raise ValueError(f"{rule}, which fails at node {np.argmax(faults > SLACK)}")
    _require_strongly_convex(np.linalg.eigvalsh(low.mean(axis=0))[0], mean_L=1.0)


def _require_strongly_convex(mean_mu: float, mean_L: float) -> None:
    if mean_mu <= LEAST_MEAN_MU * mean_L:
        raise ValueError("the sum of the losses must be strongly convex, but the mean of mu is not positive")
