"""What the simulation loop needs from a method."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np

from .._arrays import Array
from ..network import Network
from .recursion import Recursion

# Each method names its own fields. The first two are always the `action` and the `query`, as in `Position`.
State: TypeAlias = tuple[Any, ...]
Steps: TypeAlias = float | tuple[float, ...]
AnyMethod = TypeVar("AnyMethod", bound="Method")


class Position(NamedTuple):
    """The state of a method that remembers nothing else."""

    action: Array  # what the nodes play next, and what the regret judges
    query: Array  # where the next gradient is taken: the action, in all methods but DOMD


class Method(ABC):
    """A pure pair of `init` and `step` on arrays of shape (n, d)."""

    name: str
    network: Network
    eta: Steps | None
    recursion: Recursion | None = None  # a linear method's description
    healed: bool = False  # whether `healing` gave it a ledger
    # The attributes in which two methods of one class may differ and still share a batch.
    _stacked: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def init(self, x: Array, g: Array) -> State:
        """The state for step 1, from the start x[0] and the gradient of f^0 there."""

    @abstractmethod
    def step(self, state: Any, g: Array) -> State:
        """The state for step k + 1, from the state for step k and the gradient of f^k."""

    def batch(self, methods: Sequence[Self]) -> Self | None:
        """One method on arrays of shape (runs, n, d) that advances all of `methods`, if possible."""
        if not self._stacked or any(method.network.is_sparse for method in methods):
            return None
        stacks = {}
        for attribute in self._stacked:
            values = [np.atleast_2d(getattr(method, attribute)) for method in methods]
            if len({value.shape for value in values}) > 1:
                return None
            stacks[attribute] = np.stack(values)
        return altered(self, **stacks)


def altered(method: AnyMethod, **attributes: object) -> AnyMethod:
    """A shallow copy of a method with some attributes replaced. Nothing is checked again."""
    twin = copy.copy(method)
    for name, value in attributes.items():
        object.__setattr__(twin, name, value)  # the baselines are frozen
    return twin
