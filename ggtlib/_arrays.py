"""Array types, and the few operations on matrices that numpy lacks."""

import sys
import warnings
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Any  # a dense array or a scipy sparse array


def hide_false_warnings() -> None:
    """Apple's Accelerate flags harmless products, and numpy then warns. A user's own products still do."""
    if sys.platform == "darwin":
        message = "(divide by zero|overflow|invalid value) encountered in (matmul|dot)"
        warnings.filterwarnings("ignore", message, RuntimeWarning, module=r"ggtlib\.")


hide_false_warnings()  # here, since all that computes imports this file


def frozen(array: Array) -> Array:
    """A read-only copy, so that a checked object cannot change afterwards."""
    copy = np.array(array)
    copy.flags.writeable = False
    return copy


def dense(matrix: Matrix) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def symmetric(matrix: Array) -> Array:
    return np.asarray((matrix + matrix.mT) / 2)


def matrix_root(matrices: Array) -> Array:
    """The square roots of positive semidefinite matrices."""
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ vectors.mT)


def block_diagonal(blocks: Array) -> Array:
    n, d, _ = blocks.shape
    result = np.zeros((n, d, n, d))
    result[np.arange(n), :, np.arange(n)] = blocks
    return result.reshape(n * d, n * d)
