"""Beyond the paper: the column of GGT for links that point one way."""

import numpy as np
from scipy import sparse

from ..network import Network, equal_shares
from .table_ii import Column

PUSH_PULL = "push-pull"


def push_pull(network: Network, eta: float) -> Column:
    """x+ = R x + eta s and s+ = C s + g - g+, where R 1 = 1 and 1'C = 1'.

    Each node pulls the mean of the actions that it hears, and pushes equal shares of its s to those that hear it.
    """
    pull = network.sparse if network.directed else equal_shares(network.adjacency)
    push = equal_shares(network.adjacency.T).T
    I = network.operator(sparse.eye_array(network.n))
    one = np.ones(network.n)
    return Column(
        H1=network.operator(pull),
        H2=eta * I,
        H3=0 * I,
        H4=network.operator(push),
        H5=I,
        H6=0 * one,
        H7=one,
        H8=one,
        start=(0 * I, -I),
    )
