"""The figure that most notebooks draw: regret against time."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arrays import Array
from .style import canvas, label, legend, line


def curve(name: str, regret: Array, diverged_at: int | None) -> pd.DataFrame:
    """Reg^k and Reg^k / k at geometrically spaced steps. A diverged run is one row, at the step where it did."""
    k = np.unique(np.geomspace(1, len(regret), 160).round().astype(int))
    if diverged_at is not None:
        k = np.array([diverged_at])
    status = "ok" if diverged_at is None else "diverged"
    return pd.DataFrame(
        {"method": name, "status": status, "k": k, "regret": regret[k - 1], "regret_rate": regret[k - 1] / k}
    )


def _regret_panel(axes: Axes, frame: pd.DataFrame) -> None:
    for name, rows in frame.groupby("method", sort=False):
        if rows["status"].iloc[0] == "diverged":
            line(axes, str(name), [], [], label=f"{label(str(name))}: diverged at k = {rows['k'].iloc[0]}")
        else:
            line(axes, str(name), rows["k"], rows["regret_rate"])
    rates = frame["regret_rate"]
    if (np.isfinite(rates) & (rates > 0)).any():
        axes.set(xscale="log", yscale="log")
        low, high = axes.get_ylim()
        if high < 300 * low:  # too short a range for labels at powers of ten alone
            subs = (2, 5) if high > 10 * low else (2, 3, 5, 7) if high > 3 * low else range(2, 10)
            axes.yaxis.set_minor_locator(mpl.ticker.LogLocator(subs=subs))
            for setter in (axes.yaxis.set_minor_formatter, axes.yaxis.set_major_formatter):
                setter("{x:g}")
    axes.set_xlabel("step $k$")


def regret_figure(frame: pd.DataFrame, title: str = "", by: str | None = None) -> Figure:
    """Reg^k / k against k, from `paper.curves`, with one panel for each value of the column `by`."""
    groups = list(frame.groupby(by, sort=False)) if by else [(title, frame)]
    with canvas(len(groups)) as (figure, panels):
        for axes, (heading, rows) in zip(panels, groups, strict=True):
            _regret_panel(axes, rows)
            axes.set_title(str(heading), parse_math=False)
        panels[0].set_ylabel(r"regret rate $\mathrm{Reg}^k / k$")
        wordy = frame["method"].nunique() < 5 or (frame["status"] == "diverged").any()
        legend(figure, (2 if wordy else 3) * min(len(groups), 2) - (len(groups) > 1 and not wordy) * 2)
    return figure
