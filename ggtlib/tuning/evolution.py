"""A search for scores that are cheap to compare and costly to compute.

It is the (1+1) evolution strategy with constraints of Arnold and Hansen (2012): move the best point at random, keep
the move if it is better, and learn from each outcome how far and in which directions to move next.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays import Array
from . import ties

# `score(point, bar)` is a number, or one of these two answers. Users' own scores return them too, so they are floats.
NO_BETTER = np.inf  # the point does not beat the bar, so its score was not worked out
FORBIDDEN = np.nan  # it beats the bar, but breaks a constraint. It is NaN so that, like NO_BETTER, it never beats a bar
NO_BAR = np.inf  # the bar that any score beats
ScoreBelow: TypeAlias = Callable[[Array, float], float]

TARGET_SUCCESS = 0.18  # the moves grow while more than this share of them succeed, and shrink otherwise
TARGET_FAILURE = 0.82  # the rest
FIRST_SUCCESS = 0.2  # the share that is assumed at the start
SUCCESS_MEMORY = 12  # trials over which that share is averaged
RIDGE_LEARNING = 4  # over n^2 + 6: the weight of one success in the covariance of the moves
WALL_LEARNING = 0.4  # over n + 2: the share by which moves towards a constraint shrink when one breaks it
STUCK_LENGTH = 1e-3  # moves this much shorter than the first ones are stuck on a kink
RESTART_LENGTH = 0.3  # they then start afresh, at this share of the first ones


class Scored(NamedTuple):
    point: Array
    score: float


def climb(score: ScoreBelow, start: Array, sizes: Array, trials: Iterable[int], seed: int) -> list[Scored]:
    """Minimise a score: the start, and the points with ever lower scores that follow it.

    `score(point, bar)` may answer NO_BETTER or FORBIDDEN. `sizes` has the shape of `start`, and holds the length of
    the first moves in each coordinate. `trials` is a range, or a progress bar around one.
    """
    moves = _Moves(sizes, seed)
    best = Scored(start, score(start, NO_BAR))
    found = [best]
    for _ in trials:
        direction = moves.draw()
        point = best.point + moves.length * direction
        value = score(point, best.score)
        if np.isnan(value):  # FORBIDDEN
            moves.avoid(direction)
            continue
        better = ties.is_lower(value, best.score)
        moves.adapt_length(better)
        if better:
            best = Scored(point, value)
            found.append(best)
            moves.follow(direction)
        moves.restart_if_stuck()
    return found


def lowest_point(score: ScoreBelow, start: Array, sizes: Array, trials: Iterable[int], seed: int) -> Scored:
    """The best point of a `climb`."""
    return climb(score, start, sizes, trials, seed)[-1]


class _Moves:
    """Random moves in n coordinates: `length` times `shape` times a standard normal vector."""

    def __init__(self, sizes: Array, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.sizes = sizes
        self.n = len(sizes)
        self.length = 1.0
        self.shape = np.diag(sizes)  # (n, n)
        self.success = FIRST_SUCCESS
        self.ridge = np.zeros(self.n)  # a fading sum of the directions that succeeded
        self.wall = np.zeros(self.n)  # a fading mean of the directions that broke a constraint

    def draw(self) -> Array:
        return np.asarray(self.shape @ self.rng.normal(size=self.n))

    def adapt_length(self, succeeded: bool) -> None:
        self.success += (float(succeeded) - self.success) / SUCCESS_MEMORY
        damping = 1 + self.n / 2
        self.length *= np.exp((self.success - TARGET_SUCCESS) / TARGET_FAILURE / damping)

    def follow(self, direction: Array) -> None:
        """Lengthen the moves along the ridge: their covariance becomes (1 - weight) itself + weight ridge ridge'."""
        n = self.n
        self.ridge = n / (n + 2) * self.ridge + 2 * np.sqrt(n + 1) / (n + 2) * direction
        weight = RIDGE_LEARNING / (n**2 + 6)
        squared_length = np.sum(np.linalg.solve(self.shape, self.ridge) ** 2)
        growth = np.sqrt(1 + weight * squared_length / (1 - weight)) - 1
        self.shape = np.sqrt(1 - weight) * self._stretched(self.ridge, growth)

    def avoid(self, direction: Array) -> None:
        """Shorten the moves towards the constraint."""
        self.wall += (direction - self.wall) / (self.n + 2)
        self.shape = self._stretched(self.wall, -WALL_LEARNING / (self.n + 2))

    def restart_if_stuck(self) -> None:
        if self.length * abs(self.shape / self.sizes[:, None]).max() < STUCK_LENGTH:
            self.shape = np.diag(self.sizes)
            self.length = RESTART_LENGTH

    def _stretched(self, direction: Array, growth: float) -> Array:
        """The shape whose moves in this direction are 1 + growth times as long."""
        w = np.linalg.solve(self.shape, direction)
        return np.asarray(self.shape + growth * np.outer(direction, w) / (w @ w))
