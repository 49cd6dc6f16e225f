"""A graph as dots and lines, with arrowheads on its one-way links."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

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

# An arrowhead stands past the middle of its link, where other links cross less often. Its size is in inches.
HEAD_PLACE = 0.62
HEAD_LENGTH = 0.11
GREY = "0.6"

# The graphs of a changing network. Of more than there are colours, only the union is drawn.
GRAPH_COLOURS = ("#de8f05", "#029e73", "#cc78bc", "#56b4e9", "#d55e00", "#949494")
GRAPH_DASHES = ("solid", "dashed", "dashdot")  # for print in grey
BEND = 0.08  # between the curves of graphs that share a link, as a share of its length
CURVE_POINTS = 17


class _Pen(NamedTuple):
    colour: str = GREY
    dashes: str = "solid"
    bend: float = 0.0
    label: str = ""


def draw_graph(adjacency: Matrix, labels: Sequence[Hashable], ax: Axes | None) -> Axes:
    """adjacency[i, j] is 1 if i hears j. A one-way link gets an arrowhead that points to the listener."""
    axes = given_or_new(ax)
    places = positions(_both_ways(adjacency))
    _draw_links(axes, adjacency, places, _Pen(), MOST_EDGES)
    _draw_nodes(axes, labels, places, f"{counted(len(labels), 'node')}, {_links_text(adjacency)}")
    return axes


def draw_graphs(graphs: Sequence[Matrix], union: Matrix, labels: Sequence[Hashable], how: str, ax: Axes | None) -> Axes:
    """The mixing matrices of a changing network, each in its colour. `how` says how they follow each other."""
    axes = given_or_new(ax)
    places = positions(_both_ways(union))
    title = f"{counted(len(labels), 'node')}, {how}"
    most = MOST_EDGES // len(graphs)
    sizes = [len(_linked_pairs(W)) for W in graphs]
    if len(graphs) > len(GRAPH_COLOURS) or max(sizes) > most:
        _draw_links(axes, union, places, _Pen(), MOST_EDGES)
        title += f"\ntheir union: {_links_text(union)}"
    else:
        share_links = sum(sizes) > len(_linked_pairs(union))
        for place, W in enumerate(graphs):
            bend = BEND * (place - (len(graphs) - 1) / 2) if share_links else 0.0
            pen = _Pen(GRAPH_COLOURS[place], GRAPH_DASHES[place % len(GRAPH_DASHES)], bend, f"graph {place + 1}")
            _draw_links(axes, W, places, pen, most)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=3, fontsize="small", frameon=False)
    _draw_nodes(axes, labels, places, title)
    return axes


def _both_ways(adjacency: Matrix) -> Matrix:
    return (adjacency + adjacency.T != 0).astype(float)


def _linked_pairs(adjacency: Matrix) -> Array:
    """Shape (pairs, 2), with the lower node first."""
    return np.column_stack(sparse.triu(_both_ways(adjacency), k=1).nonzero())


def _links_text(adjacency: Matrix) -> str:
    pairs = len(_linked_pairs(adjacency))
    one_way = 2 * pairs - adjacency.nnz
    text = counted(pairs, "edge")
    if one_way:
        text = counted(adjacency.nnz, "arrow")
    if pairs > MOST_EDGES:
        text += f" ({MOST_EDGES:,} drawn)"
    if 0 < one_way < pairs:
        text += "\na plain line goes both ways"
    return text


def _draw_links(axes: Axes, adjacency: Matrix, places: Array, pen: _Pen, most: int) -> None:
    pairs = _linked_pairs(adjacency)
    if len(pairs) > most:
        pairs = np.random.default_rng(0).choice(pairs, most, replace=False)
    width = np.sqrt(CLEAR_EDGES / max(len(pairs), CLEAR_EDGES))
    shares = np.linspace(0, 1, CURVE_POINTS if pen.bend else 2)
    curves = np.stack([_along(places[pairs], share, pen.bend) for share in shares], axis=1)
    style: dict[str, Any] = {"colors": pen.colour, "linestyles": pen.dashes, "linewidths": width, "label": pen.label}
    axes.add_collection(LineCollection(list(curves), zorder=1, **style))
    if len(pairs) == 0:
        return

    lower, higher = pairs.T
    rises = adjacency[higher, lower] != 0  # the higher node hears the lower one
    falls = adjacency[lower, higher] != 0
    is_one_way = rises != falls
    if is_one_way.any():
        _draw_heads(axes, places[pairs[is_one_way]], rises[is_one_way], pen, width)


def _along(ends: Array, share: float | Array, bend: float) -> Array:
    """For each link of `ends` (links, 2, 2), the point at this share of a parabola from one end to the other."""
    start, end = ends.swapaxes(0, 1)
    sideways = (end - start) @ [[0, 1], [-1, 0]]
    return np.asarray((1 - share) * start + share * end + 4 * bend * share * (1 - share) * sideways)


def _draw_heads(axes: Axes, ends: Array, points_forward: Array, pen: _Pen, scale: float) -> None:
    shares = np.where(points_forward, HEAD_PLACE, 1 - HEAD_PLACE)[:, None]
    x, y = _along(ends, shares, pen.bend).T
    directions = np.where(points_forward, 1, -1)[:, None] * (ends[:, 1] - ends[:, 0])
    u, v = (directions / np.linalg.norm(directions, axis=1, keepdims=True)).T
    length = HEAD_LENGTH * scale
    # A head's sizes are multiples of the shaft's width. It is as long as the whole arrow, so no shaft shows.
    shape: dict[str, Any] = {"width": length / 10, "headlength": 10, "headaxislength": 8, "headwidth": 7}
    units: dict[str, Any] = {"units": "inches", "scale_units": "inches", "scale": 1 / length, "angles": "uv"}
    axes.quiver(x, y, u, v, color=pen.colour, pivot="middle", zorder=1, **shape, **units)


def _draw_nodes(axes: Axes, labels: Sequence[Hashable], places: Array, title: str) -> None:
    n = len(labels)
    axes.scatter(places[:, 0], places[:, 1], s=np.clip(INK / n, *DOT_AREAS), color="#0173b2", linewidths=0, zorder=2)
    if n <= MOST_LABELLED:
        _name_nodes(axes, labels, places)
    axes.set_title(title, pad=12)  # in points: room for the top node's name
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.set_axis_off()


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
