"""The outcome of a simulation."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Array
from .._html import Fact, counted, steps_fact, view
from .._method_names import printed_name
from ..methods import Links, Method
from ..problems import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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

    def plot(self, ax: "Axes | None" = None, label: str | None = None) -> "Axes":
        """Plot the regret per step, Reg^k / k, in the method's own style. `ggtlib.views.plot_runs` takes several runs.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new pyplot figure.
        label : str, optional
            Plain text for the legend. By default it is the method's name.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        ValueError
            If the run has no regret.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
        >>> run = ggt.simulate(ggt.variant("d-nids", ggt.read_network("ring:3"), 0.5), problem)
        >>> run.plot(Figure().add_subplot()).get_yscale()
        'log'
        """
        return draw_runs([(label, self)], ax)

    def __repr__(self) -> str:
        if self.diverged:
            outcome = f", diverged at step {self.diverged_at}"
        elif self._regret is not None:
            outcome = f", regret={self._regret[-1]:.6g}"
        else:
            outcome = ""
        return f"Run({self.method.name}, steps={self.problem.steps}{outcome})"

    def _repr_html_(self) -> str:
        n, d = self.x0.shape
        size = f"{counted(self.problem.steps, 'step')} on {counted(n, 'node')}, in dimension {d}"
        facts = [*self._outcome_facts(), Fact("size", size)]
        if self.method.eta is not None:
            facts.append(steps_fact(self.method.eta))
        if self.links is not None:
            ways = "each way by itself" if self.links.one_way else "both ways at once"
            facts.append(Fact("links", f"fail with probability {self.links.failure:g}, {ways}"))
        return view(f"Run of {printed_name(self.method.name)}", facts)

    def _outcome_facts(self) -> list[Fact]:
        if self.diverged:
            return [Fact("diverged", f"at step {self.diverged_at:,}", "actions and regret are infinite from there on")]
        if self._regret is None:
            return [Fact("regret", "not computed")]
        return [
            Fact("regret", f"{self._regret[-1]:.6g}", "the loss above each step's least, summed over the steps"),
            Fact("per step", f"{self._regret[-1] / len(self._regret):.6g}"),
        ]


def draw_runs(labelled: Iterable[tuple[str | None, Run]], ax: "Axes | None") -> "Axes":
    """Each run's regret per step under its label, or under its method's name if the label is None."""
    from .._drawing.regret import Curve, draw_regret

    curves = [Curve(run.method.name, run.method.eta, run.regret_rate, run.diverged_at, text) for text, run in labelled]
    return draw_regret(curves, ax)
