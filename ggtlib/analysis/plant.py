"""A method in closed loop with the centre of its curvature class, in units where mean L = 1."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from ..statespace import StateSpace


@dataclass(frozen=True, eq=False)
class Plant:
    """The error obeys e+ = A e + B w for some w with |w| <= |C e|, and stays in ker F.

    Write the gradient's error as u = (L + M)/2 y + D^(1/2) w with D = (L - M)/2. Lemma 1's form is
    then |D^(1/2) y|^2 - |w|^2, which needs no inverse of L - M. All matrices are projected on ker F.
    A leading axis, where present, holds independent blocks.
    """

    A: Array
    B: Array
    C: Array
    output: Array  # from the error to y
    kernel: Array  # the orthogonal projector on ker F
    scale: Array  # a state in the user's units is this times a state here
    unit: float  # mean L
    space: StateSpace

    @classmethod
    def of(cls, space: StateSpace, curvature: Curvature) -> "Plant":
        space = space.widened(curvature.d)
        M, L = curvature.per_node(space.n, space.d)
        unit = curvature.mean_L
        M, top = M / unit, L[:, None, None] / unit * np.eye(space.d)
        values, vectors = np.linalg.eigh((top - M) / 2)
        root = _block_diagonal((vectors * np.sqrt(np.maximum(values, 0))[:, None]) @ vectors.mT)
        centre = _block_diagonal((top + M) / 2)

        # The size of each state while x is about 1; powers of two, so that scaling is exact.
        sizes = np.maximum(unit * abs(space.B).max(axis=-1), abs(space.Zx).max(axis=-1))
        sizes = sizes.reshape(-1, sizes.shape[-1]).max(axis=0)
        scale = np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1))))
        A, B, C = space.A * scale / scale[:, None], unit * space.B / scale[:, None], space.C * scale
        F = space.F * scale
        kernel = np.eye(len(scale)) - np.linalg.pinv(F) @ F
        B, C = kernel @ B, C @ kernel
        return cls(kernel @ A @ kernel + B @ centre @ C, B @ root, root @ C, C, kernel, scale, unit, space)

    def weighted(self, multiplier: Any) -> "Plant":
        """The plant for which multiplier 1 means the given one, a number or one per node."""
        root = np.sqrt(np.repeat(np.broadcast_to(multiplier, self.space.n), self.space.d))
        return replace(self, B=self.B / root, C=root[:, None] * self.C)

    @cached_property
    def seen(self) -> Array:
        """An orthonormal basis of the states that affect the future. Searches drop the others."""
        future = np.concatenate([self.A, self.output], axis=-2)
        try:
            _, values, rows = np.linalg.svd(future, full_matrices=False)
        except np.linalg.LinAlgError:  # LAPACK can fail on many equal singular values; keeping all is only slower
            return np.broadcast_to(np.eye(len(self.scale)), self.A.shape)
        rank = int((values > 1e-13 * values.max()).sum(axis=-1).max())
        return rows[..., :rank, :].mT

    @cached_property
    def reduced(self) -> tuple[Array, Array, Array]:
        U = self.seen
        return U.mT @ self.A @ U, U.mT @ self.B, self.C @ U

    def to_user(self, P: Array) -> Array:
        return np.asarray(P * self.unit / np.outer(self.scale, self.scale))

    def from_user(self, P: Array) -> Array:
        return np.asarray(P / self.unit * np.outer(self.scale, self.scale))

    def dissipates(self, P: Array, rho: float, inputs: Array, supply: Array) -> bool:
        """The witness check: P > 0 and |A e + inputs w|_P^2 - rho^2 |e|_P^2 + e' supply e - |w|^2 < 0 on ker F."""
        size = P.shape[-1]
        if not (np.isfinite(P).all() and np.array_equal(P, P.mT) and _positive(P)):
            return False
        step = np.concatenate([self.A, inputs], axis=-1)
        slack = -step.mT @ P @ step
        # Off ker F nothing is claimed, so those directions get a positive filler.
        slack[..., :size, :size] += rho**2 * self.kernel @ P @ self.kernel - supply + np.eye(size) - self.kernel
        slack[..., size:, size:] += np.eye(inputs.shape[-1])
        return _positive(slack)

    def contracts(self, P: Array, rho: float) -> bool:
        """Theorem 1's LMI with multiplier 1."""
        return self.dissipates(P, rho, self.B, self.C.mT @ self.C)


def _positive(matrix: Array) -> bool:
    diagonal = np.diagonal(matrix, axis1=-2, axis2=-1)
    if not np.all(diagonal > 0):
        return False
    root = np.sqrt(diagonal)
    # Strictly positive, by more than the eigenvalue routine's own rounding.
    return bool(np.linalg.eigvalsh(matrix / root[..., None] / root[..., None, :]).min() > 1e-14)


def _block_diagonal(blocks: Array) -> Array:
    n, d, _ = blocks.shape
    result = np.zeros((n, d, n, d))
    result[np.arange(n), :, np.arange(n)] = blocks
    return result.reshape(n * d, n * d)
