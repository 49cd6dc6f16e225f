"""A linear method as matrices, and the premises that every proof about it rests on."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import matmul
from typing import Self

import numpy as np

from ._arrays import Array, Matrix, dense

MATRICES = ("A", "B", "F", "Sx", "Sg", "Zx", "Zg", "balanced")


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z+ = A z + B u, where u is the gradient at y = C z, from z = Sx x0 + Sg g0, and F z = 0 throughout.

    The state at rest is z* = Zx x* + Zg u*, for an optimum x* with local gradients u*. The first state is the
    last action, and y stacks `n` nodes. A leading axis on every matrix holds independent blocks.
    """

    A: Matrix
    B: Matrix
    F: Array
    Sx: Matrix
    Sg: Matrix
    Zx: Array
    Zg: Matrix
    balanced: Matrix  # its columns span the gradients that sum to zero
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
        parts = {key: dense(getattr(self, key)) for key in MATRICES}
        if self.d == 1 < d:
            parts = {key: np.kron(M, np.eye(d)) for key, M in parts.items()}
        return type(self)(**parts, n=self.n, states=self.states)

    def blocks(self, chosen: Array) -> Self:
        return replace(self, **{key: getattr(self, key)[chosen] for key in MATRICES})

    def rescaled(self, unit: float, spread: Array) -> tuple[Self, Array]:
        """The method in units where x, the gradient over `unit`, each state and each row of F are about 1.

        A state in the old units is the returned scale times the new one. Its powers of two lose nothing.
        A coordinate of x is small, and its gradient large, in proportion to its `spread`.
        """

        def peak(*matrices: Array) -> Array:
            return np.asarray(abs(np.concatenate(matrices, axis=-1)).max(axis=(*range(self.A.ndim - 2), -1)))

        def rounded(sizes: Array) -> Array:
            return np.asarray(np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1)))))

        x, g = np.tile(1 / spread, self.n), np.tile(unit * spread, self.n)
        direct = peak(self.B * g, self.Zx / spread)
        reached = np.maximum(direct, peak(self.Sx * x, self.Sg * g, self.Zg * g))
        for _ in self.states[1:]:
            reached = np.maximum(reached, peak(self.A * reached))
        # A row of B may be empty, or cancel to rounding, while other states feed that state.
        scale = rounded(np.where(direct > 1e-3 * reached, direct, reached))
        A, F, rows = self.A * scale / scale[:, None], self.F * scale, scale[:, None]
        B, Sg, Zg = (unit * M / rows for M in (self.B, self.Sg, self.Zg))
        F = F / rounded(abs(F).max(axis=-1, keepdims=True))
        Sx, Zx, action = self.Sx / rows, self.Zx / rows, rows[: self.n * self.d]
        return replace(self, A=A, B=B, F=F, Sx=Sx, Sg=Sg, Zx=Zx, Zg=Zg, action_unit=action), scale

    def fault(self, tolerance: float) -> str | None:
        """The first premise that fails, state by state, by more than this share of its largest term."""
        A, B, F, Sx, Sg, Zx, Zg, U = (getattr(self, key) for key in MATRICES)
        moves = "wrong fixed point: {} moves while the nodes agree on the optimum"
        premises: list[tuple[str, list[tuple[Matrix, ...]]]] = [
            ("the invariant is not kept by the terms in {}", [(F, A), (-F,)]),
            ("the invariant is not kept by the terms in the gradient", [(F, B)]),
            ("wrong fixed point: the nodes weigh unequally, so a weighted sum would be minimised", [(F, Zg, U)]),
            (moves, [(A, Zx), (-Zx,)]),
            (moves, [(A, Zg, U), (B, U), (-Zg, U)]),
            ("wrong fixed point: the state at rest breaks the invariant", [(F, Zx)]),
            ("the start breaks the invariant", [(F, Sx)]),
            ("the start breaks the invariant", [(F, Sg)]),
        ]
        for i, (text, terms) in enumerate(premises):
            total = abs(sum(reduce(matmul, factors) for factors in terms))
            size = sum(reduce(matmul, map(abs, factors)) for factors in terms)
            names = self.states if "{}" in text else ("",)
            # The first premise has a column per state, and the others a row.
            peaks = (dense(np.max(M, axis=-1 if i else -2)) for M in (total, size))
            error, limit = (p.reshape(*A.shape[:-2], len(names), -1).max(axis=-1) for p in peaks)
            if np.any(failed := ~(error <= tolerance * limit)):
                return text.format(names[failed.nonzero()[-1][0]])
        return None
