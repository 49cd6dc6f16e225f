"""When a link that fails both ways does no lasting harm: it must keep the invariant and the fixed point."""

from functools import reduce
from operator import matmul

import numpy as np
from scipy import sparse

from ..._arrays import Array, Matrix, dense
from ..recursion import ACTION, GRADIENT, Recursion, with_action
from .form import Messages
from .rounds import ROUNDING, Message, Round


def harm_of_loss(messages: Messages) -> str | None:
    """What such a failure would break, or None. Each term is set against its like, so units play no part."""
    for round in (messages.track, messages.move, messages.start):
        for message in round.messages:
            for slot, enters in message.enters.items():
                if not _keeps_invariant(round, enters, messages.invariant_rows(slot.state)):
                    state = messages.own_state(slot.state)
                    return f"the two ends of a link move {state} unequally, so a failure breaks the invariant"
    for round in (messages.track, messages.move):
        for message in round.messages:
            if not _agrees_at_rest(messages.recursion, round, message):
                states = " and ".join(messages.own_state(slot.state) for slot in message.enters)
                return f"the messages for {states} differ at the optimum, so a failure moves it away"
    return None


def _keeps_invariant(round: Round, enters: Array, invariant_rows: Array | None) -> bool:
    """Whether what one end of each link adds to the invariant, the other takes away."""
    if invariant_rows is None:
        return True
    listeners, _, reverse = round.network.arcs
    by_node = invariant_rows.reshape(-1, round.network.n, round.block).swapaxes(0, 1)
    added = by_node[listeners] @ enters  # (arcs, rows of the invariant, rows of the message)
    size = abs(by_node[listeners]) @ abs(enters)
    return bool(np.all(abs(added - added[reverse]) <= ROUNDING * size))


def _agrees_at_rest(recursion: Recursion, round: Round, message: Message) -> bool:
    """Whether all nodes say the same at every optimum, so that it does not matter who is heard."""
    n = round.network.n
    each_node = sparse.eye_array(n, format="csr")
    less_previous_node = each_node - each_node[np.arange(n) - 1]
    parts = np.hsplit(message.says[0], len(round.sources))
    differences = sparse.hstack([sparse.kron(less_previous_node, part) for part in parts], format="csr")

    # A state that the schedule adds is in no table: it rests at zero.
    at_rest = {**with_action(recursion.rest), GRADIENT: {GRADIENT: 1.0}}
    sources = [slot.state for slot in round.sources]
    same_at_every_node = np.tile(np.eye(round.block), (n, 1))
    from_optimum = [differences, recursion.matrix(at_rest, [ACTION], sources), same_at_every_node]
    from_gradients = [differences, recursion.matrix(at_rest, [GRADIENT], sources), recursion.space.balanced]
    return _vanishes(from_optimum) and _vanishes(from_gradients)


def _vanishes(factors: list[Matrix]) -> bool:
    """Whether each row of the product is zero, but for the rounding of its largest term."""
    error = abs(reduce(matmul, factors)).max(axis=1)
    size = reduce(matmul, map(abs, factors)).max(axis=1)
    return bool(np.all(dense(error) <= ROUNDING * dense(size)))
