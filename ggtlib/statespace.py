"""The linear part of a method: all that the analysis knows about it."""

from dataclasses import dataclass

import numpy as np

from ._arrays import Array


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z+ = A z + B u, where u is the gradient at y = C z, and F z = 0 throughout.

    The state at rest is z* = Zx x* + Zg u*, for an optimum x* with local gradients u*.
    y stacks `n` nodes. A leading axis on every matrix holds independent blocks.
    """

    A: Array
    B: Array
    C: Array
    F: Array
    Zx: Array
    Zg: Array
    n: int

    @property
    def d(self) -> int:
        return int(self.Zx.shape[-1])

    def widened(self, d: int) -> "StateSpace":
        """The same recursion, written out for each of d coordinates."""
        if self.d != 1 or d == 1:
            return self
        A, B, C, F, Zx, Zg = (np.kron(M, np.eye(d)) for M in (self.A, self.B, self.C, self.F, self.Zx, self.Zg))
        return StateSpace(A, B, C, F, Zx, Zg, self.n)

    def blocks(self, chosen: Array) -> "StateSpace":
        A, B, C, F, Zx, Zg = (M[chosen] for M in (self.A, self.B, self.C, self.F, self.Zx, self.Zg))
        return StateSpace(A, B, C, F, Zx, Zg, self.n)
