"""The nodes of one MPI rank, as a method that the loop can advance like any other."""

from collections.abc import Callable

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.base import State
from .group import Group
from .ranks import Ranks


class RankNodes(Method):
    """The nodes i of a linear method with owners[i] == ranks.rank, on arrays of shape (those nodes, d).

    All ranks must step together. Unlike other methods it keeps its state itself: each step overwrites the last one's.
    """

    def __init__(self, method: Method, owners: Array, ranks: Ranks, d: int) -> None:
        self.name = method.name
        self.network = method.network
        self.eta = method.eta
        held = np.count_nonzero(owners == ranks.rank)
        self._group = Group(method, owners, ranks.rank, np.zeros((held, d)))
        self._first_calls = ranks.actions(self._group.first)
        self._usual_calls = ranks.actions(self._group.usual)
        self._state = (self._group.action, self._group.action)

    def init(self, x: Array, g: Array) -> State:
        self._group.action[...] = x
        return self._go_through(self._first_calls, g)

    def step(self, state: State, g: Array) -> State:
        return self._go_through(self._usual_calls, g)

    def _go_through(self, calls: list[Callable[[], object]], g: Array) -> State:
        self._group.gradient[...] = g
        for call in calls:
            call()
        return self._state

    def snapshot(self) -> Array:
        """All that these nodes remember, as a checkpoint stores it."""
        return self._group.state.copy()

    def restore(self, snapshot: Array) -> State:
        """Go back to a snapshot, and return the state for the next `step`."""
        self._group.state[...] = snapshot
        return self._state
