"""Theorem 1's plant with an optimum that moves, and the check of a regret witness. Shapes are those of plant.py."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..._arrays import Array
from ...curvature import Curvature
from ..plant import Plant, System


def is_directional(curvature: Curvature) -> bool:
    """Whether L depends on the direction. The mean of its matrices then gives the cost and the norms."""
    return curvature.L.ndim == 3 and curvature.d > 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Drifting(Plant):
    """A plant whose optimum moves: e+ = A e + B w + moves r + pulls dg, and a step costs at most |cost e|^2.

    r is the part of the optimum's move dx that is charged, and dg the move of the local gradients there. Both are in
    units where the charge is their square.
    """

    moves: Array  # (N, d)
    pulls: Array  # (N, m)
    cost: Array  # (m, N)
    still: Plant  # the plant without drift

    @classmethod
    def around(cls, plant: Plant, curvature: Curvature | None = None) -> "Drifting":
        """The plant in which every move is charged in full: r = dx."""
        space = plant.space
        norm_root = np.eye(space.d)  # |norm_root dx| is the norm of a move
        if curvature is not None and is_directional(curvature):
            norm_root = np.linalg.cholesky(curvature.L.mean(axis=0) / plant.unit).T
        at_each_node = np.kron(np.eye(space.n), norm_root)

        # The gradients at the optimum sum to zero over the nodes, and so does their move.
        agreed = space.C @ space.Zx  # (m, d): a copy of x for each node
        balanced = np.eye(agreed.shape[-2]) - agreed @ agreed.mT / space.n
        return cls(
            **{field.name: getattr(plant, field.name) for field in fields(Plant)},
            moves=space.Zx @ np.linalg.inv(norm_root),
            pulls=np.sqrt(space.n) * space.Zg @ balanced @ at_each_node.T,
            cost=at_each_node @ plant.output / np.sqrt(2 * space.n),
            still=plant,
        )

    def predicting(self, c1: float, c2: float) -> "Drifting":
        """The last two moves p and q join the state, after e, and only r = dx - c1 p - c2 q is charged."""
        if c1 == 0 and c2 == 0:
            return self
        d = self.space.d
        size = len(self.scale)
        p = slice(size, size + d)
        q = slice(size + d, size + 2 * d)
        added = 2 * d
        move_scale = self.scale[:d]  # p and q have the units of the first state, which is an action

        # A move dx, in those units, is taken out of the error and becomes the next p.
        from_dx = _padded(-self.space.Zx * move_scale, rows=added)
        from_dx[..., p, :] = np.eye(d)
        dx_from_r = (self.space.C @ self.moves)[..., :d, :] / move_scale[:, None]

        A = _padded(self.A, rows=added, columns=added)
        A[..., p] = c1 * from_dx
        A[..., q] = c2 * from_dx
        A[..., q, p] = np.eye(d)
        return replace(
            self,
            A=A,
            B=_padded(self.B, rows=added),
            C=_padded(self.C, columns=added),
            output=_padded(self.output, columns=added),
            invariant=_padded(self.invariant, rows=added, columns=added),
            scale=np.concatenate([self.scale, move_scale, move_scale]),
            moves=from_dx @ dx_from_r,
            pulls=_padded(self.pulls, rows=added),
            cost=_padded(self.cost, columns=added),
        )

    def charging(self, weight: float) -> "Drifting":
        """The plant in which dg is charged with this weight."""
        return replace(self, pulls=self.pulls / np.sqrt(weight))

    @cached_property
    def fault(self) -> str | None:
        """The premises speak of the method alone, not of p and q."""
        return self.still.fault

    def system(self, multiplier: float, gain: float) -> System:
        """From (w, r, dg) to (C e, cost e), scaled to a gain below 1 exactly when this multiplier proves this gain."""
        inputs = [self.B / np.sqrt(multiplier), self.moves / np.sqrt(gain), self.pulls / np.sqrt(gain)]
        outputs = [np.sqrt(multiplier) * self.C, self.cost]
        return System(self.A, np.concatenate(inputs, axis=-1), np.concatenate(outputs, axis=-2))

    def proves(self, P: Array, multiplier: float, gain: float) -> bool:
        """Whether P meets the inequality of docs/regret.md, by the one check of all witnesses."""
        system = self.system(multiplier, gain)
        return self.dissipates(P, rho=1.0, inputs=system.B, supply=system.C.mT @ system.C)


def _padded(matrix: Array, rows: int = 0, columns: int = 0) -> Array:
    """The matrix, or each of its blocks, with zeros added below and to the right."""
    block_axes = [(0, 0)] * (matrix.ndim - 2)
    return np.pad(matrix, [*block_axes, (0, rows), (0, columns)])
