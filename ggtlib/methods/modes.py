"""A method whose weights are all a I + b W acts on each eigenvector of W alone."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense
from ..statespace import StateSpace
from .recursion import ACTION, GRADIENT, Recursion, Table

TOLERANCE = 1e-12  # rounding only: a witness for the modes must be one for the method


def spectrum(recursion: Recursion, matrix: Matrix) -> Array | None:
    """What a weight does to each eigenvector of W, in rising order, if it is a I + b W for d x d blocks a and b."""
    network, d = recursion.network, recursion.block
    if isinstance(matrix, float):
        return matrix * np.eye(d)
    W = network.sparse if network.is_sparse else network.W
    values, j = np.append(network.eigenvalues[:-1], 1.0)[:, None, None], 1 + int(np.argmax(dense(W[:1])[0, 1:]))
    top = dense(matrix[:d])
    b = top[:, j * d : j * d + d] / W[0, j]
    a = top[:, :d] - b * W[0, 0]
    kron = (lambda M, c: M * c.item()) if d == 1 else sparse.kron if network.is_sparse else np.kron
    # Where a and b cancel, they magnify the rounding in W's eigenvalues. Only the matrix itself sets the scale.
    parts = abs(matrix), abs(matrix - kron(W, b) - kron(recursion.eye[::d, ::d] if d > 1 else recursion.eye, a))
    size, error = ((M @ np.tile(np.eye(d), (network.n, 1))).reshape(-1, d, d).max(axis=0) for M in parts)
    if not np.all(error + 1e-15 * abs(b) <= TOLERANCE * size):
        return None
    return np.where((values == 1) & (abs(a + b) <= TOLERANCE * size), 0, a + b * values)


def split(recursion: Recursion) -> StateSpace | None:
    """One small block per eigenvalue of W, if the method falls apart so. The last one carries the invariant."""
    n, d, states = recursion.network.n, recursion.block, recursion.states
    F = recursion.F.reshape(-1, len(states), n, d)
    if n < 2 or np.any(np.ptp(F, axis=2) > TOLERANCE * abs(F).max(axis=2)):
        return None

    def blocks(table: Table, sources: Sequence[str]) -> Array:
        result = np.zeros((n, len(states), d, len(sources), d))
        for i, j in np.ndindex(len(states), len(sources)):
            if (weight := table.get(states[i], {}).get(sources[j])) is not None:
                result[:, i, :, j] = spectrum(recursion, weight)  # None becomes NaN
        return result.reshape(n, len(states) * d, -1)

    step = blocks(recursion.advance, [*states, GRADIENT])
    S, Z = (blocks({ACTION: {ACTION: 1.0}, **table}, [ACTION, GRADIENT]) for table in (recursion.start, recursion.rest))
    if np.isnan(step.sum() + S.sum() + Z.sum()):
        return None
    last = (np.arange(n) == n - 1).reshape(-1, 1, 1)
    A, B, Sx, Sg, Zx, Zg = step[..., :-d], step[..., -d:], S[..., :d], S[..., d:], Z[..., :d] * last, Z[..., d:]
    F = F[:, :, 0].reshape(len(F), -1) * last
    return StateSpace(A.copy(), B.copy(), F, Sx, Sg, Zx, Zg, ~last * np.eye(d), 1, states)
