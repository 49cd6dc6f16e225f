"""Checks of a caller's arguments. Each names the argument in its error, and returns the value in a plain type."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any

import numpy as np

from ._arrays import Array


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


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)


def failure_rate(name: str, value: object) -> float:
    rate = number(name, value)
    if not 0 <= rate < 1:
        raise ValueError(f"{name} is a probability below 1, such as 0.1; got {rate:g}")
    return rate


def one_of(name: str, value: object, choices: Iterable[str]) -> None:
    choices = tuple(choices)
    if value in choices:
        return
    listed = ", ".join(choices)
    near = get_close_matches(str(value).lower(), choices, n=1)
    if near:
        raise ValueError(f"unknown {name} {value!r}; did you mean {near[0]!r}? Choose from {listed}")
    raise ValueError(f"unknown {name} {value!r}; choose from {listed}")
