"""What a bound needs of a run: that the certificate covers it, and how far from rest it starts.

A state has one column for each coordinate, or a single column if the method's weights are nd x nd.
"""

import numpy as np

from .._arrays import Array
from .._wording import bound_text
from ..curvature import Curvature
from ..methods import Method
from ..problems import Problem
from ..problems.custom import Custom
from ..simulation import Run
from .drift import Optimum, optima
from .limits import recursion_of
from .plant import Plant

CLASS_TOLERANCE = 1e-9  # as a share of L: losses on the edge of a class may leave it by rounding
REGRET_ROUNDING = 1e-12  # as a share of the losses whose difference a regret is


def require_covered(run: Run, method: Method, curvature: Curvature) -> None:
    """A certificate speaks only of its own method, from a start that meets the premises, and of losses in its class."""
    if run.links:
        raise ValueError("the regret bounds are for perfect links, and this run lost messages")
    if not _is_same_method(run.method, method, curvature):
        raise ValueError(f"the certificate is for {method!r}, but the run used {run.method!r}")
    actual = run.problem.known_curvature()
    if actual is not None and _leaves_class(actual, curvature, run.problem):
        raise ValueError(f"the run's losses, {actual!r}, lie outside the certificate's class, {curvature!r}")


def checked_against_regret(bounds: Array, run: Run, curvature: Curvature) -> Array:
    """Bounds on Reg^k, (K,), that are nowhere below the run's own regret, if it has one.

    Nothing can tell beforehand whether a user's loss is in the class, but a regret above the bound shows that it is
    not. Where only the regret's rounding puts it above, the bound is raised to it.
    """
    try:
        regret = run.regret
    except ValueError:
        return bounds
    if np.all(regret <= bounds):
        return bounds
    beaten = regret > bounds + REGRET_ROUNDING * (bounds + np.cumsum(_loss_sizes(run.problem, curvature)))
    if beaten.any():
        last = np.flatnonzero(beaten)[-1]
        raise ValueError(
            f"the run's regret after step {last + 1}, {regret[last]:.6g}, is above the bound of "
            f"{bound_text(bounds[last])}. So its losses lie outside the certificate's class, {curvature!r}, or their "
            "values, gradients and optima do not agree, or the certificate fails verify(). "
            "Certify the method for a class that holds the losses"
        )
    return np.asarray(np.maximum(bounds, regret))


def _loss_sizes(problem: Problem, curvature: Curvature) -> Array:
    """About how large the terms of each step's loss are near its optimum, (K,)."""
    L = curvature.mean_L
    value = getattr(problem.loss, "value", None) if isinstance(problem, Custom) else None
    sizes = np.zeros(problem.steps)
    for k, (x, gradients) in enumerate(optima(problem), start=1):
        sizes[k - 1] = L * np.vdot(x, x) + np.vdot(gradients, gradients) / L
        if value is not None:  # a user's values may hold any constant
            sizes[k - 1] += np.abs(value(k, np.tile(x, (problem.n, 1)))).max()
    return sizes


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
