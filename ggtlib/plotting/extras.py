"""Figures that go beyond the paper."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from .._arrays import rate_text
from .style import STYLES, canvas, label, legend, line

MARKS = {"default instance": "*", "authors' instance": "D", "ring": "o", "star": "^", "grid": "s"}


def bounds_figure(frame: pd.DataFrame, title: str) -> Figure:
    """Measured regret under its bounds, from the columns curve, k and regret."""
    names = list(frame["curve"].unique())
    colours = dict(zip(names, sns.color_palette("colorblind", len(names)), strict=True)) | {"measured": "black"}
    dashes = {name: "" if name == "measured" else (1 + 1.5 * i, 1.3) for i, name in enumerate(names)}
    with canvas(height=3.4) as (figure, (axes,)):
        sns.lineplot(frame, x="k", y="regret", hue="curve", style="curve", palette=colours, dashes=dashes, ax=axes)
        axes.set(xscale="log", yscale="log", xlabel="step $k$", ylabel=r"$\mathrm{Reg}^k$", title=title)
        axes.legend().remove()
        legend(figure, 2)
    return figure


def margin_figure(frame: pd.DataFrame) -> Figure:
    """The best rival's regret over oGGT's in each trial, against the variants and against the baselines."""
    frame = frame.assign(row=frame["order"].replace("time", "tracking") + ", " + frame["objective"])
    rows = list(frame["row"].unique())
    rows.sort(key=lambda row: (not row.startswith("tracking"), row))
    with canvas(2, height=1.5 + 0.2 * len(rows), sharey=True) as (figure, panels):
        for axes, word, title in zip(panels, ("variants", "beats"), ("the variants", "DOG, DDAG, GTAdam"), strict=True):
            for instance, trials in frame[frame["claim"].str.contains(word)].groupby("instance", sort=False):
                single = instance in MARKS
                height = trials["row"].map(rows.index) + (0 if single else (trials["seed"] % 5 - 2) * 0.09)
                axes.plot(
                    np.clip(trials["margin"] + 1, 1e-2, 1e2),
                    height,
                    MARKS.get(str(instance), "."),
                    color="black" if single else "#0173b2",
                    markerfacecolor="none" if single else None,
                    markeredgewidth=0.7,
                    markersize=8 if instance == "default instance" else 4,
                    zorder=2 + single,
                    label=instance,
                )
            axes.axvline(1, color="0.2", linewidth=0.8)
            axes.set(xscale="log", title=f"Against {title}", xlabel="best rival's regret / oGGT's")
            low, high = axes.get_xlim()
            subs = (1, 3) if high > 30 * low else (1, 2, 5) if high > 5 * low else (1, 1.2, 1.5, 2, 3, 4, 6, 8)
            axes.xaxis.set_major_locator(LogLocator(subs=subs))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter(NullFormatter())
        panels[0].set_yticks(range(len(rows)), rows)
        panels[0].set(ylim=(len(rows) - 0.5, -0.5), ylabel="stream, objective")
        legend(figure, 6)
    return figure


def steady_figure(frame: pd.DataFrame, zero: float) -> Figure:
    """The error at rest against the step: the closed form as lines, and simulations as marks. Zero is on the axis."""
    with canvas(height=3.2) as (figure, (axes,)):
        for (name, n), rows in frame[np.isfinite(frame["error"])].groupby(["method", "n"], sort=False):
            # A lone node's curve coincides with that of gradient tracking, so it is a wide band beneath.
            band = {"color": "0.78", "linestyle": "-", "linewidth": 5, "markersize": 8, "zorder": 1.9}
            look = {**(band if n == 1 else {}), "markeredgecolor": STYLES[str(name)].color}
            text = f"{label(str(name))}, $n = {n}$"
            line(axes, str(name), [], [], label=text, **look)
            line(axes, str(name), rows["eta_L"], rows["error"], label=None, **look | {"marker": ""})
            line(axes, str(name), rows["eta_L"], rows["simulated"], label=None, markevery=1, **look | {"linestyle": ""})
        axes.set_yscale("symlog", linthresh=zero, linscale=1.5)
        axes.set_yticks([0, *np.geomspace(zero, 1, 5)])
        axes.set(xscale="log", ylim=(-zero / 2, 3), xlabel=r"step $\eta L$")
        axes.set(ylabel=r"steady error $\|x - x^\star\| / \|x^\star\|$")
        axes.set_title("Closed form while stable; marks are runs")
        legend(figure, 3)
    return figure


def explorer_figure(curves: pd.DataFrame, chosen: pd.DataFrame, title: str) -> Figure:
    """Rate curves, with each method's rate at one step marked and named in the legend."""
    with canvas(height=2.8) as (figure, (axes,)):
        figure.set_figwidth(5.8)
        for name, step, rho in chosen.itertuples(index=False):
            rows = curves[curves["method"] == name]
            verdict = "no certificate" if np.isnan(rho) else rate_text(rho, 4)
            line(axes, name, rows["eta_L"], rows["rho"], label=f"{label(name)}: {verdict}")
            axes.plot(step, rho, "o", color=STYLES[name].color, markersize=3.5, zorder=3)
        axes.axvline(chosen["eta_L"].iloc[0], color="0.3", linewidth=0.8)
        axes.set(xlim=(0, 2), xlabel=r"step $\eta L$", ylabel=r"certified rate $\rho$", title=title)
        axes.ticklabel_format(useOffset=False)
        figure.legend(loc="outside right center", handlelength=3.2)
    return figure


def size_figure(frame: pd.DataFrame) -> Figure:
    """1 - rho against the number of nodes, with one panel per topology."""
    groups = list(frame.groupby("graph", sort=False))
    with canvas(len(groups), sharey=True) as (figure, panels):
        for axes, (graph, rows) in zip(panels, groups, strict=True):
            for name, own in rows.groupby("method", sort=False):
                line(axes, str(name), own["n"], own["one_less_rho"], markevery=1, markerfacecolor="none")
            axes.set(xscale="log", yscale="log", xlabel="nodes $n$", title=graph)
        panels[0].set_ylabel(r"$1 - \rho$ at the best step")
        legend(figure, 4)
    return figure


def communication_figure(frame: pd.DataFrame) -> Figure:
    """The regret rate against each measure of communication per unit of time."""
    titles = {"floats": "floats per link per second", "rounds": "rounds per second"}
    with canvas(2, sharey=True) as (figure, panels):
        for axes, (column, title) in zip(panels, titles.items(), strict=True):
            for name, rows in frame.groupby("method", sort=False):
                line(axes, str(name), rows[column], rows["regret_rate"], markevery=1, markerfacecolor="none")
            axes.set(xscale="log", yscale="log", xlabel=title)
            axes.set_xticks(ticks := sorted(frame[column].unique()), [f"{tick:g}" for tick in ticks])
            axes.xaxis.set_minor_formatter(NullFormatter())
        panels[0].set_ylabel(r"regret per step $\mathrm{Reg}^K / K$")
        legend(figure, 4)
    return figure
