"""A method whose weights are all a I + b W acts on each eigenvector of W alone."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense
from ..statespace import StateSpace
from .recursion import GRADIENT, INPUTS, Recursion, Table, Weight, with_action

TOLERANCE = 1e-12  # rounding only: a witness for the modes must be one for the method
EIGENVALUE_ERROR = 1e-15  # of W's computed eigenvalues


class _DoesNotSplit(Exception):
    """A weight is not a I + b W."""


def split(recursion: Recursion) -> StateSpace | None:
    """One small block per eigenvalue of W, in rising order, or None if the method does not fall apart so.

    The last block is the consensus. It alone carries the invariant and the optimum.
    """
    n = recursion.network.n
    d = recursion.block
    states = recursion.states
    F = recursion.F.reshape(-1, len(states), n, d)
    nodes_weigh_alike = np.all(np.ptp(F, axis=2) <= TOLERANCE * abs(F).max(axis=2))
    if n < 2 or recursion.network.directed or not nodes_weigh_alike:
        return None
    try:
        step = _blocks(recursion, recursion.advance, [*states, GRADIENT])
        start = _blocks(recursion, with_action(recursion.start), INPUTS)
        rest = _blocks(recursion, with_action(recursion.rest), INPUTS)
    except _DoesNotSplit:
        return None
    consensus = (np.arange(n) == n - 1).reshape(-1, 1, 1)
    return StateSpace(
        A=step[..., :-d].copy(),
        B=step[..., -d:].copy(),
        F=F[:, :, 0].reshape(len(F), -1) * consensus,
        Sx=start[..., :d],
        Sg=start[..., d:],
        Zx=rest[..., :d] * consensus,
        Zg=rest[..., d:],
        balanced=~consensus * np.eye(d),
        n=1,
        states=states,
    )


def _blocks(recursion: Recursion, table: Table, sources: Sequence[str]) -> Array:
    """A table at each eigenvalue, with shape (n, states * d, sources * d)."""
    n = recursion.network.n
    d = recursion.block
    blocks = np.zeros((n, len(recursion.states), d, len(sources), d))
    for row, state in enumerate(recursion.states):
        for source, weight in table.get(state, {}).items():
            blocks[:, row, :, sources.index(source)] = _at_eigenvalues(recursion, weight)
    return blocks.reshape(n, len(recursion.states) * d, -1)


def _at_eigenvalues(recursion: Recursion, weight: Weight) -> Array:
    """a + b lambda for each eigenvalue lambda of W, if the weight is a I + b W for d x d blocks a and b."""
    network = recursion.network
    d = recursion.block
    if isinstance(weight, float):
        return weight * np.eye(d)

    # Read a and b off the first node and its strongest link.
    W = network.sparse if network.is_sparse else network.W
    neighbour = 1 + int(np.argmax(dense(W[:1])[0, 1:]))
    first_rows = dense(weight[:d])
    b = first_rows[:, neighbour * d : (neighbour + 1) * d] / W[0, neighbour]
    a = first_rows[:, :d] - b * W[0, 0]

    # Where a and b cancel, they magnify the rounding in W's eigenvalues. Only the weight itself sets the scale.
    I = recursion.eye[::d, ::d] if d > 1 else recursion.eye
    size = _largest_row_sums(weight, d)
    error = _largest_row_sums(weight - _kron(W, b) - _kron(I, a), d)
    if not np.all(error + EIGENVALUE_ERROR * abs(b) <= TOLERANCE * size):
        raise _DoesNotSplit

    eigenvalues = np.append(network.eigenvalues[:-1], 1.0)[:, None, None]
    vanishes = (eigenvalues == 1) & (abs(a + b) <= TOLERANCE * size)  # as I - W does on the consensus
    return np.where(vanishes, 0, a + b * eigenvalues)


def _kron(matrix: Matrix, block: Array) -> Matrix:
    if block.size == 1:
        return matrix * block.item()
    return sparse.kron(matrix, block) if sparse.issparse(matrix) else np.kron(matrix, block)


def _largest_row_sums(matrix: Matrix, d: int) -> Array:
    """For each entry of a d x d block: its absolute sum along a row of blocks, at the node where that is largest."""
    n = matrix.shape[0] // d
    sums = abs(matrix) @ np.tile(np.eye(d), (n, 1))
    return np.asarray(sums.reshape(n, d, d).max(axis=0))
