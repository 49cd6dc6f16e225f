"""What a method sends."""

from dataclasses import dataclass

import numpy as np

from .._checks import whole_number
from ..methods import Method
from ..methods.messages import Messages
from .plan import Plan
from .talk import schedule


@dataclass(frozen=True)
class Traffic:
    """What one step costs, after the start."""

    rounds: int  # exchanges that must wait for each other
    floats_per_link: int  # from one node to one neighbour, at the busiest node
    floats: int  # over all links, in both directions


def traffic(method: Method, d: int = 1) -> Traffic:
    """The messages of one step in d dimensions, with the ledgers of a healed method.

    >>> import ggtlib as ggt
    >>> traffic(ggt.variant("d-extra", ggt.read_network("ring:5"), 0.1), d=6)
    Traffic(rounds=1, floats_per_link=6, floats=60)
    """
    plan, network = Plan.of(method), method.network
    if plan.block not in (1, whole_number("d", d)):
        raise ValueError(f"mismatched shapes: the method is for d = {plan.block}, not {d}")
    if method.healed:
        form = Messages.of(method.recursion)
        talkers = [*form.track.talkers, *form.move.talkers]
        floats, rounds = d * (len(talkers) + sum(map(form.kept, talkers))), bool(talkers) + (schedule(form) == "apart")
        return Traffic(rounds, floats, floats * network.adjacency.nnz)
    columns = [matrix.tocsc() for matrix in plan.usual]
    sent = np.array([[len(plan.message(each, i)) for i in range(network.n)] for each in columns]) * (d // plan.block)
    return Traffic(int(sent.any(axis=1).sum()), int(sent.sum(axis=0).max()), int(sent.sum(axis=0) @ network.degrees))
