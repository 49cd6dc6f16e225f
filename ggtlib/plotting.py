"""Figures. Each method has one colour, line style and marker, so that figures also read in greyscale."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .files.output import folder_from, write_atomic, write_csv

COLUMN = 3.5  # inches: one column of the journal


class Style(NamedTuple):
    label: str
    color: str
    linestyle: Any
    marker: str


STYLES = {
    "d-extra": Style("D-EXTRA", "#0173b2", (0, (4, 1.5)), "o"),
    "d-nids": Style("D-NIDS", "#de8f05", (0, (5, 1.2, 1, 1.2)), "s"),
    "d-pgpda": Style("D-PGPDA", "#029e73", (0, (1, 1.2)), "^"),
    "d-ge": Style("D-GE", "#d55e00", (0, (7, 2)), "v"),
    "d-atc-gt": Style("D-ATC-GT", "#b052a0", (0, (3, 1, 1, 1, 1, 1)), "D"),
    "d-gt": Style("D-GT (D-OCO)", "#8c5a2b", (0, (2, 2)), "x"),
    "doo-gt": Style("DOO-GT", "#3fa9e0", (0, (8, 1.2, 2, 1.2)), "+"),
    "oggt": Style("oGGT", "#000000", "-", "*"),
    "dog": Style("DOG", "#777777", (0, (1, 2)), "p"),
    "ddag": Style("DDAG (DADAM form)", "#b2182b", (0, (3, 3)), "<"),
    "gtadam": Style("GTAdam", "#5e4fa2", (0, (6, 1.5, 1, 1.5, 1, 1.5)), ">"),
}
STYLES["d-oco"] = STYLES["d-gt"]._replace(label="D-OCO")


def label(name: str) -> str:
    return STYLES[name].label if name in STYLES else name


@contextmanager
def canvas(panels: int = 1, height: float = 3.1, **options: Any) -> Iterator[tuple[Figure, list[Axes]]]:
    """A row of panels, one column or one page wide, without touching the user's matplotlib settings."""
    settings = {**sns.axes_style("whitegrid"), **sns.plotting_context("paper", font_scale=0.85)}
    settings |= {"font.sans-serif": ["DejaVu Sans"], "grid.color": "0.9", "legend.frameon": False}
    with mpl.rc_context(settings | {"legend.fontsize": 6.8, "axes.edgecolor": "0.4"}):
        figure = Figure(figsize=(COLUMN if panels == 1 else 2.05 * COLUMN, height), layout="constrained")
        yield figure, list(figure.subplots(1, panels, squeeze=False, **options)[0])
        figure.draw_without_rendering()  # ticks are made lazily, and must be made in this style


def line(axes: Axes, name: str, x: Any, y: Any, **options: Any) -> None:
    """One method's curve. Markers are staggered by method, so curves that coincide stay visible."""
    style = STYLES.get(name, Style(name, "#333333", "-", "."))
    turn = list(STYLES).index(name) % 8 if name in STYLES else 0
    defaults = {"markevery": (0.02 + 0.3 * turn / 8, 0.3), "markersize": 4.5, "linewidth": 1.1}
    look = {**style._asdict(), "markerfacecolor": "white", "markeredgewidth": 0.9, **defaults, **options}
    axes.plot(np.asarray(x), np.asarray(y), **look)


def legend(figure: Figure, columns: int = 3) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(),
        entries,
        loc="outside lower center",
        ncols=columns,
        handlelength=3.2,
        columnspacing=1,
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


def render(figure: Figure, kind: str = "png", dpi: int = 200) -> bytes:
    content = io.BytesIO()
    # Without a date, the same figure gives the same bytes. Journals ask for TrueType fonts.
    with mpl.rc_context({"pdf.fonttype": 42}):
        figure.savefig(content, format=kind, dpi=dpi, metadata={"CreationDate": None} if kind == "pdf" else None)
    return content.getvalue()


def save_table(frame: pd.DataFrame, name: str, folder: str | Path = "") -> Path:
    path = folder_from(folder, "GGT_FIGURES_DIR", "figures") / f"{name}.csv"
    return write_csv(path, list(frame.columns), frame.itertuples(index=False))


def publish(figure: Figure, frame: pd.DataFrame, name: str, folder: str | Path = "", simulated: bool = False) -> Any:
    """Write a figure as PDF and PNG beside the CSV that it was drawn from, and return it for display."""
    from IPython.display import Image

    if simulated:
        name += "_simulated"
        figure.suptitle("simulated data", color="#b2182b", fontweight="bold", fontsize=10)
    images = {kind: render(figure, kind) for kind in ("pdf", "png")}
    table = save_table(frame, name, folder)
    for kind, content in images.items():
        write_atomic(table.with_suffix(f".{kind}"), content)
    return Image(images["png"], width=round(125 * figure.get_figwidth()))  # type: ignore[no-untyped-call]
