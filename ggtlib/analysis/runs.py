"""What a bound needs of a run: that the certificate covers it, and how far from rest it starts.

A state has one column for each coordinate, or a single column if the method's weights are nd x nd.
"""

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from ..methods import Method
from ..problems import Problem
from ..simulation import Run
from .drift import Optimum, optima
from .limits import recursion_of
from .plant import Plant

CLASS_TOLERANCE = 1e-9  # as a share of L: losses on the edge of a class may leave it by rounding


def require_covered(run: Run, method: Method, curvature: Curvature) -> None:
    """A certificate speaks only of its own method, from a start that meets the premises, and of losses in its class."""
    if run.links:
        raise ValueError("the regret bounds are for perfect links, and this run lost messages")
    if not _is_same_method(run.method, method, curvature):
        raise ValueError(f"the certificate is for {method!r}, but the run used {run.method!r}")
    actual = run.problem.known_curvature()
    if actual is not None and _leaves_class(actual, curvature, run.problem):
        raise ValueError(f"the run's losses, {actual!r}, lie outside the certificate's class, {curvature!r}")


def _is_same_method(used: Method, certified: Method, curvature: Curvature) -> bool:
    """Whether the two take the same steps. The start may differ, if it meets the premises too."""
    ours = recursion_of(certified)
    theirs = used.recursion
    if theirs is None:
        return False
    if not ours.matches(theirs) and Plant.of(theirs.space, curvature).fault:
        return False
    return ours.matches(theirs, "ABF")


def _leaves_class(actual: Curvature, certified: Curvature, problem: Problem) -> bool:
    M, L = certified.matrices(problem.n, problem.d)
    actual_M, actual_L = actual.matrices(problem.n, problem.d)

    # Each coordinate is judged in its own unit, so that a weakly curved one cannot hide.
    spread = certified.spread(problem.d)
    gaps = np.stack([actual_M - M, L - actual_L]) / np.outer(spread, spread)
    room = np.linalg.eigvalsh(gaps)[..., 0]  # (2, n)

    scale = certified.largest
    if certified.L.ndim == 3:  # in those units the mean of L has mean_L all along its diagonal
        scale = np.maximum(scale, certified.mean_L)
    return bool(np.any(room < -CLASS_TOLERANCE * scale))


def at_rest(method: Method, optimum: Optimum) -> Array:
    """The fixed point z* for an optimum. It is linear, so a move of the optimum gives the move of z*."""
    space = recursion_of(method).space
    x = optimum.x.reshape(space.d, -1)
    gradients = optimum.gradients.reshape(space.n * space.d, -1)
    return np.asarray(space.Zx @ x + space.Zg @ gradients)


def first_error(run: Run) -> Array:
    """z[1] - z*[1]."""
    space = recursion_of(run.method).space
    rows = space.n * space.d
    x = run.x0.reshape(rows, -1)
    gradients = run.problem.gradient(0, run.x0).reshape(rows, -1)
    first_state = space.Sx @ x + space.Sg @ gradients
    first_optimum = next(optima(run.problem))
    return np.asarray(first_state - at_rest(run.method, first_optimum))


def squared_norms(errors: Array, P: Array) -> Array:
    """|e|_P^2 for errors of shape (..., rows, columns). P covers one column, or all of them written out."""
    columns = errors.reshape(*errors.shape[:-2], len(P), -1)
    return np.asarray((columns * (P @ columns)).sum(axis=(-2, -1)))
