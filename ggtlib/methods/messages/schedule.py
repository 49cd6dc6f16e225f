"""In which round each term of a linear method is computed.

Once a node has the gradient at its action, a step has two rounds:

    track   the new states, from the last ones and the gradient
    move    the next action, from the new states

The first step has `start` in place of `track`. A round whose weights are all local sends nothing. If both rounds
send, two other schedules may need only one: `all_in_move` and `all_in_track`.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from ..recursion import ACTION, GRADIENT, Recursion, Weight, unused_name
from .weights import is_local, product, when_all_is_lost


class Slot(NamedTuple):
    """A vector that each node keeps: a state, or what it already knows of that state's next value."""

    state: str
    ahead: bool = False
    ledger: bool = False  # in place of the state: the ledgers of its message, one for each edge
    xi: int = 0  # from 1: in place of the vector, this state of its predictor


ACTION_SLOT = Slot(ACTION, ahead=True)  # the action that is played now; it becomes the state x in `track`
GRADIENT_SLOT = Slot(GRADIENT)

Row: TypeAlias = dict[Slot, Weight]  # source -> weight
SlotTable: TypeAlias = dict[Slot, Row]  # a round's results, each a weighted sum of the slots before that round


class Schedule(NamedTuple):
    start: SlotTable
    track: SlotTable
    move: SlotTable
    carried: Mapping[str, str]  # each state that the schedule adds, and the state whose term it carries


def in_order(recursion: Recursion) -> Schedule:
    """Each state is computed where the method's own tables have it."""
    start: SlotTable = {Slot(ACTION): {ACTION_SLOT: 1.0}}
    track: SlotTable = {Slot(ACTION): {ACTION_SLOT: 1.0}}
    inputs = {ACTION: ACTION_SLOT, GRADIENT: GRADIENT_SLOT}
    for state in recursion.states[1:]:
        start[Slot(state)] = {inputs[source]: weight for source, weight in recursion.start.get(state, {}).items()}
        track[Slot(state)] = {Slot(source): weight for source, weight in recursion.advance[state].items()}
    move = {ACTION_SLOT: {Slot(source): weight for source, weight in recursion.advance[ACTION].items()}}
    return Schedule(start, track, move, carried={})


def one_round_schedules(recursion: Recursion) -> Iterator[Schedule]:
    """The schedules that put all of a step's messages in one round, where the method allows them."""
    plain = in_order(recursion)
    others_in_action = [weight for source, weight in plain.move[ACTION_SLOT].items() if source != Slot(ACTION)]
    if all(is_local(weight, recursion.block) for weight in others_in_action):
        yield all_in_track(recursion)
    if not sends_gradient(recursion):
        yield all_in_move(recursion)


def sends_gradient(recursion: Recursion) -> bool:
    """Whether some state needs a neighbour's new gradient."""
    return not all(is_local(row.get(GRADIENT, 0.0), recursion.block) for row in recursion.advance.values())


def all_in_track(recursion: Recursion) -> Schedule:
    """For an action that needs only the neighbours' actions, as in D-GE: those are known a round earlier."""
    schedule = in_order(recursion)
    return _carrying(recursion, schedule, schedule.move[ACTION_SLOT], ACTION)


def all_in_move(recursion: Recursion) -> Schedule:
    """For a method that sends no new gradient, as D-GT: `move` computes all terms but the gradient's own."""
    start, track, move, carried = in_order(recursion)
    for state in recursion.states[1:]:
        terms = track[Slot(state)]
        gradient_weight = terms.pop(GRADIENT_SLOT, 0.0)
        move[Slot(state, ahead=True)] = terms
        track[Slot(state)] = {Slot(state, ahead=True): 1.0, GRADIENT_SLOT: gradient_weight}
    return Schedule(start, track, move, carried)


def without_sending_x(recursion: Recursion) -> Schedule:
    """For an action that is a local sum of the last states, which are sent anyway. So EXTRA sends s, and not x too."""
    schedule = in_order(recursion)
    for state in recursion.states[1:]:
        schedule = _carrying(recursion, schedule, schedule.track[Slot(state)], state)
    for state in schedule.carried:
        schedule.track[Slot(state)] = in_last_states(schedule.track[Slot(state)], schedule.move, recursion)
    return schedule


def in_last_states(row: Row, move: SlotTable, recursion: Recursion) -> Row:
    """A row of `track`, with each slot that `move` fills replaced by the terms that fill it."""
    result: Row = {}
    for slot, weight in row.items():
        for source, inner_weight in move.get(slot, {slot: 1.0}).items():
            term = product(weight, inner_weight)
            if source in result:
                term = recursion.written_out(term) + recursion.written_out(result[source])
            result[source] = term
    return result


def _carrying(recursion: Recursion, schedule: Schedule, row: Row, state: str) -> Schedule:
    """Take the neighbours' part of x's term out of a row of `state`. A new state gets it as soon as x is played.

    The row is one of the schedule's own. Its tables are changed in place, and the result lists the new state.
    """
    weight = row.get(Slot(ACTION), 0.0)
    if is_local(weight, recursion.block):
        return schedule
    own_part = when_all_is_lost(weight, recursion)
    carrier = unused_name(f"{state} from neighbours", [*recursion.states, *schedule.carried])
    schedule.start[Slot(carrier)] = {ACTION_SLOT: weight - own_part}
    schedule.track[Slot(carrier)] = {ACTION_SLOT: weight - own_part}
    row[Slot(ACTION)] = own_part
    row[Slot(carrier)] = 1.0
    return schedule._replace(carried={**schedule.carried, carrier: state})
