"""The nodes' slots in checkpoints of formats 1 and 2.

Each node has its action and its gradient, and then:

- if no gradient is sent: each remembering state's next value but for the next gradient, and slots that follow
  from these;
- otherwise: the remembering states, x, and the other states, all as they were last.

A state remembers unless it is only ever a multiple of the newest gradient.
"""

import numpy as np

from .._arrays import Array
from ..methods.messages import ACTION_SLOT, Messages, Slot
from ..methods.messages.weights import is_local
from ..methods.recursion import ACTION, GRADIENT, Recursion, Weight

ACTION_PLACE = 0
FIRST_STATE_PLACE = 2  # after the action and the gradient


def states_ahead(messages: Messages, slots: Array) -> dict[str, Array]:
    """The next states but for the next gradient, each of shape (n, d), from old slots of shape (n, slots, d)."""
    recursion = messages.recursion
    n, _, d = slots.shape
    others = recursion.states[1:]
    remembering = [state for state in others if _remembers(recursion, state)]
    stored = slots.swapaxes(0, 1)[FIRST_STATE_PLACE:]

    if all(is_local(recursion.advance[state].get(GRADIENT, 0.0), recursion.block) for state in others):
        ahead = dict(zip(remembering, stored, strict=False))
    else:
        order = [*remembering, ACTION, *(state for state in others if state not in remembering)]
        z = np.concatenate([stored[order.index(state)].reshape(recursion.size, -1) for state in recursion.states])
        ahead = dict(zip(recursion.states, (recursion.space.A @ z).reshape(-1, n, d), strict=True))

    action = slots[:, ACTION_PLACE]
    ahead[ACTION] = action
    for state in messages.carried:
        weight = messages.start.table[Slot(state)][ACTION_SLOT]
        ahead[state] = (weight @ action.reshape(recursion.size, -1)).reshape(n, d)
    return ahead


def _remembers(recursion: Recursion, state: str) -> bool:
    advance = dict(recursion.advance[state])
    start = recursion.start.get(state, {})
    gradient_in_step = recursion.written_out(advance.pop(GRADIENT, 0.0))
    gradient_in_start = recursion.written_out(start.get(GRADIENT, 0.0))
    terms = [*advance.values(), start.get(ACTION, 0.0), gradient_in_step - gradient_in_start]
    return not all(map(_is_zero, terms))


def _is_zero(weight: Weight) -> bool:
    return weight == 0 if isinstance(weight, float) else bool(abs(weight).max() == 0)
