"""How much a method sends."""

from dataclasses import dataclass

from .._arrays import Matrix
from .._checks import whole_number
from ..methods import Method
from ..methods.changing import Changing
from ..methods.messages import Messages
from ..methods.messages.cycle import messages_by_graph
from ..network import off_diagonal
from .sending import sending


@dataclass(frozen=True)
class Traffic:
    """What one step costs, after the start."""

    rounds: int  # exchanges that must wait for each other
    floats_per_link: int  # from one node to one neighbour, at the busiest node
    floats: float  # over all links; on a changing network, the mean over its graphs


def traffic(method: Method, d: int = 1) -> Traffic:
    """Count what `Node` sends in one step, with the ledgers of a healed method.

    Parameters
    ----------
    method : Method
        A linear method whose weights reach one hop.
    d : int, default 1
        The dimension of the action.

    Returns
    -------
    Traffic
        The `rounds` that must wait for each other, the `floats_per_link` from the busiest node to one neighbour,
        and the `floats` over all links in both directions. On a changing network those are the mean over its graphs.

    Raises
    ------
    ValueError
        If separate nodes cannot run the method, or it is for another d.

    Examples
    --------
    >>> ggt.distributed.traffic(ggt.variant("d-extra", ggt.read_network("ring:5"), 0.1), d=6)
    Traffic(rounds=1, floats_per_link=6, floats=60)
    """
    d = whole_number("d", d)
    if not isinstance(method, Changing):
        return _on_graph(sending(method, d).messages, method.network.adjacency, d)
    method.template.recursion.require_dimension(d)
    graphs = zip(messages_by_graph(method), method.network.graphs, strict=True)
    each = [_on_graph(messages, off_diagonal(W), d) for messages, W in graphs]
    return Traffic(
        rounds=max(step.rounds for step in each),
        floats_per_link=max(step.floats_per_link for step in each),
        floats=sum(step.floats for step in each) / len(each),
    )


def _on_graph(messages: Messages, links: Matrix, d: int) -> Traffic:
    floats_per_row = d // messages.recursion.block
    sent = messages.rows_per_step * floats_per_row  # by each node, to each that hears it
    listeners = (links != 0).sum(axis=0)
    return Traffic(messages.rounds_per_step, int(sent.max()), int(sent @ listeners))
