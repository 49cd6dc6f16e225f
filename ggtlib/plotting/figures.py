"""The paper's two kinds of figure: regret against time, and rate against step."""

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


def rate_panel(axes: Axes, frame: pd.DataFrame) -> None:
    """Certified rate against eta L. A curve ends where its certificate does; oGGT is a level line."""
    for (name, source), rows in frame.groupby(["method", "source"], sort=False):
        if source == "ours":
            line(axes, str(name), rows["eta_L"], rows["rho"])
            end = rows.dropna().tail(1)  # a short curve can hide under the others, between two markers
            line(axes, str(name), end["eta_L"], end["rho"], markevery=1, label=None)
        elif name == "oggt":
            axes.axhline(rows["rho"].min(), color="0.5", linewidth=0.8, label="oGGT, authors' value")
        else:
            line(
                axes,
                str(name),
                rows["eta_L"],
                rows["rho"],
                linestyle="",
                markevery=1,
                markersize=3,
                label=None,
            )
    if (frame["source"] != "ours").any():
        axes.plot(
            [],
            [],
            "o",
            color="0.3",
            markersize=3,
            markerfacecolor="white",
            label="loose marks: authors' values",
        )
    axes.set(xlabel=r"step $\eta L$", ylabel=r"certified rate $\rho$")


def rate_figure(frame: pd.DataFrame) -> Figure:
    with canvas(2, sharey=True, width_ratios=(3, 2)) as (figure, (near, whole)):
        rate_panel(near, frame[frame["eta_L"] <= 2])
        rate_panel(whole, frame[frame["source"] == "ours"])
        near.set(xlim=(0, 2), title="The paper's range")
        whole.set(xlim=(0, None), ylabel="", title="Every step with a certificate")
        legend(figure, 4)
    return figure
