"""A problem like the one to come, on which `design` measures the regret of its candidates."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from ..methods import Links, Method
from ..problems import Problem
from ..simulation import simulate


@dataclass(frozen=True)
class Rehearsal:
    problem: Problem
    links: Links

    @property
    def steps(self) -> int:
        return self.problem.steps

    def regret(self, method: Method) -> float:
        """The regret of the whole rehearsal."""
        return float(self._cumulative_regret(method, self.steps)[-1])

    def forecast(self, method: Method, window: int) -> float:
        """The same from its first `window` steps, taking the rest to go on like the second half of those."""
        regret = self._cumulative_regret(method, window)
        if not np.isfinite(regret[-1]):
            return float(regret[-1])
        half = window // 2
        per_step = (regret[-1] - regret[half - 1]) / (window - half)
        return float(regret[-1] + (self.steps - window) * per_step)

    def _cumulative_regret(self, method: Method, steps: int) -> Array:
        return simulate(method, self.problem, steps=steps, keep_x=False, links=self.links).regret
