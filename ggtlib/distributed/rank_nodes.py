"""The nodes of one MPI rank, as a method that the loop can advance like any other."""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.base import Position
from ..methods.messages import ACTION_SLOT, GRADIENT_SLOT, Group, Slot, Turn
from ..methods.messages.products import Product
from .old_checkpoints import states_ahead
from .ranks import Ranks
from .sending import sending

Call = Callable[[], object]


class RankNodes(Method):
    """The nodes i of a linear method with owners[i] == ranks.rank, on arrays of shape (those nodes, d).

    All ranks must step together. Unlike other methods it keeps its state itself: each step overwrites the last one's.
    """

    def __init__(self, method: Method, owners: Array, ranks: Ranks, d: int) -> None:
        self.name = method.name
        self.network = method.network
        self.eta = method.eta
        self._ranks = ranks
        self._members = np.flatnonzero(owners == ranks.rank)
        self._messages, steps, _ = sending(method, d, ledgers=False)  # MPI loses nothing
        self.group = Group(steps, d, owners, ranks.rank, lossy=False)
        self._usual_step = self._calls(*self.group.usual_step)
        self._next_step = self._usual_step
        self._gradient = self.group.slot(GRADIENT_SLOT)
        action = self.group.slot(ACTION_SLOT)
        self._position = Position(action, action)

    def init(self, x: Array, g: Array) -> Position:
        self._position.action[...] = x
        self._next_step = self._calls(*self.group.first_step)
        return self.step(self._position, g)

    def step(self, state: Position, g: Array) -> Position:
        self._gradient[...] = g
        for call in self._next_step:
            call()
        self._next_step = self._usual_step
        return self._position

    def snapshot(self) -> Array:
        """All that these nodes remember, with shape (slots, nodes, d)."""
        return np.stack([self.group.slot(slot) for slot in self.group.slots])

    def restore(self, snapshot: Array) -> Position:
        """Go back to a snapshot, and return the state for the next `step`."""
        for slot, values in zip(self.group.slots, snapshot, strict=True):
            self.group.slot(slot)[...] = values
        return self._position

    def restore_old(self, stored: Array) -> Position:
        """`restore`, for the array `state` of checkpoint formats 1 and 2. All ranks must call it together.

        That array gives the next states but for the next gradient. From empty slots, `track` gives the gradient's
        part alone. So the next step adds the two.
        """
        members, d = self._gradient.shape
        of_all_nodes = np.array(self._ranks.pool(list(stored.reshape(members, -1, d))))
        ahead = {state: values[self._members] for state, values in states_ahead(self._messages, of_all_nodes).items()}
        track, move = self.group.usual_step
        self._next_step = [*self._calls(track), partial(self._add_to_states, ahead), *self._calls(move)]
        action = ahead[ACTION_SLOT.state]
        return Position(action, action)

    def _add_to_states(self, parts: dict[str, Array]) -> None:
        for state, values in parts.items():
            self.group.slot(Slot(state))[...] += values

    def _calls(self, *turns: Turn) -> list[Call]:
        """What to call, in order, to take these turns."""
        calls: list[Call] = []
        since_exchange: list[Product] = []
        for turn in turns:
            if turn.talks:
                calls += _fewest_calls([*since_exchange, turn.speech])
                calls.append(self._ranks.exchange(turn))
                since_exchange = []
            since_exchange.append(turn.update)
        return calls + _fewest_calls(since_exchange)


def _fewest_calls(products: list[Product]) -> list[Call]:
    """Small products become one: with a node per rank, that saves a fifth of a step. Sparse ones would fill in."""
    if all(product.is_dense for product in products):
        return [reduce(Product.then, products).apply]
    return [product.apply for product in products]
