"""The two figures of notebook 06."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from ..plotting import canvas, label, legend, line
from .claims import AUTHORS, OTHER_SEEDS

HOLLOW = {"ms": 4, "color": "black", "mfc": "none", "mew": 0.7, "zorder": 3}
LOOKS: dict[str, dict[str, Any]] = {
    OTHER_SEEDS: {"marker": ".", "ms": 4, "color": "#0173b2", "zorder": 2},
    AUTHORS: {"marker": "D", **HOLLOW},
    "ring": {"marker": "o", **HOLLOW},
    "star": {"marker": "^", **HOLLOW},
    "grid": {"marker": "s", **HOLLOW},
}
LIVE_LOOK: dict[str, Any] = {"marker": "|", "ms": 11, "color": "#b2182b", "mew": 1.8, "zorder": 3}
LANES = 5  # the seeds' dots are spread over so many heights, so that they hide one another less
LANE_WIDTH = 0.09  # in rows
SHOWN_RATIOS = (1e-2, 1e2)  # a method that diverges is drawn at the edge
CAPTION_SHARE = 0.3  # of the axis, which each side of the tie needs for its caption
LEAST_ROOM = 1.25  # as a ratio, on each side of the tie


def margins_figure(panels: Mapping[str, pd.DataFrame], tie: float) -> Figure:
    """One mark for each regret margin. `panels` has rows of `verdicts.margins` under each title."""
    every = pd.concat(panels.values())
    lines = every.assign(row=_row_names(every), is_occupancy=every["order"] != "time").drop_duplicates("row")
    lines = lines.sort_values(["is_occupancy", "row"])
    rows = list(lines["row"])
    orders = lines["order"].to_numpy()
    height = 1.7 + 0.2 * max(len(rows), 4)
    with canvas(len(panels), height=height, sharey=True) as (figure, all_axes):
        for axes, (title, measured) in zip(all_axes, panels.items(), strict=True):
            _draw_marks(axes, measured, rows)
            _draw_ratio_axis(axes, tie)
            axes.set_title(title, pad=14)
            for last_of_stream in np.flatnonzero(orders[1:] != orders[:-1]):
                axes.axhline(float(last_of_stream) + 0.5, color="0.4", linewidth=0.6)
        first = all_axes[0]
        first.set_yticks(range(len(rows)), rows)
        first.set(ylim=(len(rows) - 0.5, -0.5), ylabel="experiment: objective (the bold rows count)")
        for text, counted in zip(first.get_yticklabels(), lines["counted"], strict=True):
            text.set_fontweight("bold" if counted else "normal")
        legend(figure, len(LOOKS) + 2)
    return figure


def _row_names(measured: pd.DataFrame) -> pd.Series:
    streams = ("occupancy, " + measured["order"]).mask(measured["order"] == "time", "tracking")
    return streams + ": " + measured["objective"]


def _draw_marks(axes: Axes, measured: pd.DataFrame, rows: list[str]) -> None:
    for instance, own in measured.groupby("instance", sort=False):
        heights = _row_names(own).map(rows.index)
        if instance == OTHER_SEEDS:
            heights = heights + (own["seed"] % LANES - LANES // 2) * LANE_WIDTH
        ratios = (own["margin"] + 1).clip(*SHOWN_RATIOS)
        axes.plot(ratios, heights, linestyle="", label=instance, **LOOKS.get(str(instance), LIVE_LOOK))


def _draw_ratio_axis(axes: Axes, tie: float) -> None:
    axes.axvspan(1 - tie, 1 + tie, color="0.72", linewidth=0, zorder=1, label="tie")
    axes.set(xscale="log", xlabel="best rival's regret / oGGT's")
    low, high = axes.get_xlim()
    room = max((high / low) ** CAPTION_SHARE, LEAST_ROOM)
    low, high = axes.set_xlim(min(low, 1 / room), max(high, room))
    place: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points", "fontsize": 6.8}
    axes.annotate("← rival", (1, 1), (-3, 3), ha="right", **place)
    axes.annotate("oGGT →", (1, 1), (3, 3), ha="left", **place)
    axes.xaxis.set_major_locator(LogLocator(subs=_ticks_per_decade(high / low)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def _ticks_per_decade(span: float) -> tuple[float, ...]:
    """The wider the axis, the fewer labels fit."""
    if span > 30:
        return (1, 3)
    if span > 5:
        return (1, 2, 5)
    return (1, 1.2, 1.5, 2, 3, 4, 6, 8)


def steady_error_figure(errors: pd.DataFrame, rounding: float) -> Figure:
    """The closed form's `error` against the step as lines, and the `simulated` one as marks."""
    # A lone node's curve coincides with that of gradient tracking, so it is a wide band beneath.
    band = {
        "color": "0.78",
        "linestyle": "-",
        "linewidth": 5,
        "markersize": 8,
        "markeredgecolor": "0.47",
        "zorder": 1.9,
    }
    stable = errors[np.isfinite(errors["error"])]
    with canvas(height=3.2) as (figure, (axes,)):
        for (method, nodes), own in stable.groupby(["method", "n"], sort=False):
            name = str(method)
            look = band if nodes == 1 else {}
            line(axes, name, [], [], label=f"{label(name)}, $n = {nodes}$", **look)
            line(axes, name, own["eta_L"], own["error"], label=None, **look | {"marker": ""})
            line(axes, name, own["eta_L"], own["simulated"], label=None, markevery=1, **look | {"linestyle": ""})
        axes.set_yscale("symlog", linthresh=rounding, linscale=1.5)
        axes.set_yticks([0, *np.geomspace(rounding, 1, 5)])
        axes.set(xscale="log", ylim=(-rounding / 2, 3), xlabel=r"step $\eta L$")
        axes.set_ylabel(r"steady error $\|x - x^\star\| / \|x^\star\|$")
        axes.set_title("Closed form while stable; marks are runs")
        legend(figure, 3)
    return figure
