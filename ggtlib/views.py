"""A plot of several results. A single result shows and plots itself."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from .simulation import Run
from .simulation.run import draw_runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_runs"]


def plot_runs(runs: Iterable[Run] | Mapping[str, Run], ax: "Axes | None" = None) -> "Axes":
    """Plot the regret per step, Reg^k / k, of several runs side by side.

    Each method of the paper has the colour and line style of its figures, and further runs of it get other markers.
    A run that diverged is drawn until it is far above the others, and the legend says when it diverged.

    Parameters
    ----------
    runs : iterable of Run, or mapping of label to Run
        Such as the result of `simulate_many`. Labels are plain text. By default they are the methods' names, with
        the steps where a name is repeated.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If there is no run, if something else is among them, or if one has no regret.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
    >>> methods = [ggt.variant(name, ggt.read_network("ring:3"), 0.2) for name in ("d-nids", "d-extra")]
    >>> ax = ggt.views.plot_runs(ggt.simulate_many(methods, problem), ax=Figure().add_subplot())
    >>> [line.get_label() for line in ax.lines]
    ['D-NIDS', 'D-EXTRA']
    """
    if not isinstance(runs, Iterable):
        raise ValueError(f"runs must be a list or a dict of runs, got {type(runs).__name__}; one run has run.plot()")
    labelled = list(runs.items()) if isinstance(runs, Mapping) else [(None, run) for run in runs]
    if not labelled:
        raise ValueError("runs is empty")
    for _, run in labelled:
        if not isinstance(run, Run):
            raise ValueError(f"runs must hold results of simulate, got {type(run).__name__}")
    return draw_runs(labelled, ax)
