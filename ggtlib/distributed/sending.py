"""Which methods separate nodes can run, and what they send."""

from typing import NamedTuple

from ..changing import CYCLE
from ..methods import Method
from ..methods.changing import Changing
from ..methods.messages import Messages, NotDroppable, StepRounds, sent_recursion, step_rounds
from ..methods.messages.cycle import cycle_rounds


class Sending(NamedTuple):
    messages: Messages
    steps: StepRounds
    why_none_may_be_lost: str | None  # None if a packet may go missing


def sending(method: Method, d: int, ledgers: bool = True) -> Sending:
    """The messages of a method in d dimensions. Links that lose nothing need no `ledgers`, even if it is healed."""
    recursion = sent_recursion(method) if isinstance(method, Method) else None
    if recursion is None or recursion.hops > 1:
        raise ValueError("separate nodes run linear methods whose weights reach one hop")
    recursion.require_dimension(d)
    why_none_may_be_lost = None
    try:
        messages = Messages.of(recursion, healed=ledgers and method.healed)
    except NotDroppable as reason:
        messages = Messages.needing_all(recursion)
        why_none_may_be_lost = str(reason)
    return Sending(messages, step_rounds(method, messages), why_none_may_be_lost)


def rounds_of_node(method: Method, d: int) -> tuple[StepRounds, str | None]:
    """As `sending`, without the messages. A single node can also follow a cycle of graphs."""
    if not isinstance(method, Changing):
        _, steps, why_none_may_be_lost = sending(method, d)
        return steps, why_none_may_be_lost
    if method.network.order != CYCLE:
        raise ValueError('a node must know the next graph, so it follows order="cycle"; list the graphs as they come')
    method.template.recursion.require_dimension(d)
    return cycle_rounds(method), "lost messages do not go with a changing network"
