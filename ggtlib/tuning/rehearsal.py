"""Problems like the one to come, on which `design` measures the regret of its candidates."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from ..methods import Links, Method
from ..problems import Problem
from ..problems.base import Oracle
from ..simulation import simulate
from ..simulation.stepping import window_length


class Rehearsal:
    """A method's regret here is its mean over the problems."""

    def __init__(self, problems: Sequence[Problem], links: Links) -> None:
        self.problems = [_WithKnownOptima(problem) for problem in problems]
        self.links = links
        self.steps = max(problem.steps for problem in problems)

    def regret(self, method: Method) -> float:
        """The regret of the whole rehearsal."""
        return self.forecast(method, self.steps)

    def forecast(self, method: Method, window: int) -> float:
        """The same from its first `window` steps, taking the rest to go on like the second half of those."""
        return float(np.mean([self._forecast(method, problem, window) for problem in self.problems]))

    def _forecast(self, method: Method, problem: Problem, window: int) -> float:
        window = min(window, problem.steps)
        regret = simulate(method, problem, steps=window, keep_x=False, links=self.links).regret
        if window == problem.steps or not np.isfinite(regret[-1]):
            return float(regret[-1])
        half = window // 2
        per_step = (regret[-1] - regret[half - 1]) / (window - half)
        return float(regret[-1] + (problem.steps - window) * per_step)


class _WithKnownOptima(Problem):
    """A problem whose optima are found once, and not again for each of a thousand candidates."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.n = problem.n
        self.d = problem.d
        self.steps = problem.steps
        window = window_length(problem.n * problem.d)
        starts = range(1, problem.steps + 1, window)
        self._optima = np.vstack([problem.optima(start, min(start + window, problem.steps + 1)) for start in starts])

    def gradient(self, k: int, x: Array) -> Array:
        return self._problem.gradient(k, x)

    def oracle(self, start: int, stop: int) -> Oracle:
        return self._problem.oracle(start, stop)

    def optima(self, start: int, stop: int) -> Array:
        return self._optima[start - 1 : stop - 1]  # the regret begins at step 1

    def _regrets(self, start: int, x: Array, optima: Array) -> Array:
        return self._problem._regrets(start, x, optima)  # noqa: SLF001
