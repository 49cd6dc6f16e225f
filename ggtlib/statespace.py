"""A linear method as matrices, and the premises that every proof about it rests on.

Shapes use N for the length of the state z, and nd for that of the stacked actions y.
"""

from dataclasses import dataclass, replace
from enum import Enum
from functools import reduce
from operator import matmul
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from ._arrays import Array, Matrix, dense

MATRICES = ("A", "B", "F", "Sx", "Sg", "Zx", "Zg", "balanced")
# A state's row of B may be empty, or cancel to rounding, while other states feed that state. So what it takes in
# directly sets its size only above this share of all that reaches it.
LEAST_DIRECT_SHARE = 1e-3
DEPENDENT_ROWS = 1e-10  # a relative singular value of F below this comes from a row that repeats others
MOST_GROWTH = 1e-4  # per step; rounding moves a predictor's repeated eigenvalues off the unit circle by less

Terms: TypeAlias = list[tuple[Matrix, ...]]  # a sum of products: [(F, A), (-F,)] is F A - F


class Premise(Enum):
    """What the proofs assume of a method. Each value is the text for its failure."""

    STATES_KEEP_INVARIANT = "the invariant is not kept by the terms in {state}"
    GRADIENT_KEEPS_INVARIANT = "the invariant is not kept by the terms in the gradient"
    NODES_WEIGH_EQUALLY = "wrong fixed point: the nodes weigh unequally, so a weighted sum would be minimised"
    OPTIMUM_IS_AT_REST = "wrong fixed point: {state} moves while the nodes agree on the optimum"
    REST_MEETS_INVARIANT = "wrong fixed point: the state at rest breaks the invariant"
    START_MEETS_INVARIANT = "the start breaks the invariant"


class BrokenPremise(NamedTuple):
    """A premise that fails, and the first state in which it does, if it is one that is judged state by state."""

    premise: Premise
    state: str | None = None

    @property
    def text(self) -> str:
        return self.premise.value.format(state=self.state)


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z+ = A z + B u, where u is the gradient at y = C z, from z = Sx x0 + Sg g0, and F z = 0 throughout.

    The state at rest is z* = Zx x* + Zg u*, for an optimum x* with local gradients u*. The first state is x,
    so y, which stacks `n` nodes, is the next x. A leading axis on every matrix holds independent blocks.
    """

    A: Matrix  # (N, N)
    B: Matrix  # (N, nd)
    F: Array  # (rows of the invariant, N)
    Sx: Matrix  # (N, nd)
    Sg: Matrix  # (N, nd)
    Zx: Array  # (N, d)
    Zg: Matrix  # (N, nd)
    balanced: Matrix  # its columns, of length nd, span the gradients that sum to zero
    n: int
    states: tuple[str, ...]
    action_unit: float | Array = 1.0  # y is this times the first state

    @property
    def d(self) -> int:
        return int(self.Zx.shape[-1])

    @property
    def C(self) -> Array:
        return np.asarray(self.action_unit * self.A[..., : self.n * self.d, :])

    def widened(self, d: int) -> Self:
        """The same recursion in dense matrices, written out for each of d coordinates."""
        matrices = {name: dense(getattr(self, name)) for name in MATRICES}
        if self.d == 1 and d > 1:
            matrices = {name: np.kron(matrix, np.eye(d)) for name, matrix in matrices.items()}
        return type(self)(**matrices, n=self.n, states=self.states)

    def blocks(self, chosen: Array) -> Self:
        """Some of the independent blocks."""
        return replace(self, **{name: getattr(self, name)[chosen] for name in MATRICES})

    def rescaled(self, unit: float, spread: Array) -> tuple[Self, Array]:
        """The method in units where x, the gradient over `unit`, each state and each row of F are about 1.

        A state in the old units is the returned scale, of shape (N,), times the new one. Its powers of two lose
        nothing. A coordinate of x is small, and its gradient large, in proportion to its `spread`, of shape (d,).
        """
        scale = _nearest_power_of_two(self._state_sizes(unit, spread))
        row_scale = scale[:, None]
        F = self.F * scale
        rescaled = replace(
            self,
            A=self.A * scale / row_scale,
            B=unit * self.B / row_scale,
            F=F / _nearest_power_of_two(abs(F).max(axis=-1, keepdims=True)),
            Sx=self.Sx / row_scale,
            Sg=unit * self.Sg / row_scale,
            Zx=self.Zx / row_scale,
            Zg=unit * self.Zg / row_scale,
            action_unit=row_scale[: self.n * self.d],
        )
        return rescaled, scale

    def _state_sizes(self, unit: float, spread: Array) -> Array:
        """About how large each of the N entries of z gets, from actions and gradients of their usual sizes."""
        x = np.tile(1 / spread, self.n)
        g = np.tile(unit * spread, self.n)
        direct = _row_peaks(self.B * g, self.Zx / spread)
        reached = np.maximum(direct, _row_peaks(self.Sx * x, self.Sg * g, self.Zg * g))
        for _ in range(len(self.states) - 1):  # enough steps for any state to reach any other
            reached = np.maximum(reached, _row_peaks(self.A * reached))
        return np.where(direct > LEAST_DIRECT_SHARE * reached, direct, reached)

    def broken_premise(self, tolerance: float) -> BrokenPremise | None:
        """The first premise that fails by more than this share of its largest term, or None if all hold.

        The proofs need only that F z stays zero. So a step may mix the rows of F, F A = T F, as one that predicts does.
        """
        broken = self._first_broken(tolerance, mixing=None)
        if broken is None or broken.premise is not Premise.STATES_KEEP_INVARIANT:
            return broken
        mixing = self._mixing_of_invariant()
        if mixing is None:
            return broken
        if_mixed = self._first_broken(tolerance, mixing)
        still_not_kept = if_mixed is not None and if_mixed.premise is Premise.STATES_KEEP_INVARIANT
        return broken if still_not_kept else if_mixed

    def mixes_invariant(self, tolerance: float) -> bool:
        """Whether F A = F fails, whatever `broken_premise` allows."""
        broken = self._first_broken(tolerance, mixing=None)
        return broken is not None and broken.premise is Premise.STATES_KEEP_INVARIANT

    def _mixing_of_invariant(self) -> Array | None:
        """The T that comes closest to F A = T F, or None if rounding in F z would grow under it."""
        moved = self.F @ self.A
        if not np.isfinite(moved).all():
            return None
        mixing: Array = moved @ np.linalg.pinv(self.F, rtol=DEPENDENT_ROWS)
        return mixing if abs(np.linalg.eigvals(mixing)).max() <= 1 + MOST_GROWTH else None

    def _first_broken(self, tolerance: float, mixing: Array | None) -> BrokenPremise | None:
        for premise, terms in self._premises(mixing):
            error = abs(sum(reduce(matmul, factors) for factors in terms))
            size = sum(reduce(matmul, map(abs, factors)) for factors in terms)
            # Where a premise has a part per state, each is judged alone: a large state could hide a small one's fault.
            by_state = premise in (Premise.STATES_KEEP_INVARIANT, Premise.OPTIMUM_IS_AT_REST)
            parts = len(self.states) if by_state else 1
            axis = -2 if premise is Premise.STATES_KEEP_INVARIANT else -1  # F A - F has the states in its columns
            holds = self._peaks(error, axis, parts) <= tolerance * self._peaks(size, axis, parts)  # false for NaN
            if not holds.all():
                *_, part = np.argwhere(~holds)[0]
                return BrokenPremise(premise, self.states[part] if by_state else None)
        return None

    def fault(self, tolerance: float) -> str | None:
        """The text of `broken_premise`, or None if all premises hold."""
        broken = self.broken_premise(tolerance)
        return None if broken is None else broken.text

    def _premises(self, mixing: Array | None) -> list[tuple[Premise, Terms]]:
        """Each premise, with a sum of products that it needs to be zero."""
        A, B, F, Sx, Sg, Zx, Zg, U = (getattr(self, name) for name in MATRICES)
        return [
            (Premise.STATES_KEEP_INVARIANT, [(F, A), (-F,) if mixing is None else (-mixing, F)]),
            (Premise.GRADIENT_KEEPS_INVARIANT, [(F, B)]),
            (Premise.NODES_WEIGH_EQUALLY, [(F, Zg, U)]),
            (Premise.OPTIMUM_IS_AT_REST, [(A, Zx), (-Zx,)]),
            (Premise.OPTIMUM_IS_AT_REST, [(A, Zg, U), (B, U), (-Zg, U)]),
            (Premise.REST_MEETS_INVARIANT, [(F, Zx)]),
            (Premise.START_MEETS_INVARIANT, [(F, Sx)]),
            (Premise.START_MEETS_INVARIANT, [(F, Sg)]),
        ]

    def _peaks(self, matrix: Matrix, axis: int, parts: int) -> Array:
        """The largest entry of each of so many equal parts, which span `axis`. The shape is (*blocks, parts)."""
        peaks = dense(np.max(matrix, axis=axis))
        return np.asarray(peaks.reshape(*self.A.shape[:-2], parts, -1).max(axis=-1))


def _row_peaks(*matrices: Array) -> Array:
    """The largest size in each row, over these matrices and all their blocks."""
    sizes = abs(np.concatenate(matrices, axis=-1))
    block_axes = range(sizes.ndim - 2)
    return np.asarray(sizes.max(axis=(*block_axes, -1)))


def _nearest_power_of_two(sizes: Array) -> Array:
    """A size of 0 gives 1."""
    exponents = np.round(np.log2(np.where(sizes > 0, sizes, 1)))
    return np.asarray(np.exp2(exponents))
