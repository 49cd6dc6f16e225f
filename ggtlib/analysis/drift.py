"""How the optimum of a problem moves, and how far from it a run starts."""

from collections.abc import Iterator

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from ..methods import Method
from ..problems import Problem
from ..simulation import Run
from .plant import Plant
from .scope import recursion_of


def optima(problem: Problem, start: int = 1) -> Iterator[tuple[Array, Array]]:
    """(x*[k], the local gradients there) for k = start..K, computed a window at a time."""
    window = max(1, 50_000 // (problem.n * problem.d))
    for first in range(start, problem.steps + 1, window):
        stop = min(first + window, problem.steps + 1)
        gradient = problem.oracle(first, stop)
        for k, x in enumerate(problem.optima(first, stop), first):
            yield x, gradient(k, np.tile(x, (problem.n, 1)))


def moves(problem: Problem) -> Iterator[tuple[Array, Array]]:
    """(dx, dg) from step k - 1 to step k, for k = 1..K. The paper's sums begin at 2, so the first is zero."""
    before = None
    for now in optima(problem):
        before = before or now
        yield now[0] - before[0], now[1] - before[1]
        before = now


def move_sizes(problem: Problem) -> tuple[Array, Array]:
    squares = np.array([(np.vdot(dx, dx), np.vdot(dg, dg)) for dx, dg in moves(problem)])
    return np.sqrt(squares[:, 0]), np.sqrt(squares[:, 1])


def at_rest(method: Method, optimum: Array, g: Array) -> Array:
    """z* from an optimum and the local gradients there: a column per coordinate, or one for nd x nd weights."""
    space = recursion_of(method).space
    return np.asarray(space.Zx @ optimum.reshape(space.d, -1) + space.Zg @ g.reshape(space.n * space.d, -1))


def first_error(run: Run) -> Array:
    """z[1] - z*[1]."""
    space = recursion_of(run.method).space
    x, g = (part.reshape(space.n * space.d, -1) for part in (run.x0, run.problem.gradient(0, run.x0)))
    return np.asarray(space.Sx @ x + space.Sg @ g - at_rest(run.method, *next(optima(run.problem))))


def squared_norms(errors: Array, P: Array) -> Array:
    """|e|_P^2 for errors of shape (..., rows, columns). P covers one column, or all of them written out."""
    errors = errors.reshape(*errors.shape[:-2], len(P), -1)
    return np.asarray((errors * (P @ errors)).sum(axis=(-2, -1)))


def require_covered(run: Run, method: Method, curvature: Curvature) -> None:
    """A certificate speaks only of its own method, from a start that meets the premises, and of losses in its class."""
    ours, theirs, problem = recursion_of(method), run.method.recursion, run.problem
    if run.links:
        raise ValueError("the regret bounds are for perfect links, and this run lost messages")
    restarted = theirs and not ours.matches(theirs) and Plant.of(theirs.space, curvature).fault
    if restarted or not ours.matches(theirs, "ABF"):
        raise ValueError(f"the certificate is for {method!r}, but the run used {run.method!r}")
    if (actual := problem.known_curvature()) is not None:
        (M, L), (actual_M, actual_L) = (each.matrices(problem.n, problem.d) for each in (curvature, actual))
        spread = curvature.spread(problem.d)
        room = np.linalg.eigvalsh(np.stack([actual_M - M, L - actual_L]) / np.outer(spread, spread))[..., 0]
        if np.any(room < -1e-9 * np.maximum(curvature.largest, curvature.mean_L * (curvature.L.ndim == 3))):
            raise ValueError(f"the run's losses, {actual!r}, lie outside the certificate's class, {curvature!r}")
