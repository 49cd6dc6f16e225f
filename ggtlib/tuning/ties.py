"""Scores that differ only by rounding are equal, so that no search takes its path from the processor.

Every search compares its scores through this file. Among equals, the one that was tried first stays. Where a whole
region of settings ties, a second objective chooses among them: `shares` has that of oGGT, and `equal_nodes` that of
the full recursion.
"""

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from typing import TypeVar

import numpy as np

from .._arrays import Array
from .._old_searches import old_searches_in_use

Item = TypeVar("Item")
Scores = TypeVar("Scores", float, Array)

# Of a score, which is a logarithm, or of a regret as a share of itself. Processors disagree from about the twelfth.
DECIMALS = 9


def rounded(scores: Scores, decimals: int = DECIMALS) -> Scores:
    """For a search that does its own comparing, as those of scipy do."""
    if old_searches_in_use():
        return scores
    if isinstance(scores, np.ndarray):
        return scores.round(decimals)
    return round(scores, decimals)


def is_lower(value: float, other: float, decimals: int = DECIMALS) -> bool:
    """Whether a value is lower by more than rounding could make it. NaN is never lower."""
    if old_searches_in_use() or not np.isfinite(other):
        return bool(value < other)
    return bool(value < other - abs(other) * 10.0**-decimals)


def least(items: Iterable[Item], value_of: Callable[[Item], float], decimals: int = DECIMALS) -> Item:
    """As `min`, but the first of the items that tie for the least value."""
    return ranked(items, value_of, decimals)[0]


def ranked(items: Iterable[Item], value_of: Callable[[Item], float], decimals: int = DECIMALS) -> list[Item]:
    """As `sorted`, but items that tie keep their order."""
    valued = [(value_of(item), item) for item in items]

    def order(one: tuple[float, Item], other: tuple[float, Item]) -> int:
        return is_lower(other[0], one[0], decimals) - is_lower(one[0], other[0], decimals)

    return [item for _, item in sorted(valued, key=cmp_to_key(order))]
