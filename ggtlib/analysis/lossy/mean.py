"""The expected step of a method whose links fail."""

from ...methods import Linear
from ...methods.messages import Messages
from ...methods.messages.schedule import Row, SlotTable, in_last_states
from ...methods.messages.weights import when_all_is_lost
from ...methods.recursion import Weight


def mean_method(messages: Messages, failure: float) -> Linear:
    """The mean of `move` and then `track`, as a method. Any states that the schedule adds follow the method's own.

    Its start is that of perfect links, which has the same invariant. The witness check confirms its premises.
    """
    recursion = messages.recursion

    def mean_weight(weight: Weight) -> Weight:
        if isinstance(weight, float):
            return weight
        return (1 - failure) * weight + failure * when_all_is_lost(weight, recursion)

    def mean_table(table: SlotTable) -> SlotTable:
        return {slot: {source: mean_weight(row[source]) for source in row} for slot, row in table.items()}

    def by_name(row: Row) -> dict[str, Weight]:
        return {source.state: weight for source, weight in row.items()}

    move = mean_table(messages.move.table)
    track = mean_table(messages.track.table)
    advance = {slot.state: by_name(in_last_states(row, move, recursion)) for slot, row in track.items()}

    start = dict(recursion.start)
    invariant = dict(recursion.invariant)
    for slot, row in messages.start.table.items():
        if slot.state in messages.carried:
            start[slot.state] = by_name(row)
            rows = messages.invariant_rows(slot.state)
            if rows is not None:
                invariant[slot.state] = rows
    return Linear(recursion.network, advance, invariant=invariant, start=start, rest=recursion.rest, _vetted=True)
