"""A method whose weights are all a I + b W acts on each eigenvector of W alone."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array, Matrix, dense
from ..statespace import StateSpace
from .recursion import ACTION, GRADIENT, Recursion, Table

TOLERANCE = 1e-12  # rounding only: a witness for the modes must be one for the method


def spectrum(recursion: Recursion, matrix: Matrix) -> Array | None:
    """What a weight does to each eigenvector of W, in rising order, if it is a I + b W."""
    if isinstance(matrix, float):
        return np.array(matrix)
    network = recursion.network
    W, eye = network.sparse if network.is_sparse else network.W, recursion.eye
    values, j = np.append(network.eigenvalues[:-1], 1.0), 1 + int(np.argmax(dense(W[:1])[0, 1:]))
    b = matrix[0, j] / W[0, j]
    a = matrix[0, 0] - b * W[0, 0]
    # Where a and b cancel, they magnify the rounding in W's eigenvalues. Only the matrix itself sets the scale.
    allowed = TOLERANCE * abs(matrix).sum(axis=1).max()
    if not abs(matrix - b * W - a * eye).sum(axis=1).max() + 1e-15 * abs(b) <= allowed:
        return None
    return np.where((values == 1) & (abs(a + b) <= allowed), 0, a + b * values)


def split(recursion: Recursion) -> StateSpace | None:
    """One small block per eigenvalue of W, if the method falls apart so. The last one carries the invariant."""
    network, states, F = recursion.network, recursion.states, recursion.F
    F = F.reshape(len(F), len(states), -1)
    if network.n < 2 or recursion.block > 1 or np.any(np.ptp(F, axis=2) > TOLERANCE * abs(F).max(axis=2)):
        return None

    def blocks(table: Table, sources: Sequence[str]) -> Array:
        result = np.zeros((network.n, len(states), len(sources)))
        for i, j in np.ndindex(result.shape[1:]):
            if (weight := table.get(states[i], {}).get(sources[j])) is not None:
                result[:, i, j] = spectrum(recursion, weight)  # None becomes NaN
        return result

    step = blocks(recursion.advance, [*states, GRADIENT])
    S, Z = (blocks({ACTION: {ACTION: 1.0}, **table}, [ACTION, GRADIENT]) for table in (recursion.start, recursion.rest))
    if np.isnan(step.sum() + S.sum() + Z.sum()):
        return None
    last = (np.arange(network.n) == network.n - 1).reshape(-1, 1, 1)
    A, B, Sx, Sg, Zx, Zg = step[..., :-1], step[..., -1:], S[..., :1], S[..., 1:], Z[..., :1] * last, Z[..., 1:]
    return StateSpace(A.copy(), B.copy(), F[..., 0] * last, Sx, Sg, Zx, Zg, 1.0 - last, 1, states)
