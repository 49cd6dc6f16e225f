"""The one bisection: the edge between the values at which a test holds and those at which it fails."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ._arrays import Array

Point = TypeVar("Point", float, Array)

MOST_HALVINGS = 200  # far past the precision of a float, so that a search always ends


def bisect(
    holds: Callable[[Point], Any],
    good: Point,
    bad: Point,
    *,
    halvings: int = MOST_HALVINGS,
    close_enough: Callable[[Point, Point], bool] | None = None,
) -> Point:
    """The point nearest to `bad` at which `holds` was seen to be true, or else `good`.

    Either end may be the larger. The search stops after so many `halvings`, or once `close_enough(good, bad)`.
    Arrays are searched entry by entry, and `holds` then answers for all entries at once.

    >>> round(bisect(lambda x: x * x >= 2, good=2.0, bad=1.0, halvings=30), 6)
    1.414214
    """
    for _ in range(halvings):
        if close_enough is not None and close_enough(good, bad):
            break
        middle = (good + bad) / 2
        held = holds(middle)
        if isinstance(middle, np.ndarray):
            good = np.where(held, middle, good)
            bad = np.where(held, bad, middle)
        elif held:
            good = middle
        else:
            bad = middle
    return good
