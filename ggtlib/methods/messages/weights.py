"""A weight, seen from the nodes: a block for each node and a block for each link.

A block is 1 x 1 if the weight is n x n, and d x d if it is nd x nd.
"""

import numpy as np
from scipy import sparse

from ..._arrays import Array, block_diagonal
from ..recursion import Recursion, Weight


def is_local(weight: Weight, block: int) -> bool:
    """Whether each node can apply the weight without a message."""
    if isinstance(weight, float):
        return True
    rows, columns = weight.nonzero()
    return bool(np.all(rows // block == columns // block))


def blocks_at(weight: Weight, block: int, listeners: Array, speakers: Array) -> Array:
    """What each listener takes from its speaker, with shape (pairs, block, block)."""
    within = np.arange(block)
    rows = listeners[:, None, None] * block + within[:, None]
    columns = speakers[:, None, None] * block + within
    rows, columns = np.broadcast_arrays(rows, columns)
    if isinstance(weight, float):
        return np.where(rows == columns, weight, 0.0)
    return np.reshape(weight[rows.ravel(), columns.ravel()], rows.shape)


def when_all_is_lost(weight: Weight, recursion: Recursion) -> Weight:
    """The local weight that is left if nobody is heard, and each node takes its own value for its neighbours'."""
    if isinstance(weight, float):
        return weight
    n = recursion.network.n
    block = recursion.block
    row_sums = (weight @ np.tile(np.eye(block), (n, 1))).reshape(n, block, block)
    if sparse.issparse(weight):
        return sparse.bsr_array((row_sums, np.arange(n), np.arange(n + 1))).tocsr()
    return block_diagonal(row_sums)


def product(first: Weight, second: Weight) -> Weight:
    if isinstance(first, float) or isinstance(second, float):
        return first * second
    return first @ second
