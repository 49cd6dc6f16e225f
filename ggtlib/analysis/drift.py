"""How the optimum of a problem moves, and how far from it a run starts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arrays import Array
from ..curvature import Curvature


def optima(problem: Any, start: int = 1) -> Iterator[tuple[Array, Array]]:
    """(x*[k], the local gradients there) for k = start..K, computed a window at a time."""
    window = max(1, 50_000 // (problem.n * problem.d))
    for first in range(start, problem.steps + 1, window):
        stop = min(first + window, problem.steps + 1)
        gradient = problem._oracle(first, stop)
        for k, x in enumerate(problem.optima(first, stop), first):
            yield x, gradient(k, np.tile(x, (problem.n, 1)))


def moves(problem: Any) -> Iterator[tuple[Array, Array]]:
    """(dx, dg) from step k - 1 to step k, for k = 1..K. The paper's sums begin at 2, so the first is zero."""
    before = None
    for now in optima(problem):
        before = before or now
        yield now[0] - before[0], now[1] - before[1]
        before = now


def move_sizes(problem: Any) -> tuple[Array, Array]:
    squares = np.array([(np.vdot(dx, dx), np.vdot(dg, dg)) for dx, dg in moves(problem)])
    return np.sqrt(squares[:, 0]), np.sqrt(squares[:, 1])


def first_error(run: Any) -> Array:
    """z[1] - z*[1]."""
    x = run.x0
    return np.asarray(
        run.method._first(x, run.problem.gradient(0, x)) - run.method._at_rest(*next(optima(run.problem)))
    )


def squared_norms(errors: Array, P: Array) -> Array:
    """|e|_P^2 for errors of shape (..., rows, columns). P covers one column, or all of them written out."""
    errors = errors.reshape(*errors.shape[:-2], len(P), -1)
    return np.asarray((errors * (P @ errors)).sum(axis=(-2, -1)))


def require_covered(run: Any, method: Any, curvature: Curvature) -> None:
    """A certificate speaks only of its own method, and of losses in its class."""
    theirs = getattr(run.method, "H", None)
    if theirs is None or any(a.shape != b.shape or abs(a - b).max() for a, b in zip(theirs, method.H, strict=True)):
        raise ValueError(f"the certificate is for {method!r}, but the run used {run.method!r}")
    problem = run.problem
    if (actual := getattr(problem, "matrix_curvature", None) or getattr(problem, "curvature", None)) is not None:
        (M, L), (actual_M, actual_L) = (each.per_node(problem.n, problem.d) for each in (curvature, actual))
        if np.any(actual_L > L * (1 + 1e-9)) or np.any(np.linalg.eigvalsh(actual_M - M)[:, 0] < -1e-9 * L):
            raise ValueError(f"the run's losses, {actual!r}, lie outside the certificate's class, {curvature!r}")
