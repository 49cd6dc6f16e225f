"""Assumption 1: the class of losses that a certificate covers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, finite, frozen


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Curvature:
    """Every loss of node i is L_i-smooth and mu_i-strongly convex, or M_i-convex.

    `L` is a number or has shape (n,). `mu` is a number, has shape (n,), or holds the matrices M_i
    with shape (n, d, d). Single nodes may lack strong convexity as long as their sum has it.

    >>> Curvature([0, 2], 10)
    Curvature(mu=0..2, L=10)
    """

    mu: Array
    L: Array

    def __init__(self, mu: ArrayLike, L: ArrayLike) -> None:
        mu, L = finite("mu", mu), finite("L", L)
        if L.ndim > 1:
            raise ValueError(f"L must be a number or have shape (n,), got shape {L.shape}")
        if mu.ndim not in (0, 1, 3) or (mu.ndim == 3 and mu.shape[1] != mu.shape[2]):
            raise ValueError(f"mu must be a number or have shape (n,) or (n, d, d), got shape {mu.shape}")
        if mu.ndim and L.ndim and len(mu) != len(L):
            raise ValueError(f"mismatched shapes: mu is for {len(mu)} nodes and L for {len(L)}")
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
        object.__setattr__(self, "mu", frozen(mu))
        object.__setattr__(self, "L", frozen(L))

    @property
    def mean_L(self) -> float:
        """The smoothness of the global loss: the paper's L."""
        return float(self.L.mean())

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
            return Curvature(self.mu[:1] if self.mu.ndim else self.mu, self.L.max())
        mu = np.linalg.eigvalsh(self.mu).min() if self.mu.ndim == 3 else self.mu.min()
        return Curvature(mu, self.L.max()) if mu > 1e-12 * self.L.max() else None

    def overlap(self) -> "Curvature | None":
        """One class that each node's own contains, or None if there is no such range of numbers."""
        if self.equal:
            return self.envelope()
        mu = np.linalg.eigvalsh(self.mu).max() if self.mu.ndim == 3 else self.mu.max()
        return Curvature(mu, self.L.min()) if mu <= self.L.min() else None

    def per_node(self, n: int, d: int = 1) -> tuple[Array, Array]:
        """M_i with shape (n, d, d), and L_i with shape (n,)."""
        for given in (self.mu, self.L):
            if given.ndim and len(given) != n:
                raise ValueError(f"mismatched shapes: the curvature is for {len(given)} nodes, the network has {n}")
        if self.d not in (1, d):
            raise ValueError(f"mismatched shapes: the curvature has dimension {self.d}, the method {d}")
        M = self.mu if self.d > 1 else self.mu.reshape(-1, 1, 1) * np.eye(d)
        return np.broadcast_to(M, (n, d, d)), np.broadcast_to(self.L, n)

    def __repr__(self) -> str:
        def span(values: Array) -> str:
            low, high = f"{values.min():.4g}", f"{values.max():.4g}"
            return low if low == high else f"{low}..{high}"

        mu = f"{len(self.mu)} matrices of size {self.d}" if self.mu.ndim == 3 else span(self.mu)
        return f"Curvature(mu={mu}, L={span(self.L)})"
