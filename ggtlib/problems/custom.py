"""A user's own loss, made to look like a Problem."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, whole_number
from .base import Problem


class Loss(Protocol):
    """It may also have `value(k, x)`, with node i's at x[i] in entry i, `optimum(k)` and `curvature`."""

    def gradient(self, k: int, x: Array, /) -> ArrayLike:
        """Row i is node i's gradient at x[i], for x of shape (n, d)."""


class Custom(Problem):
    def __init__(self, loss: Loss, n: int, x0: ArrayLike | None, steps: int | None) -> None:
        if not callable(getattr(loss, "gradient", None)):
            raise ValueError("a loss needs a method gradient(k, x), from shape (n, d) to shape (n, d)")
        steps = getattr(loss, "steps", None) if steps is None else steps
        d = getattr(loss, "d", None) if x0 is None else np.atleast_1d(finite("x0", x0)).shape[-1]
        if steps is None or d is None:
            raise ValueError("give your loss the attributes d and steps, or pass x0 and steps to simulate")
        self.loss, self.n, self.d, self.steps = (
            loss,
            getattr(loss, "n", n),
            whole_number("d", d),
            whole_number("steps", steps),
        )
        self.valued, self.curvature = callable(getattr(loss, "value", None)), getattr(loss, "curvature", None)
        self._found: dict[int, Array] = {}

    def _call(self, name: str, k: int, x: Array, shape: tuple[int, ...]) -> Array:
        # Copies both ways: the loss may write to x, or reuse the array that it returns.
        result = np.array(getattr(self.loss, name)(k, x.copy()), dtype=float)
        if result.shape != shape:
            raise ValueError(f"mismatched shapes: {name}({k}, x) must have shape {shape}, got {result.shape}")
        if np.isnan(result).any() and abs(x).max() < 1e6:  # further out, it is the run that has diverged
            raise ValueError(f"{name}({k}, x) returned NaN")
        return result

    def gradient(self, k: int, x: Array) -> Array:
        if x.ndim == 3:
            return np.stack([self.gradient(k, each) for each in x])
        # A diverged run goes on to the end of its window, but the user's code should not see that.
        return self._call("gradient", k, x, x.shape) if abs(x).max() < 1e100 else np.full(x.shape, np.inf)

    def _global(self, k: int, point: Array) -> float:
        if not abs(point).max() < 1e100:
            return np.inf
        return float(self._call("value", k, np.tile(point, (self.n, 1)), (self.n,)).mean())

    def _slope(self, k: int, point: Array) -> Array:
        return np.asarray(self.gradient(k, np.tile(point, (self.n, 1))).mean(axis=0))

    def optima(self, start: int, stop: int) -> Array:
        for k in (k for k in range(start, stop) if k not in self._found):
            given = getattr(self.loss, "optimum", None)
            self._found[k] = np.array(finite("optimum", given(k))) if callable(given) else self._search(k)
            if self._found[k].shape != (self.d,):
                raise ValueError(f"mismatched shapes: optimum({k}) must have shape ({self.d},)")
        return np.array([self._found[k] for k in range(start, stop)])

    def _search(self, k: int) -> Array:
        from scipy.optimize import minimize, root

        start = point = self._found.get(k - 1, np.zeros(self.d))
        scale = np.linalg.norm(self.gradient(k, np.tile(start, (self.n, 1)) + 1)) + 1e-300
        if self.valued:
            options = {"ftol": 1e-15, "gtol": 1e-10 * scale}
            point = minimize(
                lambda x: self._global(k, x), start, jac=lambda x: self._slope(k, x), method="L-BFGS-B", options=options
            ).x
        # Values lose half the digits near a minimum; the gradient keeps them.
        candidates = (point, root(lambda x: self._slope(k, x), point).x)
        best = min(candidates, key=lambda x: float(np.linalg.norm(self._slope(k, x))))
        if not np.linalg.norm(self._slope(k, best)) <= 1e-6 * scale:
            raise ValueError(f"no minimum of the loss at step {k} was found; give it a method optimum(k)")
        return np.asarray(best)

    def _excess(self, start: int, x: Array, optima: Array) -> Array:
        least = np.array([self._global(k, best) for k, best in enumerate(optima, start)])
        values = [[[self._global(k, action) for action in run] for run in runs] for k, runs in enumerate(x, start)]
        return np.asarray(np.mean(values, axis=2) - least[:, None])
