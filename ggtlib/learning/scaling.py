"""Standardising the rows of all nodes alike, and turning a model back into the user's units."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._wording import Notify, argument
from .processes import Pool
from .rows import Rows
from .settings import Settings

CELLS_AT_ONCE = 250_000  # bounds the copies that are made on the way: 2 MB each
ROUNDING = 1e-12  # values that differ by a smaller share of their size are one number, computed in several ways
EXACT_WHOLE_NUMBERS = 2.0**53  # below this a float counts exactly, so a difference of 1 is no rounding


@dataclass(frozen=True, eq=False)
class Scaling:
    """From a table, whose last column is the target, to features of mean 0 and variance 1."""

    columns: Array  # the features that are kept, by their place in the table
    names: list[str]  # of those
    centre: Array
    spread: Array
    target_centre: float
    intercept: bool  # whether a column of ones follows the features

    @property
    def d(self) -> int:
        """The length of an action."""
        return len(self.columns) + self.intercept

    def features(self, table: Array) -> Array:
        """With shape (rows, d)."""
        standardised = (table[:, self.columns] - self.centre) / self.spread
        ones = np.ones((len(table), 1 if self.intercept else 0))
        return np.hstack([standardised, ones])

    def targets(self, table: Array) -> Array:
        return table[:, -1] - self.target_centre

    def in_user_units(self, x: Array) -> Array:
        """From actions (n, d) to each node's weights of the kept columns, then its intercept."""
        weights = x[:, : len(self.columns)] / self.spread
        intercept = self.target_centre - weights @ self.centre
        if self.intercept:
            intercept += x[:, -1]
        return np.column_stack([weights, intercept])


def fit_scaling(rows: Rows, settings: Settings, pool: Pool, notify: Notify) -> Scaling:
    """The scaling of all rows of the network, offline ones too. Constant columns are left out."""
    count = sum(pool([len(table) for table in rows.tables]))
    if count < 2:
        raise ValueError(f"{settings.titles.data}: too few rows: it takes two to standardise, and there are {count}")
    columns = _varying_columns(rows, settings, pool, notify)
    means = np.sum(pool([_sums(table) for table in rows.tables]), axis=0) / count
    centre = means[columns]
    squares = [_squares(table, means)[columns] for table in rows.tables]
    spread = np.sqrt(np.sum(pool(squares), axis=0) / count)
    names = [rows.names[j] for j in columns]
    if not spread.all():  # the squares of a column have underflowed
        name = names[np.argmin(spread)]
        raise ValueError(f"{settings.titles.data}: column {name!r} is too small to compute with; scale it up")
    target_centre = 0.0 if settings.classifies else means[-1]  # labels stay -1 and 1
    return Scaling(columns, names, centre, spread, target_centre, settings.has_intercept)


def _sums(table: Array) -> Array:
    return np.concatenate([block.sum(axis=0) for _, block in _column_blocks(table)])


def _squares(table: Array, means: Array) -> Array:
    return np.concatenate([((block - means[columns]) ** 2).sum(axis=0) for columns, block in _column_blocks(table)])


def _column_blocks(table: Array) -> Iterator[tuple[slice, Array]]:
    """A few columns at a time, stored by columns: the last digits of a sum depend on the order in memory."""
    width = 1 + CELLS_AT_ONCE // (1 + len(table))
    for first in range(0, table.shape[1], width):
        columns = slice(first, first + width)
        yield columns, np.asfortranarray(table[:, columns])


def _varying_columns(rows: Rows, settings: Settings, pool: Pool, notify: Notify) -> Array:
    source = settings.titles.data
    lowest = np.min(pool([table.min(axis=0, initial=np.inf) for table in rows.tables]), axis=0)
    highest = np.max(pool([table.max(axis=0, initial=-np.inf) for table in rows.tables]), axis=0)
    features_vary = _differ(lowest, highest)[:-1]
    hint = "" if settings.has_intercept else f"; {argument('intercept', True)} adds an intercept"
    for name, varies in zip(rows.names, features_vary, strict=True):
        if not varies:
            notify(f"{source}: left out column {name!r}, which is constant{hint}")
    if not any(features_vary):
        raise ValueError(f"{source}: has no feature column that varies")
    return np.flatnonzero(features_vary)


def _differ(lowest: Array, highest: Array) -> Array:
    """Whether by more than rounding. Standardising would blow rounding up into a feature."""
    span = highest - lowest
    size = np.maximum(abs(lowest), abs(highest))
    counts = (span >= 1) & (size < EXACT_WHOLE_NUMBERS)
    return np.asarray((span > ROUNDING * size) | counts)
