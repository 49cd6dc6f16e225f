"""Theorem 1: the closed loop that it speaks of, and the one check that accepts or rejects a witness P.

Shapes: N is the number of rows of the method's state z, and m = n d that of its action y. A split plant has a
leading axis on every matrix, with one independent block for each eigenvalue of W.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .._arrays import Array, block_diagonal, matrix_root
from ..curvature import Curvature
from ..statespace import StateSpace
from .errors import require_finite

PREMISE_TOLERANCE = 1e-12  # a premise may fail by this share of its terms: by rounding, and no more
DEPENDENT_ROWS = 1e-10  # a relative singular value of F below this comes from a row that repeats others
UNSEEN = 1e-13  # a state whose relative effect on the future is below this has none, to rounding
LEAST_EIGENVALUE = 1e-14  # positive means above the eigenvalue routine's own rounding, for a unit diagonal


class System(NamedTuple):
    """e+ = A e + B w, with the output C e."""

    A: Array
    B: Array
    C: Array

    def at_radius(self, radius: float) -> "System":
        """The system whose response on the unit circle is this one's on the circle of that radius."""
        return System(self.A / radius, self.B / radius, self.C)

    def restricted(self, basis: Array) -> "System":
        """The system on the span of some orthonormal columns."""
        return System(basis.mT @ self.A @ basis, basis.mT @ self.B, self.C @ basis)


@dataclass(frozen=True, eq=False)
class Plant:
    """A method in closed loop with the centre of its curvature class, in units where mean L = 1.

    Let e = z - z* be the error of the state, y that of the action, and u that of the gradient. Write

        u = (L + M)/2 y + D^(1/2) w,        D = (L - M)/2.

    Lemma 1's form is then |D^(1/2) y|^2 - |w|^2, which needs no inverse of L - M. So for every loss of the class

        e+ = A e + B w        for some w with |w| <= |C e|,

    and e stays in ker F, on which all matrices here are projected.
    """

    A: Array  # (N, N)
    B: Array  # (N, m)
    C: Array  # (m, N)
    output: Array  # (m, N): from e to y
    invariant: Array  # (N, N): the orthogonal projector on the rows of F
    scale: Array  # (N,): a state in the user's units is this times a state here
    unit: float  # mean L, in the user's units
    space: StateSpace  # the method in open loop, in the units here
    half: Array  # (m, m): D^(1/2)

    @classmethod
    def of(cls, space: StateSpace, curvature: Curvature) -> "Plant":
        """Close the loop of a method, given in the user's units."""
        unit = curvature.mean_L
        widened = space.widened(curvature.d)
        scaled, scale = widened.rescaled(unit, curvature.spread(widened.d))

        M, L = (bound / unit for bound in curvature.matrices(scaled.n, scaled.d))
        centre = block_diagonal((L + M) / 2)
        half = block_diagonal(matrix_root((L - M) / 2))

        require_finite(scaled.F)
        invariant = np.linalg.pinv(scaled.F, rtol=DEPENDENT_ROWS) @ scaled.F
        kernel = np.eye(len(scale)) - invariant
        from_gradient = kernel @ scaled.B
        output = scaled.C @ kernel
        return cls(
            A=kernel @ scaled.A @ kernel + from_gradient @ centre @ output,
            B=from_gradient @ half,
            C=half @ output,
            output=output,
            invariant=invariant,
            scale=scale,
            unit=unit,
            space=scaled,
            half=half,
        )

    @property
    def is_split(self) -> bool:
        return self.A.ndim == 3

    @property
    def kernel(self) -> Array:
        """The orthogonal projector on ker F, (N, N)."""
        return np.asarray(np.eye(len(self.scale)) - self.invariant)

    def require_in_range(self) -> None:
        """Refuse a plant whose squares overflow. Every LMI is made of them, so this is then why none has a witness."""
        require_finite(self.A**2, self.B**2, self.C**2, self.scale**2, self.scale**-2)

    def weighted(self, multiplier: float | Array) -> Self:
        """The plant for which multiplier 1 means the given one, a number or one per node."""
        per_node = np.broadcast_to(multiplier, self.space.n)
        root = np.sqrt(np.repeat(per_node, self.space.d))
        return replace(self, B=self.B / root, C=root[:, None] * self.C)

    def to_user(self, P: Array) -> Array:
        """A witness in the user's units."""
        scales = np.outer(self.scale, self.scale)
        witness = np.asarray(P * self.unit / scales)
        require_finite(scales, witness)  # an infinite scale would leave a finite, false 0
        return witness

    def from_user(self, P: Array) -> Array:
        """A witness in the units here."""
        return np.asarray(P / self.unit * np.outer(self.scale, self.scale))

    # The check. A certificate trusts nothing else.

    def contracts(self, P: Array, rho: float) -> bool:
        """Theorem 1's LMI with multiplier 1. As |w| <= |C e|, it gives |e+|_P <= rho |e|_P."""
        return self.dissipates(P, rho, inputs=self.B, supply=self.C.mT @ self.C)

    def dissipates(self, P: Array, rho: float, inputs: Array, supply: Array, after: Array | None = None) -> bool:
        """Whether the premises hold, P is positive definite, and for all e in ker F and all w

            |A e + inputs w|_P^2 + supply < rho^2 |e|_P^2 + |w|^2.

        `inputs` has shape (N, k). `supply` is a quadratic form in e, (N, N), or in e and w, (N + k, N + k).
        `after` is the P on the left, if that is another one.
        """
        if self.fault:
            return False
        if not (np.isfinite(P).all() and np.array_equal(P, P.mT) and positive_definite(P)):
            return False

        # Slow rates need the extra digits, and the blocks of a split plant are small enough to afford them.
        precise = P.astype(np.longdouble if self.is_split else float)
        after = precise if after is None else after
        step = np.concatenate([self.A, inputs], axis=-1)  # from (e, w) to e+
        slack = self._slack(precise, after, rho, step, supply)

        # The slack must outweigh the rounding of its terms, which a huge P could otherwise pass off as slack.
        sure_slack = slack - _rounding(precise, after, step)
        return positive_definite(sure_slack.astype(float))

    @cached_property
    def fault(self) -> str | None:
        """The premise of the proof that fails, if one does: the projection on ker F is then not the method."""
        return replace(self.space, F=self.invariant).fault(PREMISE_TOLERANCE)

    def _slack(self, P: Array, after: Array, rho: float, step: Array, supply: Array) -> Array:
        """The right side of the inequality less the left, as a quadratic form in (e, w)."""
        states = P.shape[-1]
        e = slice(states)
        w = slice(states, None)
        supplied = slice(supply.shape[-1])
        kernel = self.kernel

        slack: Array = -step.mT @ after @ step
        # Off ker F nothing is claimed, so those directions get a positive filler.
        slack[..., e, e] += rho**2 * kernel @ P @ kernel + self.invariant
        slack[..., supplied, supplied] -= supply
        slack[..., w, w] += np.eye(step.shape[-1] - states)
        return slack

    # A smaller system, for the searches that propose a witness.

    @cached_property
    def seen(self) -> Array:
        """An orthonormal basis of the states that affect the future, (N, rank)."""
        future = np.concatenate([self.A, self.output], axis=-2)
        try:
            _, values, rows = np.linalg.svd(future, full_matrices=False)
        except np.linalg.LinAlgError:  # LAPACK can fail on many equal singular values; keeping all is only slower
            return np.broadcast_to(np.eye(len(self.scale)), self.A.shape)
        ranks = np.count_nonzero(values > UNSEEN * values.max(), axis=-1)
        return rows[..., : np.max(ranks), :].mT

    @cached_property
    def reduced(self) -> System:
        """(A, B, C) without the states that affect nothing."""
        return System(self.A, self.B, self.C).restricted(self.seen)


def _rounding(P: Array, after: Array, step: Array) -> Array:
    """The size of the rounding in the slack, as a diagonal form in (e, w)."""
    terms = (abs(step) * (abs(after) @ abs(step))).sum(axis=-2)
    terms[..., : P.shape[-1]] += np.diagonal(P, axis1=-2, axis2=-1)
    return np.asarray(np.finfo(P.dtype).eps * terms[..., None] * np.eye(step.shape[-1]))


def positive_definite(matrix: Array) -> bool:
    """The test is made on a unit diagonal, so that the units of the rows cannot decide it."""
    diagonal = np.diagonal(matrix, axis1=-2, axis2=-1)
    if not np.all(diagonal > 0):
        return False
    root = np.sqrt(diagonal)
    normalised = matrix / root[..., None] / root[..., None, :]
    if not np.isfinite(normalised).all():  # LAPACK may give ordinary eigenvalues for a matrix with NaN
        return False
    return bool(np.linalg.eigvalsh(normalised).min() > LEAST_EIGENVALUE)
