"""What all certificates share: a witness that is stored whole or by eigenvalues of W, and read as the paper's P."""

from functools import cached_property

import numpy as np

from .._arrays import Array, frozen, symmetric
from ..curvature import Curvature
from ..methods import Method
from .limits import recursion_of
from .plant import Plant
from .plant_choice import split_plant, whole_plant


class Witnessed:
    """The base of the certificates."""

    method: Method
    curvature: Curvature
    witness: Array  # P itself, or one block of it for each eigenvalue of W along a first axis

    @property
    def is_split(self) -> bool:
        """Whether the witness is stored by eigenvalues of W."""
        return self.witness.ndim == 3

    @property
    def enveloped(self) -> bool:
        """Whether a large network of unequal nodes was certified from min mu and max L, which is looser."""
        return self.is_split and not self.curvature.equal

    @cached_property
    def P(self) -> Array:
        """The witness as one matrix in the paper's layout: by state, then node, then coordinate."""
        if not self.is_split:
            return self.witness
        return frozen(self._joined(self.witness))

    def _joined(self, blocks: Array) -> Array:
        """P from blocks (n, states d, states d): each acts between the states, along its own eigenvector of W."""
        _, U = self.method.network.spectrum
        n = len(U)
        states = len(recursion_of(self.method).states)
        d = blocks.shape[-1] // states

        entries = np.empty((states, n, d, states, n, d))
        for row, column in np.ndindex(blocks.shape[1:]):
            row_state, row_coordinate = divmod(row, d)
            column_state, column_coordinate = divmod(column, d)
            between_nodes = (U * blocks[:, row, column]) @ U.T
            entries[row_state, :, row_coordinate, column_state, :, column_coordinate] = between_nodes
        P = symmetric(entries.reshape(states * n * d, -1))

        if d < self.curvature.d:  # the envelope of matrices was a pair of numbers, so all coordinates are alike
            return np.kron(P, np.eye(self.curvature.d))
        return P

    def _whole_or_split_plant(self) -> Plant | None:
        """The plant in the form that the witness has, or None if the witness is split and the method is not."""
        if self.is_split:
            return split_plant(self.method, self.curvature)
        return whole_plant(self.method, self.curvature)

    def _plant(self) -> Plant | None:
        """The plant that the witness speaks of, or None if its shape fits none."""
        plant = self._whole_or_split_plant()
        if plant is None or plant.A.shape != self.witness.shape:
            return None
        return plant
