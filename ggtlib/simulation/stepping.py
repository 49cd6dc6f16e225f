"""The steps of any method, a window at a time, and the test for divergence."""

from collections.abc import Callable

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.base import State

WINDOW_FLOATS = 60_000  # actions held at a time; small enough to stay in the processor's cache
SHORTEST_WINDOW = 8  # so that the work done once per window is still shared on a large network
ESCAPE = 1e6  # a run has diverged once an action is this many times larger than the start and every optimum so far
UNKNOWN_SIZE = 1e90  # stands for optima that are not computed: far above any real one, and far below overflow


def window_length(floats_per_step: int) -> int:
    return max(SHORTEST_WINDOW, WINDOW_FLOATS // floats_per_step)


def advance(
    method: Method, state: State, gradient: Callable[[int, Array], Array], steps: range, actions: Array
) -> State:
    """Take these steps, and return the state after them. Each step's action is written to a row of `actions`."""
    step = method.step
    for row, k in enumerate(steps):
        action, point = state[:2]
        actions[row] = action
        state = step(state, gradient(k, point))
    return state


class DivergenceWatch:
    """The step at which each run diverged.

    `size` is what actions are measured by: the largest entry of the start and of the optima so far. If other processes
    hold some of the nodes, `anywhere` turns flags of this process into flags that are set if any process set them.
    """

    def __init__(self, size: float, anywhere: Callable[[Array], Array] = np.asarray) -> None:
        self.size = size
        self.diverged_at: dict[int, int] = {}  # by run
        self._anywhere = anywhere

    def allow_for(self, optima: Array) -> None:
        self.size = max(self.size, abs(optima).max())

    def inspect(self, start: int, actions: Array) -> None:
        """Look at the actions from step `start` on, of shape (window, runs, n, d)."""
        # Growth is geometric, so the window's last step shows whether any step needs a look.
        for run in np.flatnonzero(self._escaped(actions[-1])).tolist():
            if run not in self.diverged_at:
                self.diverged_at[run] = start + int(np.argmax(self._escaped(actions[:, run])))

    def _escaped(self, actions: Array) -> Array:
        """From shape (m, n, d) to m flags. NaN has escaped too."""
        inside = abs(actions).max(axis=(1, 2)) <= ESCAPE * self.size
        return self._anywhere(~inside)
