"""The one form of what a linear method sends: the schedule that sends least, as rounds of messages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._arrays import Array
from ..recursion import Recursion
from .rounds import NotDroppable, Round, merged, message_per_node, message_per_slot
from .schedule import Schedule, in_order, one_round_schedules, without_sending_x
from .weights import is_local


@dataclass(frozen=True, eq=False)
class Messages:
    """A linear method as rounds. The first step is `start` then `move`, and each later one `track` then `move`."""

    recursion: Recursion
    start: Round
    track: Round
    move: Round
    carried: Mapping[str, str]  # each state that the schedule adds, and the state whose term it carries

    @classmethod
    def of(cls, recursion: Recursion, healed: bool = False) -> "Messages":
        """The form in which a link may lose a packet. Raises NotDroppable if the method has none.

        With `healed`, each message that enters the invariant travels with a ledger.
        """
        if recursion.network.directed:
            raise NotDroppable("its network is directed, so a node never learns what it has failed to pass on")
        best = cls.unmerged(recursion, in_order(recursion))
        if best.rounds_per_step > 1:
            others = [cls.unmerged(recursion, schedule) for schedule in one_round_schedules(recursion)]
            # Healing must not change which messages share a packet, so the choice is made without it.
            best = min(others, key=lambda other: _cost(_each_round(merged, other)), default=best)
        if healed:
            return _each_round(partial(_with_ledgers, best), best)
        return _each_round(merged, best)

    @classmethod
    def needing_all(cls, recursion: Recursion) -> "Messages":
        """The form for any weights that reach one hop, even if `of` refuses them. No packet may be lost."""
        schedules = [in_order(recursion), *one_round_schedules(recursion), without_sending_x(recursion)]
        candidates = []
        for schedule in schedules:
            tables = (schedule.start, schedule.track, schedule.move)
            start, track, move = (message_per_node(recursion.network, recursion.block, table) for table in tables)
            candidates.append(cls(recursion, start, track, move, schedule.carried))
        return min(candidates, key=_cost)

    @classmethod
    def unmerged(cls, recursion: Recursion, schedule: Schedule) -> "Messages":
        """One schedule, with a message for each slot that needs the neighbours."""
        _require_one_hop(recursion)
        link_weights: dict[str, Array] = {}  # the steps set them, and the start must fit them
        track, move, start = (
            message_per_slot(recursion.network, recursion.block, table, link_weights)
            for table in (schedule.track, schedule.move, schedule.start)
        )
        return cls(recursion, start, track, move, schedule.carried)

    @property
    def rounds(self) -> tuple[Round, Round, Round]:
        return self.start, self.track, self.move

    @property
    def rounds_per_step(self) -> int:
        """How many exchanges must wait for each other in a step after the first."""
        return sum(1 for round in (self.track, self.move) if round.messages)

    @property
    def rows_per_step(self) -> Array:
        """How many rows each node sends to each neighbour in such a step."""
        return np.asarray(self.track.rows_sent + self.move.rows_sent)

    def own_state(self, state: str) -> str:
        """The method's state that a slot's state is, or carries a term of."""
        return self.carried.get(state, state)

    def invariant_rows(self, state: str) -> Array | None:
        """How the invariant weighs a state, or None if it does not."""
        rows = self.recursion.invariant.get(self.own_state(state))
        return rows if rows is not None and rows.any() else None


def _cost(messages: Messages) -> tuple[int, int]:
    """Fewer rounds come first, and then fewer floats."""
    return messages.rounds_per_step, int(messages.rows_per_step.sum())


def _each_round(change: Callable[[Round], Round], messages: Messages) -> Messages:
    return replace(messages, start=change(messages.start), track=change(messages.track), move=change(messages.move))


def _with_ledgers(messages: Messages, round: Round) -> Round:
    """An unmerged round, with a ledger for each message that enters the invariant."""
    healed = []
    for message in round.messages:
        (slot,) = message.enters
        needs_ledger = messages.invariant_rows(slot.state) is not None
        healed.append(message._replace(ledger=slot.state) if needs_ledger else message)
    return replace(round, messages=tuple(healed))


def _require_one_hop(recursion: Recursion) -> None:
    if recursion.hops == 1:
        return  # building the method checked it
    for state, row in [*recursion.advance.items(), *recursion.start.items()]:
        for weight in row.values():
            if is_local(weight, recursion.block):
                continue
            listeners, speakers = (index // recursion.block for index in weight.nonzero())
            linked = recursion.network.adjacency[listeners, speakers] != 0
            if not np.all(linked | (listeners == speakers)):
                raise NotDroppable(f"the weights of {state} reach more than one hop")
