"""A figure's canvas and legend. Each method's look is the one that the `.plot` methods use."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._drawing.styles import STYLES, label, line

__all__ = ["STYLES", "canvas", "label", "legend", "line"]

COLUMN = 3.5  # inches: one column of the journal
PAGE = 2.05 * COLUMN  # two columns and the gap between them


@contextmanager
def canvas(panels: int = 1, height: float = 3.1, **options: Any) -> Iterator[tuple[Figure, list[Axes]]]:
    """A row of panels, one column or one page wide, without touching the user's matplotlib settings.

    Parameters
    ----------
    panels : int, default 1
        How many. One gives a figure of one column, and more give one of a page's width.
    height : float, default 3.1
        In inches.
    **options
        For matplotlib's `Figure.subplots`, such as `sharey`.

    Returns
    -------
    context manager
        It gives the figure and the list of its axes. Draw inside the `with` block.

    Examples
    --------
    >>> with ggt.plotting.canvas(2, sharey=True) as (figure, panels):
    ...     len(panels)
    2
    """
    settings = {
        **sns.axes_style("whitegrid"),
        **sns.plotting_context("paper", font_scale=0.85),
        "font.sans-serif": ["DejaVu Sans"],
        "axes.edgecolor": "0.4",
        "grid.color": "0.9",
        "legend.fontsize": 6.8,
        "legend.frameon": False,
    }
    width = COLUMN if panels == 1 else PAGE
    with mpl.rc_context(settings):
        figure = Figure(figsize=(width, height), layout="constrained")
        (row,) = figure.subplots(1, panels, squeeze=False, **options)
        yield figure, list(row)
        figure.draw_without_rendering()  # ticks are made lazily, and must be made in this style


def legend(figure: Figure, columns: int = 3) -> None:
    """One legend below all panels, with each label once.

    Parameters
    ----------
    figure : Figure
        From `canvas`.
    columns : int, default 3
        Of the legend.

    Examples
    --------
    >>> with ggt.plotting.canvas(2) as (figure, panels):
    ...     for axes in panels:
    ...         ggt.plotting.line(axes, "oggt", [0, 1], [1, 0])
    ...     ggt.plotting.legend(figure)
    >>> [text.get_text() for text in figure.legends[0].texts]
    ['oGGT']
    """
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside lower center",
        ncols=columns,
        handlelength=3.2,
        columnspacing=1,
    )
