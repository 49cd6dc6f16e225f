"""A graph as dots and lines."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from scipy import sparse

from .._arrays import Array, Matrix
from .._html import counted, shortened
from .axes import given_or_new
from .layout import positions

MOST_LABELLED = 40  # nodes: more names would cover each other
LONGEST_LABEL = 20  # characters
MOST_EDGES = 20_000  # more are slow to draw, and only fill the picture with grey
CLEAR_EDGES = 200  # beyond so many, lines get thinner

# Areas of dots, in square points. All dots together get about the same ink, within these limits.
INK = 3000
DOT_AREAS = (2, 60)


def draw_graph(adjacency: Matrix, labels: Sequence[Hashable], ax: Axes | None) -> Axes:
    axes = given_or_new(ax)
    n = len(labels)
    places = positions(adjacency)
    edges = np.column_stack(sparse.triu(adjacency).nonzero())  # (edges, 2)
    title = f"{counted(n, 'node')}, {counted(len(edges), 'edge')}"
    if len(edges) > MOST_EDGES:
        edges = np.random.default_rng(0).choice(edges, MOST_EDGES, replace=False)
        title += f" ({MOST_EDGES:,} drawn)"

    width = np.sqrt(CLEAR_EDGES / max(len(edges), CLEAR_EDGES))
    axes.add_collection(LineCollection(list(places[edges]), colors="0.6", linewidths=width, zorder=1))
    axes.scatter(places[:, 0], places[:, 1], s=np.clip(INK / n, *DOT_AREAS), color="#0173b2", linewidths=0, zorder=2)
    if n <= MOST_LABELLED:
        _name_nodes(axes, labels, places)
    axes.set_title(title, pad=12)  # in points: room for the top node's name
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_axis_off()
    return axes


def _name_nodes(axes: Axes, labels: Sequence[Hashable], places: Array) -> None:
    halo = withStroke(linewidth=2.5, foreground=axes.get_facecolor())  # hides the edges behind a name
    for label, (x, y) in zip(labels, places, strict=True):
        axes.annotate(
            shortened(label, LONGEST_LABEL),
            (x, y),
            xytext=(0, 7),
            textcoords="offset points",
            horizontalalignment="center",
            fontsize="small",
            path_effects=[halo],
            parse_math=False,
            usetex=False,
        )
