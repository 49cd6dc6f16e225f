"""Assumption 1: the class of losses that a certificate covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, frozen, symmetric
from ._checks import finite


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Curvature:
    """The Hessian of every loss of node i lies between mu_i and L_i.

    Each is a number, has shape (n,), or holds symmetric matrices with shape (n, d, d). Single nodes may
    lack strong convexity as long as their sum has it.

    >>> Curvature([0, 2], 10)
    Curvature(mu=0..2, L=10)
    """

    mu: Array
    L: Array

    def __init__(self, mu: ArrayLike, L: ArrayLike) -> None:
        mu, L = finite("mu", mu), finite("L", L)
        for name, given in (("L", L), ("mu", mu)):
            if given.ndim not in (0, 1, 3) or (given.ndim == 3 and given.shape[1] != given.shape[2]):
                raise ValueError(f"{name} must be a number or have shape (n,) or (n, d, d), got shape {given.shape}")
        if mu.ndim and L.ndim and len(mu) != len(L):
            raise ValueError(f"mismatched shapes: mu is for {len(mu)} nodes and L for {len(L)}")
        mu, L = _between_matrices(mu, L) if L.ndim == 3 else _below_numbers(mu, L)
        object.__setattr__(self, "mu", frozen(mu))
        object.__setattr__(self, "L", frozen(L))

    @property
    def mean_L(self) -> float:
        """The smoothness of the global loss: the paper's L."""
        return float(self.largest.mean())

    @cached_property
    def largest(self) -> Array:
        """L as numbers: the largest eigenvalue of each matrix."""
        return np.linalg.eigvalsh(self.L)[:, -1] if self.L.ndim == 3 else self.L

    @property
    def d(self) -> int:
        """The size of the matrices M_i, or 1 for scalar curvature."""
        return int(self.mu.shape[1]) if self.mu.ndim == 3 else 1

    @property
    def equal(self) -> bool:
        """Whether all nodes have the same class."""
        return all(np.all(values == values[0]) for values in (self.mu, self.L) if values.ndim)

    def envelope(self) -> "Curvature | None":
        """One class for all nodes that contains each node's own, or None if that is not strongly convex."""
        if self.equal:
            return Curvature(self.mu[:1] if self.mu.ndim else self.mu, self.L[:1] if self.L.ndim == 3 else self.L.max())
        if self.L.ndim == 3:  # multiples of the mean, which keep the shape that a preconditioner relies on
            mean = (self.mu + self.L).mean(axis=0, keepdims=True)
            whiten = np.linalg.inv(np.linalg.cholesky(mean))
            low, high = (np.linalg.eigvalsh(whiten @ M @ whiten.mT) for M in (self.mu, self.L))
            return Curvature(low.min() * mean, high.max() * mean) if low.min() > 1e-12 * high.max() else None
        mu = np.linalg.eigvalsh(self.mu).min() if self.mu.ndim == 3 else self.mu.min()
        return Curvature(mu, self.L.max()) if mu > 1e-12 * self.L.max() else None

    def overlap(self) -> "Curvature | None":
        """One class that each node's own contains, or None if there is no such range of numbers."""
        if self.equal:
            return self
        mu = np.linalg.eigvalsh(self.mu).max() if self.mu.ndim == 3 else self.mu.max()
        L = np.linalg.eigvalsh(self.L).min() if self.L.ndim == 3 else self.L.min()
        return Curvature(mu, L) if mu <= L else None

    def per_node(self, n: int, d: int = 1) -> tuple[Array, Array]:
        """M_i with shape (n, d, d), and L_i with shape (n,)."""
        for given in (self.mu, self.L):
            if given.ndim and len(given) != n:
                raise ValueError(f"mismatched shapes: the curvature is for {len(given)} nodes, the network has {n}")
        if self.d not in (1, d):
            raise ValueError(f"mismatched shapes: the curvature has dimension {self.d}, the method {d}")
        M = self.mu if self.d > 1 else self.mu.reshape(-1, 1, 1) * np.eye(d)
        return np.broadcast_to(M, (n, d, d)), np.broadcast_to(self.largest, n)

    def matrices(self, n: int, d: int = 1) -> tuple[Array, Array]:
        """M_i and L_i, both with shape (n, d, d)."""
        M, L = self.per_node(n, d)
        return M, self.L if self.d > 1 and self.L.ndim == 3 else L[:, None, None] * np.eye(d)

    def spread(self, d: int) -> Array:
        """How strongly each of d coordinates is curved, as the root of its share of mean L."""
        return np.sqrt(self.L.mean(axis=0).diagonal() / self.mean_L) if self.d > 1 and self.L.ndim == 3 else np.ones(d)

    def __repr__(self) -> str:
        def span(values: Array) -> str:
            if values.ndim == 3:
                return f"{len(values)} matrices of size {self.d}"
            low, high = f"{values.min():.4g}", f"{values.max():.4g}"
            return low if low == high else f"{low}..{high}"

        return f"Curvature(mu={span(self.mu)}, L={span(self.L)})"


def _below_numbers(mu: Array, L: Array) -> tuple[Array, Array]:
    if L.min() <= 0:
        raise ValueError(f"L must be positive, got {L.min():g}")
    low = high = mu
    total = mu.mean()
    if mu.ndim == 3:
        if abs(mu - mu.mT).max() > 1e-9 * L.max():
            raise ValueError("the matrices in mu must be symmetric")
        mu = (mu + mu.mT) / 2
        low, high = np.linalg.eigvalsh(mu)[:, [0, -1]].T
        total = np.linalg.eigvalsh(mu.mean(axis=0))[0]
    if np.any(low < -1e-9 * L):
        raise ValueError(f"mu must be non-negative (positive semidefinite), got {low.min():g}")
    if np.any(high > L * (1 + 1e-9)):
        highs, limits = np.broadcast_arrays(np.atleast_1d(high), L)
        i = int(np.argmax(highs / limits))
        where = f" at node {i}" if len(highs) > 1 else ""
        raise ValueError(f"mu must not exceed L, but mu = {highs[i]:g} > L = {limits[i]:g}{where}")
    if total <= 1e-13 * L.mean():
        raise ValueError("the sum of the losses must be strongly convex, but the mean of mu is not positive")
    return mu, L


def _between_matrices(mu: Array, L: Array) -> tuple[Array, Array]:
    """Both as matrices. They are compared where the mean L is I, so that no coordinate's unit hides a fault."""
    if mu.ndim == 3 and mu.shape != L.shape:
        raise ValueError(f"mismatched shapes: mu has shape {mu.shape} and L {L.shape}")
    mu = np.broadcast_to(mu if mu.ndim == 3 else mu.reshape(-1, 1, 1) * np.eye(L.shape[1]), L.shape)
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(symmetric(L.mean(axis=0))))
    except np.linalg.LinAlgError:
        raise ValueError("the mean of the matrices in L must be positive definite") from None
    low, high = whiten @ mu @ whiten.T, whiten @ L @ whiten.T
    faults = {
        "the matrices in mu and L must be symmetric": (abs(low - low.mT) + abs(high - high.mT)).max(axis=(1, 2)),
        "mu must be non-negative (positive semidefinite)": -np.linalg.eigvalsh(low)[:, 0],
        "mu must not exceed L, so L - mu must be positive semidefinite": -np.linalg.eigvalsh(high - low)[:, 0],
    }
    for text, sizes in faults.items():
        if sizes.max() > 1e-9:
            raise ValueError(f"{text}, which fails at node {np.argmax(sizes > 1e-9)}")
    if np.linalg.eigvalsh(low.mean(axis=0))[0] <= 1e-13:
        raise ValueError("the sum of the losses must be strongly convex, but the mean of mu is not positive")
    return symmetric(mu), symmetric(L)
