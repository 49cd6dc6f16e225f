"""Each method has one colour, line style and marker, so that figures also read in greyscale."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

# Markers, in shares of the axes' diagonal. Each method starts its markers at one of several places.
MARKER_SPACING = 0.3
FIRST_MARKER = 0.02
MARKER_PLACES = 8  # one for each variant of Table II


class Style(NamedTuple):
    label: str
    color: str
    linestyle: str | tuple[float, tuple[float, ...]]  # matplotlib's name, or its offset and dashes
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
    "d-oco": Style("D-OCO", "#8c5a2b", (0, (2, 2)), "x"),  # drawn as D-GT, which it equals
    "full": Style("full recursion", "#0173b2", "-", "h"),
    "design": Style("design", "#007a4d", "-", "o"),
    "preconditioned oggt": Style("oGGT, preconditioned", "#555555", (0, (2, 1)), "X"),
    "preconditioned ddag": Style("DDAG, preconditioned", "#e0705a", (0, (5, 1)), "s"),
    "preconditioned gtadam": Style("GTAdam, preconditioned", "#9a7fd1", (0, (1, 1)), "d"),
    "push-pull": Style("push-pull", "#8a7a00", (0, (5, 2)), "P"),
    "svl": Style("SVL", "#c2185b", (0, (4, 1, 1, 1)), "^"),
    "design without predictor": Style("design, no predictor", "#4fae88", (0, (4, 2)), "s"),
    "design hedged": Style("design, hedged", "#c77700", (0, (6, 1.5, 1, 1.5)), "D"),
    "oggt without predictor": Style("oGGT, no predictor", "#555555", (0, (4, 2)), "X"),
    "unwrapped oggt": Style("oGGT as in the paper", "#555555", (0, (6, 1.5, 1, 1.5)), "P"),
    "central": Style("central learner", "#3fa9e0", (0, (1, 1)), "h"),
}


def label(name: str) -> str:
    """A method's name as the paper prints it."""
    return STYLES[name].label if name in STYLES else name


def line(axes: Axes, name: str, x: ArrayLike, y: ArrayLike, **options: Any) -> None:
    """One method's curve. `options` go to matplotlib, and override the method's style."""
    style = STYLES.get(name, Style(name, "#333333", "-", "."))
    look = {
        **style._asdict(),
        "markerfacecolor": "white",
        "markeredgewidth": 0.9,
        "markevery": (_first_marker(name), MARKER_SPACING),
        "markersize": 4.5,
        "linewidth": 1.1,
        **options,
    }
    if not np.isfinite(np.asarray(y, dtype=float)).any():  # matplotlib cannot space markers along nothing
        look["markevery"] = None
    axes.plot(np.asarray(x), np.asarray(y), **look)


def _first_marker(name: str) -> float:
    """Markers are staggered by the method's place in STYLES, so curves that coincide stay visible."""
    if name not in STYLES:
        return FIRST_MARKER
    place = list(STYLES).index(name) % MARKER_PLACES
    return FIRST_MARKER + MARKER_SPACING * place / MARKER_PLACES
