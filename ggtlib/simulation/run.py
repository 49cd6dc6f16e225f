"""The outcome of a simulation."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from ..methods import Links, Method
from ..problems import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The outcome of `simulate`. From `diverged_at` on, actions and regret are infinite, never NaN.

    Attributes
    ----------
    method : Method
        The method that ran.
    problem : Problem
        The losses that it met, for K steps.
    x0 : ndarray of shape (n, d)
        The start.
    x : ndarray of shape (K + 1, n, d)
        Every action, from x0 on.
    final : ndarray of shape (n, d)
        The last action.
    regret, regret_rate : ndarray of shape (K,)
        Reg^k and Reg^k / k, for k = 1..K.
    diverged : bool
        Whether an action grew a million times larger than the start and every optimum so far. A run without regret
        knows no optimum, so its threshold is 1e96.
    diverged_at : int or None
        The step at which it did.
    links : Links or None
        The links, if any message could be lost.

    Examples
    --------
    >>> import ggtlib as ggt
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
    >>> run = ggt.simulate(ggt.variant("d-nids", ggt.Network.random(3, 1.0), 0.5), problem)
    >>> run
    Run(d-nids, steps=50, regret=0.166667)
    >>> run.x.shape, run.regret.shape, run.diverged
    ((51, 3, 1), (50,), False)
    """

    method: Method
    problem: Problem
    x0: Array
    final: Array
    diverged_at: int | None
    _x: Array | None
    _regret: Array | None
    links: Links | None = None

    @property
    def x(self) -> Array:
        """Every action, with shape (K + 1, n, d).

        Raises
        ------
        ValueError
            If the run was made with ``keep_x=False``.
        """
        if self._x is None:
            raise ValueError("this run kept no actions; simulate with keep_x=True")
        return self._x

    @property
    def regret(self) -> Array:
        """Reg^k for k = 1..K: the global loss at each node's action less its minimum, averaged over nodes and summed.

        Raises
        ------
        ValueError
            If the run was made with ``regret=False``, or on a loss without a value.
        """
        if self._regret is None:
            raise ValueError("this run has no regret: it needs regret=True and a loss with a value")
        return self._regret

    @property
    def regret_rate(self) -> Array:
        """Reg^k / k, for k = 1..K."""
        return self.regret / np.arange(1, len(self.regret) + 1)

    @property
    def diverged(self) -> bool:
        """Whether the actions escaped."""
        return self.diverged_at is not None

    def __repr__(self) -> str:
        if self.diverged:
            outcome = f", diverged at step {self.diverged_at}"
        elif self._regret is not None:
            outcome = f", regret={self._regret[-1]:.6g}"
        else:
            outcome = ""
        return f"Run({self.method.name}, steps={self.problem.steps}{outcome})"
