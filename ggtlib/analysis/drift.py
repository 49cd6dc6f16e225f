"""How the optimum of a problem moves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from ..problems import Problem

WINDOW_ENTRIES = 50_000  # optima come in batches of about so many gradient entries, which bounds the memory


class Optimum(NamedTuple):
    """The minimiser x* of one step's global loss, and the local gradients there; or the change in both."""

    x: Array  # (d,)
    gradients: Array  # (n, d)


class MoveSizes(NamedTuple):
    """The norms of the moves for k = 1..K, each of shape (K,)."""

    dx: Array
    dg: Array


def optima(problem: Problem, start: int = 1) -> Iterator[Optimum]:
    """The optimum of each step k = start..K."""
    window = max(1, WINDOW_ENTRIES // (problem.n * problem.d))
    for first in range(start, problem.steps + 1, window):
        stop = min(first + window, problem.steps + 1)
        gradient = problem.oracle(first, stop)
        for k, x in enumerate(problem.optima(first, stop), first):
            yield Optimum(x, gradient(k, np.tile(x, (problem.n, 1))))


def moves(problem: Problem) -> Iterator[Optimum]:
    """(dx, dg) from step k - 1 to step k, for k = 1..K. The paper's sums begin at 2, so the first is zero."""
    before = None
    for now in optima(problem):
        if before is None:
            before = now
        yield Optimum(now.x - before.x, now.gradients - before.gradients)
        before = now


def move_sizes(problem: Problem) -> MoveSizes:
    squares = np.array([(np.vdot(dx, dx), np.vdot(dg, dg)) for dx, dg in moves(problem)])
    return MoveSizes(dx=np.sqrt(squares[:, 0]), dg=np.sqrt(squares[:, 1]))
