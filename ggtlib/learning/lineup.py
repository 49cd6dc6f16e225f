"""The standardised rows, held once, and the losses that the nodes meet when they take them in order.

A row with the features a has the smoothness bend |a|^2, where bend is the largest second derivative of the loss.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from ..problems.samples import SampleStream
from .scaling import CELLS_AT_ONCE, Scaling
from .settings import Settings

BLANK = -1  # the place of a row of zeros, for a node that has none to learn: it has no gradient and a constant loss


class Window(NamedTuple):
    """Some steps in a row. The arrays have one step more, since a problem has at least two."""

    losses: SampleStream  # its step 0 is the first of the window
    is_real: Array  # (steps + 1, nodes): False where a node has run out of rows
    steps: int


@dataclass(frozen=True, eq=False)
class Lineup:
    """The rows of the nodes held here, node after node, and then the blank one."""

    settings: Settings
    cap: float | None  # in the pass, a row whose smoothness is above this is weighed down to it
    features: Array  # (rows + 1, d)
    targets: Array
    bounds: Array  # node i has the rows from bounds[i] up to bounds[i + 1]
    offline: Array  # how many of each node's first rows the pass leaves out

    @property
    def d(self) -> int:
        return int(self.features.shape[1])

    @property
    def lengths(self) -> Array:
        """How many steps of the pass each node has a row for."""
        return np.diff(self.bounds) - self.offline

    def by_node(self, values: Array) -> list[Array]:
        """From a value for each row, to each node's values. Nothing is copied."""
        return np.split(values[: self.bounds[-1]], self.bounds[1:-1])

    def window(self, start: int, stop: int) -> Window:
        """At step k, each node meets its k-th online row."""
        steps = np.arange(start, stop + 1)[:, None]
        is_real = steps < self.lengths
        rows = np.where(is_real, self.bounds[:-1] + self.offline + steps, BLANK)
        a = self.features[rows]
        kind = self.settings.kind
        weights = 1 if self.cap is None else self.cap / np.maximum(kind.bend * np.vecdot(a, a), self.cap)
        return Window(kind(a, self.targets[rows], self.settings.gamma, weights), is_real, stop - start)

    def windows(self, steps: int, length: int) -> Iterator[Window]:
        """The first `steps` steps, `length` at a time."""
        for start in range(0, steps, length):
            yield self.window(start, min(start + length, steps))


def line_up(
    tables: Sequence[Array], offline: Sequence[int], scaling: Scaling, cap: float | None, settings: Settings
) -> tuple[Lineup, list[Array]]:
    """Standardise each node's table. Also return the smoothness of each node's rows."""
    bounds = np.cumsum([0, *map(len, tables)])
    count = bounds[-1]
    features = np.zeros((count + 1, scaling.d))
    targets = np.full(count + 1, 1.0 if settings.classifies else 0.0)  # the blank row's label must be a valid one
    smoothness = np.empty(count)
    first = 0
    for table in tables:
        for part in np.array_split(table, 1 + table.size // CELLS_AT_ONCE):
            rows = slice(first, first + len(part))
            a = scaling.features(part)
            features[rows] = a
            targets[rows] = scaling.targets(part)
            smoothness[rows] = settings.kind.bend * np.vecdot(a, a)
            first = rows.stop
    lineup = Lineup(settings, cap, features, targets, bounds, np.array(offline))
    return lineup, lineup.by_node(smoothness)
