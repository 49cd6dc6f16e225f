"""Array types and the input checks that every module shares."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Any  # a dense array or a scipy sparse array


def finite(name: str, value: Any) -> Array:
    """Return `value` as a float array, without copying one that already is."""
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be real numbers in a regular shape") from None
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    # min and max see NaN and infinity, and need no second array of the same size.
    if not (np.isfinite(array.min()) and np.isfinite(array.max())):
        raise ValueError(f"{name} must be finite, but holds NaN or infinity")
    return array


def number(name: str, value: Any) -> float:
    array = finite(name, value)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, got {array.size}")
    return float(array.item())


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be positive, got {result:g}")
    return result


def whole(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)


def one_of(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in tuple(choices):
        near = "".join(f"did you mean {word!r}? " for word in get_close_matches(str(value).lower(), choices, 1))
        raise ValueError(f"unknown {name} {value!r}; {near}{'C' if near else 'c'}hoose from {', '.join(choices)}")


def frozen(array: Array) -> Array:
    """A read-only copy, so that a checked object cannot change afterwards."""
    copy = np.array(array)
    copy.flags.writeable = False
    return copy


def dense(matrix: Matrix) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def symmetric(matrix: Array) -> Array:
    return np.asarray((matrix + matrix.mT) / 2)


def root(matrices: Array) -> Array:
    """The square roots of positive semidefinite matrices."""
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ vectors.mT)


def block_diagonal(blocks: Array) -> Array:
    n, d, _ = blocks.shape
    result = np.zeros((n, d, n, d))
    result[np.arange(n), :, np.arange(n)] = blocks
    return result.reshape(n * d, n * d)


def rate_text(rho: float, digits: int = 6) -> str:
    """A rate with enough decimals to show how far it is from 1."""
    return f"{rho:.{max(digits, 3 - int(np.log10(abs(1 - rho) or 1)))}f}"
