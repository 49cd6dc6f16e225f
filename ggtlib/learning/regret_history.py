"""The regret of a stream of any length, in a fixed amount of memory."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Array

# The steps whose regret is kept: 40 to a power of ten, which is smooth on a logarithmic axis. Pickles depend on them.
MARKS = np.unique(np.round(10 ** (np.arange(481) / 40))).astype(np.int64)


@dataclass(frozen=True, eq=False)
class RegretHistory:
    steps: int  # the latest k
    total: float  # Reg^k there
    at_marks: Array  # NaN at those still to come

    @classmethod
    def empty(cls) -> Self:
        return cls(0, 0.0, np.full(len(MARKS), np.nan))

    def extended(self, regret: Array) -> Self:
        """With Reg^k of the next steps."""
        if len(regret) == 0:
            return self
        steps = self.steps + len(regret)
        are_new = (self.steps < MARKS) & (steps >= MARKS)
        at_marks = self.at_marks.copy()
        at_marks[are_new] = regret[MARKS[are_new] - self.steps - 1]
        return type(self)(steps, float(regret[-1]), at_marks)

    def curve(self) -> tuple[Array, Array]:
        """The steps k that are known, up to the latest, and Reg^k at each."""
        earlier = self.steps > MARKS
        return np.append(MARKS[earlier], self.steps), np.append(self.at_marks[earlier], self.total)
