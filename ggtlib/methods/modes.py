"""A method whose matrices are all a I + b W acts on each eigenvector of W alone."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix
from ..network import Network
from ..statespace import StateSpace

TOLERANCE = 1e-13  # rounding only: a witness for the modes must be one for the method


def coefficients(network: Network, H: Sequence[Matrix], rest: Array) -> Array | None:
    """(a, b) with H = a I + b W for each of H1..H5, if they exist and all else treats the nodes alike."""
    if network.n < 2 or rest.shape[1] > 1:
        return None
    if any(np.ptp(row) > 10 * TOLERANCE * abs(row).max() for row in (*H[5:], rest)):
        return None
    W = network.operator(network.sparse)
    eye = sparse.eye_array(network.n) if sparse.issparse(W) else np.eye(network.n)
    j = 1 + int(np.argmax(network.sparse[[0], 1:].toarray())) if sparse.issparse(W) else 1 + int(np.argmax(W[0, 1:]))
    found = []
    for matrix in H[:5]:
        b = matrix[0, j] / W[0, j]
        a = matrix[0, 0] - b * W[0, 0]
        if abs(matrix - b * W - a * eye).max() > TOLERANCE * (abs(a) + abs(b)):
            return None
        found.append((a, b))
    return np.array(found)


def split(network: Network, H: Sequence[Matrix], rest: Array, affine: Array) -> StateSpace:
    """One block of three states per eigenvalue of W, in rising order. The last one carries the invariant."""
    values = np.append(network.eigenvalues[:-1], 1.0)
    h1, h2, h3, h4, h5 = affine[:, :1] + affine[:, 1:] * values
    zero, one, last = 0 * values, 0 * values + 1, np.arange(network.n) == network.n - 1

    def blocks(*rows: Sequence[Array]) -> Array:
        return np.moveaxis(np.array(rows), -1, 0)

    return StateSpace(
        A=blocks((h1, h2, zero), (h3, h4, h5), (zero, zero, zero)),
        B=blocks([zero], [-h5], [one]),
        C=blocks((h1, h2, zero)),
        F=blocks([row[0, 0] * last for row in H[5:]]),
        Zx=blocks([one * last], [rest[0, 0] * last], [zero]),
        Zg=blocks([zero], [zero], [one]),
        n=1,
    )
