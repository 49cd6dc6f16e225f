"""What the simulation loop needs from a method."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self, TypeAlias

import numpy as np

from .._arrays import Array
from ..network import Network
from .recursion import Recursion

# (the next action, the point at which the next gradient is taken, then anything else to remember)
State: TypeAlias = tuple[Array, ...]
Steps: TypeAlias = float | tuple[float, ...]


class Method(ABC):
    """A pure pair of `init` and `step` on arrays of shape (n, d)."""

    name: str
    network: Network
    eta: Steps | None
    recursion: Recursion | None = None  # a linear method's description
    healed: bool = False  # whether it keeps a ledger against one-way loss
    # The attributes in which two methods of one class may differ and still share a batch.
    _stacked: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def init(self, x: Array, g: Array) -> State:
        """The state for step 1, from the start x[0] and the gradient of f^0 there."""

    @abstractmethod
    def step(self, state: State, g: Array) -> State:
        """The state for step k + 1, from the state for step k and the gradient of f^k."""

    def batch(self, methods: Sequence[Self]) -> Self | None:
        """One method on arrays of shape (runs, n, d) that advances all of `methods`, if possible."""
        if not self._stacked or any(method.network.is_sparse for method in methods):
            return None
        batch = copy.copy(self)
        for key in self._stacked:
            parts = [np.atleast_2d(getattr(method, key)) for method in methods]
            if len({part.shape for part in parts}) > 1:
                return None
            object.__setattr__(batch, key, np.stack(parts))
        return batch
