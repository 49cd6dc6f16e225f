"""From an adjacency matrix, or a mixing matrix that may be rounded, to a network."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._arrays import finite
from ..network import TOLERANCE, Network, NodeError, fill_diagonal, metropolis, off_diagonal
from .text import Notify

ROUNDING = 5.1e-5  # the error of an entry with four decimals


def from_matrix(matrix: Any, labels: Sequence[Hashable] | None, name: str, notify: Notify) -> Network:
    """Zeros and ones are an adjacency matrix, and get Metropolis weights. Anything else must be a W."""
    finite("the matrix", np.append(sparse.coo_array(matrix).data, 0) if sparse.issparse(matrix) else matrix)
    if np.ndim(matrix) != 2 or np.shape(matrix)[0] != np.shape(matrix)[1]:
        raise ValueError(f"the matrix must be square, but has shape {np.shape(matrix)}")
    W = sparse.csr_array(matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=float), dtype=float)
    names = range(W.shape[0]) if labels is None else labels
    if np.isin(W.data, (0, 1)).all():
        links = off_diagonal(W)
        if (one_way := links - links.T).count_nonzero():
            i, j = np.unravel_index(one_way.argmax(), W.shape)
            raise NodeError(f"the matrix is not symmetric: {names[i]!r} links to {names[j]!r}, but not back", int(i))
        return Network(metropolis(links), labels)
    errors, skew = abs(W.sum(axis=1) - 1), abs(W - W.T).max()
    rounded = np.all(errors <= ROUNDING * (1 + (W != 0).sum(axis=1))) and skew <= 2 * ROUNDING and W.min() >= -ROUNDING
    if rounded and max(errors.max(), skew, -W.min()) > TOLERANCE:
        links = off_diagonal((W + W.T).maximum(0) / 2)
        repaired = fill_diagonal(links / max(1, links.sum(axis=1).max()))
        notify(
            f"{name}: W looks rounded, so it was repaired; no weight moved by more than {abs(repaired - W).max():.1e}"
        )
        W = repaired
    return Network(W, labels)
