"""How much a method sends."""

from dataclasses import dataclass

from .._checks import whole_number
from ..methods import Method
from .sending import sending


@dataclass(frozen=True)
class Traffic:
    """What one step costs, after the start."""

    rounds: int  # exchanges that must wait for each other
    floats_per_link: int  # from one node to one neighbour, at the busiest node
    floats: int  # over all links, in both directions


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
        and the `floats` over all links in both directions.

    Raises
    ------
    ValueError
        If separate nodes cannot run the method, or it is for another d.

    Examples
    --------
    >>> import ggtlib as ggt
    >>> traffic(ggt.variant("d-extra", ggt.read_network("ring:5"), 0.1), d=6)
    Traffic(rounds=1, floats_per_link=6, floats=60)
    """
    messages = sending(method, whole_number("d", d)).messages
    floats_per_row = d // messages.recursion.block
    sent = messages.rows_per_step * floats_per_row  # by each node, to each of its neighbours
    return Traffic(messages.rounds_per_step, int(sent.max()), int(sent @ method.network.degrees))
