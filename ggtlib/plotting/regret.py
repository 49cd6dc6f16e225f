"""The figure that most notebooks draw: regret against time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from .._arrays import Array
from .style import canvas, label, legend, line

POINTS = 160  # at most, per curve: smooth on a logarithmic axis, and small as a CSV
WIDE_RANGE = 300  # an axis that spans this factor has enough labels at the powers of ten alone
MANY_METHODS = 5  # from here on, a legend of two columns would be tall


def curve(name: str, regret: Array, diverged_at: int | None) -> pd.DataFrame:
    """Reg^k and Reg^k / k at geometrically spaced steps. A diverged run is one row, at the step where it did."""
    if diverged_at is None:
        status = "ok"
        k = np.unique(np.geomspace(1, len(regret), POINTS).round().astype(int))
    else:
        status = "diverged"
        k = np.array([diverged_at])
    total = regret[k - 1]
    return pd.DataFrame({"method": name, "status": status, "k": k, "regret": total, "regret_rate": total / k})


def regret_figure(frame: pd.DataFrame, title: str = "", by: str | None = None) -> Figure:
    """Reg^k / k against k, on logarithmic axes.

    Parameters
    ----------
    frame : DataFrame
        From `paper.curves`.
    title : str, optional
        Of a single panel.
    by : str, optional
        A column of `frame`. Each of its values gets a panel, and is that panel's title.

    Returns
    -------
    Figure

    Examples
    --------
    >>> frame = ggt.plotting.curve("oggt", np.array([4.0, 6.0, 7.0]), None)
    >>> ggt.plotting.regret_figure(frame, "Three steps").axes[0].get_title()
    'Three steps'
    """
    groups = list(frame.groupby(by, sort=False)) if by else [(title, frame)]
    with canvas(len(groups)) as (figure, panels):
        for axes, (heading, rows) in zip(panels, groups, strict=True):
            _draw_panel(axes, rows)
            axes.set_title(str(heading), parse_math=False)
        panels[0].set_ylabel(r"regret rate $\mathrm{Reg}^k / k$")
        legend(figure, _legend_columns(frame, len(panels)))
    return figure


def _draw_panel(axes: Axes, frame: pd.DataFrame) -> None:
    for method, rows in frame.groupby("method", sort=False):
        name = str(method)
        if rows["status"].iloc[0] == "diverged":
            line(axes, name, [], [], label=f"{label(name)}: diverged at k = {rows['k'].iloc[0]}")
        else:
            line(axes, name, rows["k"], rows["regret_rate"])
    rates = frame["regret_rate"]
    if (np.isfinite(rates) & (rates > 0)).any():
        axes.set(xscale="log", yscale="log")
        _label_between_powers_of_ten(axes)
    axes.set_xlabel("step $k$")


def _label_between_powers_of_ten(axes: Axes) -> None:
    """The shorter the range of a logarithmic y axis, the more multiples of a power of ten get a label."""
    low, high = axes.get_ylim()
    if high >= WIDE_RANGE * low:
        return
    multiples: Sequence[int]
    if high > 10 * low:
        multiples = (2, 5)
    elif high > 3 * low:
        multiples = (2, 3, 5, 7)
    else:
        multiples = range(2, 10)
    axes.yaxis.set_minor_locator(LogLocator(subs=multiples))
    axes.yaxis.set_minor_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")


def _legend_columns(frame: pd.DataFrame, panels: int) -> int:
    if panels > 1:
        return 4
    has_long_labels = (frame["status"] == "diverged").any()
    if has_long_labels or frame["method"].nunique() < MANY_METHODS:
        return 2
    return 3
