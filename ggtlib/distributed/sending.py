"""Which methods separate nodes can run, and what they send."""

from typing import NamedTuple

from ..methods import Method
from ..methods.messages import Messages, NotDroppable


class Sending(NamedTuple):
    messages: Messages
    why_none_may_be_lost: str | None  # None if a packet may go missing


def sending(method: Method, d: int, ledgers: bool = True) -> Sending:
    """The messages of a method in d dimensions. Links that lose nothing need no `ledgers`, even if it is healed."""
    if not isinstance(method, Method) or method.recursion is None or method.recursion.hops > 1:
        raise ValueError("separate nodes run linear methods whose weights reach one hop")
    method.recursion.require_dimension(d)
    try:
        return Sending(Messages.of(method.recursion, healed=ledgers and method.healed), why_none_may_be_lost=None)
    except NotDroppable as reason:
        return Sending(Messages.needing_all(method.recursion), why_none_may_be_lost=str(reason))
