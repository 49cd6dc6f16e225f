"""Problems like the one to come, on which `design` measures the regret of its candidates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from ..methods import Links, Method
from ..problems import Problem
from ..problems.base import Oracle
from ..simulation import simulate
from ..simulation.stepping import window_length
from .evolution import NO_BAR, NO_BETTER

# A method that tracks exactly pays nearly all of its regret at the start, so a glance at that often decides.
GLANCES = (40, 200)  # steps
GLANCE_SHARE = 0.4  # of the window, at most; a glance that decides nothing is wasted
SETTLED = 1.001  # the regret has stopped growing if the forecast is at most this times what has been paid


class Outlook(NamedTuple):
    paid: float  # the regret in a window
    whole: float  # and the forecast for all steps


class Rehearsal:
    """A method's regret here is its mean over the problems."""

    def __init__(self, problems: Sequence[Problem], links: Links) -> None:
        self.problems = [_WithKnownOptima(problem) for problem in problems]
        self.links = links
        self.steps = max(problem.steps for problem in problems)

    def regret(self, method: Method) -> float:
        """The regret of the whole rehearsal."""
        return self.forecast(method, self.steps)

    def forecast(self, method: Method, window: int, bar: float = NO_BAR) -> float:
        """The same from its first `window` steps, taking the rest to go on like the second half of those.

        It may answer NO_BETTER for a method that does not beat the bar.
        """
        for glance in GLANCES:
            if glance > GLANCE_SHARE * window:
                break
            paid, whole = self._outlook(method, glance)
            if not paid < bar:
                return NO_BETTER
            if glance == GLANCES[-1] and window < self.steps and whole <= SETTLED * paid:
                return whole
        return self._outlook(method, window).whole

    def _outlook(self, method: Method, window: int) -> Outlook:
        outlooks = [self._outlook_on(problem, method, window) for problem in self.problems]
        return Outlook(*np.mean(outlooks, axis=0).tolist())

    def _outlook_on(self, problem: Problem, method: Method, window: int) -> Outlook:
        window = min(window, problem.steps)
        regret = simulate(method, problem, steps=window, keep_x=False, links=self.links).regret
        paid = float(regret[-1])
        if window == problem.steps or not np.isfinite(paid):
            return Outlook(paid, paid)
        half = window // 2
        per_step = (paid - regret[half - 1]) / (window - half)
        return Outlook(paid, paid + (problem.steps - window) * per_step)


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
