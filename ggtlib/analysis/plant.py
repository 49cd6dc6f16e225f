"""A method in closed loop with the centre of its curvature class, in units where mean L = 1."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._arrays import Array, block_diagonal, matrix_root
from ..curvature import Curvature
from ..statespace import StateSpace

ROUNDING = 1e-12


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
    invariant: Array  # the orthogonal projector on the rows of F
    scale: Array  # a state in the user's units is this times a state here
    unit: float  # mean L
    space: StateSpace  # in these units
    half: Array  # D^(1/2)

    @classmethod
    def of(cls, space: StateSpace, curvature: Curvature) -> "Plant":
        space = space.widened(curvature.d)
        unit = curvature.mean_L
        M, top = (bound / unit for bound in curvature.matrices(space.n, space.d))
        half, centre = block_diagonal(matrix_root((top - M) / 2)), block_diagonal((top + M) / 2)
        space, scale = space.rescaled(unit, curvature.spread(space.d))
        invariant = np.linalg.pinv(space.F, rtol=1e-10) @ space.F
        kernel = np.eye(len(scale)) - invariant
        B, C = kernel @ space.B, space.C @ kernel
        A = kernel @ space.A @ kernel + B @ centre @ C
        return cls(A, B @ half, half @ C, C, invariant, scale, unit, space, half)

    def weighted(self, multiplier: float | Array) -> Self:
        """The plant for which multiplier 1 means the given one, a number or one per node."""
        weight = np.sqrt(np.repeat(np.broadcast_to(multiplier, self.space.n), self.space.d))
        return replace(self, B=self.B / weight, C=weight[:, None] * self.C)

    @cached_property
    def fault(self) -> str | None:
        """Why the projection on ker F is not the method, if it is not. It is judged in these units, to rounding."""
        return replace(self.space, F=self.invariant).fault(ROUNDING)

    @property
    def kernel(self) -> Array:
        return np.asarray(np.eye(len(self.scale)) - self.invariant)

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
        """The witness check: the premises, P > 0, and |A e + inputs w|_P^2 + supply < rho^2 |e|_P^2 + |w|^2.

        The supply is a quadratic form in e, or in e and w.
        """
        size = P.shape[-1]
        if self.fault or not (np.isfinite(P).all() and np.array_equal(P, P.mT) and _positive(P)):
            return False
        step = np.concatenate([self.A, inputs], axis=-1)
        P = P.astype(np.longdouble if P.ndim == 3 else float)  # slow rates need the digits, and blocks are small
        slack = -step.mT @ P @ step
        # Off ker F nothing is claimed, so those directions get a positive filler.
        slack[..., :size, :size] += rho**2 * self.kernel @ P @ self.kernel + self.invariant
        slack[..., : supply.shape[-1], : supply.shape[-1]] -= supply
        slack[..., size:, size:] += np.eye(inputs.shape[-1])
        # The slack must outweigh the rounding of its terms, which a huge P could otherwise pass off as slack.
        terms = (abs(step) * (abs(P) @ abs(step))).sum(axis=-2)
        terms[..., :size] += np.diagonal(P, axis1=-2, axis2=-1)
        return _positive((slack - np.finfo(P.dtype).eps * terms[..., None] * np.eye(step.shape[-1])).astype(float))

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
