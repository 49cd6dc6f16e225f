"""A user's own loss, made to look like a Problem."""

from functools import partial
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, whole_number
from .base import Problem

# A diverged run goes on to the end of its window, but the user's code should not see actions of this size.
DIVERGED_ACTION = 1e100
ORDINARY_ACTION = 1e6  # NaN below this is the loss's fault; further out, it is the run that has diverged

# The search for an optimum. Gradients are measured against those at a point nearby.
VALUE_TOLERANCE = 1e-15  # descend until the values stop changing but for rounding
WANTED_GRADIENT = 1e-10  # or until the gradient is this small
ACCEPTED_GRADIENT = 1e-6  # a point with a larger gradient is no minimum
LEAST_GRADIENT_SCALE = 1e-300  # keeps the measure positive where the loss is flat


class Loss(Protocol):
    """What a user's loss must have.

    It may also have the attributes `n`, `d`, `steps` and `curvature`, and the methods `optimum(k)` and `value(k, x)`,
    whose entry i is node i's loss at x[i].
    """

    def gradient(self, k: int, x: Array, /) -> ArrayLike:
        """Row i is node i's gradient at x[i], for x of shape (n, d)."""


class Custom(Problem):
    """A `Loss` whose answers are checked, and whose optima are searched for if it does not give them.

    `x0` and `steps` are those given to `simulate`, and come before the loss's own `d` and `steps`.
    """

    def __init__(self, loss: Loss, n: int, x0: ArrayLike | None, steps: int | None) -> None:
        if not _has_method(loss, "gradient"):
            raise ValueError("a loss needs a method gradient(k, x), from shape (n, d) to shape (n, d)")
        if steps is None:
            steps = getattr(loss, "steps", None)
        d = getattr(loss, "d", None) if x0 is None else np.atleast_1d(finite("x0", x0)).shape[-1]
        if steps is None or d is None:
            raise ValueError("give your loss the attributes d and steps, or pass x0 and steps to simulate")
        self.loss = loss
        self.n = getattr(loss, "n", n)
        self.d = whole_number("d", d)
        self.steps = whole_number("steps", steps)
        self.curvature = getattr(loss, "curvature", None)
        self.valued = _has_method(loss, "value")  # without values there is no regret
        self._optimum_at: dict[int, Array] = {}

    def gradient(self, k: int, x: Array) -> Array:
        if x.ndim == 3:
            return np.stack([self.gradient(k, run) for run in x])
        if _has_diverged(x):
            return np.full(x.shape, np.inf)
        return self._ask("gradient", k, x, x.shape)

    def optima(self, start: int, stop: int) -> Array:
        for k in range(start, stop):
            if k not in self._optimum_at:
                self._optimum_at[k] = self._find_optimum(k)
        return np.array([self._optimum_at[k] for k in range(start, stop)])

    def _regrets(self, start: int, x: Array, optima: Array) -> Array:
        at_optima = np.array([self._global_loss(k, optimum) for k, optimum in enumerate(optima, start)])
        at_actions = np.empty(x.shape[:3])
        for step, run, node in np.ndindex(at_actions.shape):
            at_actions[step, run, node] = self._global_loss(start + step, x[step, run, node])
        return np.asarray(at_actions.mean(axis=2) - at_optima[:, None])

    def _ask(self, method: str, k: int, x: Array, shape: tuple[int, ...]) -> Array:
        """The checked answer of one of the loss's methods."""
        # Copies both ways: the loss may write to x, or reuse the array that it returns.
        answer = np.array(getattr(self.loss, method)(k, x.copy()), dtype=float)
        if answer.shape != shape:
            raise ValueError(f"mismatched shapes: {method}({k}, x) must have shape {shape}, got {answer.shape}")
        if np.isnan(answer).any() and abs(x).max() < ORDINARY_ACTION:
            raise ValueError(f"{method}({k}, x) returned NaN")
        return answer

    def _at_every_node(self, point: Array) -> Array:
        return np.tile(point, (self.n, 1))

    def _global_loss(self, k: int, point: Array) -> float:
        if _has_diverged(point):
            return np.inf
        return float(self._ask("value", k, self._at_every_node(point), (self.n,)).mean())

    def _global_gradient(self, k: int, point: Array) -> Array:
        return np.asarray(self.gradient(k, self._at_every_node(point)).mean(axis=0))

    def _find_optimum(self, k: int) -> Array:
        given = getattr(self.loss, "optimum", None)
        if not callable(given):
            return self._search_optimum(k)
        optimum = np.array(finite("optimum", given(k)))
        if optimum.shape != (self.d,):
            raise ValueError(f"mismatched shapes: optimum({k}) must have shape ({self.d},)")
        return optimum

    def _search_optimum(self, k: int) -> Array:
        """From the last step's optimum, descend on the values if there are any, and then solve for a zero gradient."""
        from scipy.optimize import minimize, root

        gradient = partial(self._global_gradient, k)

        def steepness(point: Array) -> float:
            return float(np.linalg.norm(gradient(point)))

        start = self._optimum_at.get(k - 1, np.zeros(self.d))
        scale = np.linalg.norm(self.gradient(k, self._at_every_node(start + 1))) + LEAST_GRADIENT_SCALE
        rough = start
        if self.valued:
            options = {"ftol": VALUE_TOLERANCE, "gtol": WANTED_GRADIENT * scale}
            rough = minimize(partial(self._global_loss, k), start, jac=gradient, method="L-BFGS-B", options=options).x
        # Values lose half the digits near a minimum; the gradient keeps them.
        polished = root(gradient, rough).x
        best = min(rough, polished, key=steepness)
        if not steepness(best) <= ACCEPTED_GRADIENT * scale:
            raise ValueError(f"no minimum of the loss at step {k} was found; give it a method optimum(k)")
        return np.asarray(best)


def _has_method(loss: object, name: str) -> bool:
    return callable(getattr(loss, name, None))


def _has_diverged(x: Array) -> bool:
    return not abs(x).max() < DIVERGED_ACTION  # true for NaN too
