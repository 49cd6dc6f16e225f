"""The regret of runs against time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .._arrays import Array
from .._html import shortened
from .axes import given_or_new
from .styles import STYLES, Style, label, line

# For methods that have no style. No method of the paper has one of these colours.
SPARE_COLOURS = ("#17a2b8", "#e7298a", "#8a8a00", "#7b3fe4", "#ff6f3c", "#2f5d62")
SPARE_DASHES = ("-", "--", ":", "-.")
SPARE_MARKERS = "osD^vP<>X"  # also for further runs of one method
FEW_STEPS = 10  # up to here each step has a marker, so that even a single one shows
HEADROOM = 10  # a diverged run is followed up to this factor above the others, so that it does not flatten them
MOST_ENTRIES_INSIDE = 6  # a longer legend would cover the curves
LONGEST_LABEL = 50  # characters


class Curve(NamedTuple):
    method: str
    eta: float | tuple[float, ...] | None
    rates: Array  # Reg^k / k, for k = 1..K
    diverged_at: int | None
    label: str | None  # the user's own


def draw_regret(curves: Sequence[Curve], ax: Axes | None) -> Axes:
    axes = given_or_new(ax)
    ceiling = _ceiling(curves)
    is_logarithmic = _suits_logarithm(curves, axes)
    for curve, text in zip(curves, _labels(curves, axes), strict=True):
        rates = _drawn_rates(curve, ceiling, is_logarithmic)
        style = _unused_style(curve.method, axes)._replace(label=_verbatim(text))
        markers = {"markevery": None} if len(rates) <= FEW_STEPS else {}
        line(axes, curve.method, np.arange(1, len(rates) + 1), rates, **style._asdict(), **markers)

    if is_logarithmic:
        axes.set(xscale="log", yscale="log")
    axes.set(xlabel="step $k$", ylabel=r"regret rate $\mathrm{Reg}^k / k$")
    if len(axes.lines) > MOST_ENTRIES_INSIDE:
        axes.legend(fontsize="small", handlelength=3.2, loc="upper left", bbox_to_anchor=(1, 1))
    else:
        axes.legend(fontsize="small", handlelength=3.2, loc="best")
    return axes


def _ceiling(curves: Sequence[Curve]) -> float:
    highest = max((curve.rates.max() for curve in curves if curve.diverged_at is None), default=0)
    return HEADROOM * highest if highest > 0 else np.inf


def _suits_logarithm(curves: Sequence[Curve], axes: Axes) -> bool:
    """A logarithmic axis needs something positive, and would hide a regret that is negative."""
    rates = np.concatenate([curve.rates for curve in curves])
    rates = rates[np.isfinite(rates)]
    return axes.get_yscale() == "log" or bool((rates > 0).any() and (rates >= 0).all())


def _drawn_rates(curve: Curve, ceiling: float, is_logarithmic: bool) -> Array:
    """The rates up to where they leave the picture. NaN is a gap in a line."""
    rates = curve.rates
    has_left = ~np.isfinite(rates) | (rates > ceiling)
    if has_left.any():
        rates = rates[: has_left.argmax()]
    return np.where(rates > 0, rates, np.nan) if is_logarithmic else rates


def _labels(curves: Sequence[Curve], axes: Axes) -> Iterator[str]:
    """Runs of one method, in this call or already on the axes, are told apart by their steps."""
    uses = Counter(label(curve.method) for curve in curves)
    uses.update(str(drawn.get_label()) for drawn in axes.lines)
    for curve in curves:
        text = label(curve.method)
        if curve.label is not None:
            text = curve.label
        elif uses[text] > 1 and curve.eta is not None:
            text += ", η = " + " ".join(f"{step:.3g}" for step in np.atleast_1d(curve.eta))
        text = shortened(text, LONGEST_LABEL)
        yield text if curve.diverged_at is None else f"{text}: diverged at k = {curve.diverged_at}"


def _verbatim(text: str) -> str:
    """A label that a legend shows as it is: dollars would start a formula, and a first underscore would hide it."""
    text = text.replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def _unused_style(method: str, axes: Axes) -> Style:
    """The method's own style. If that is on the axes already, it gets another marker."""
    if method in STYLES:
        own = STYLES[method]
        styles = [own, *(own._replace(marker=marker) for marker in SPARE_MARKERS)]
    else:
        looks = zip(cycle(SPARE_COLOURS), cycle(SPARE_DASHES), 2 * SPARE_MARKERS)
        styles = [Style(method, *look) for look in looks]
    used = [(drawn.get_color(), drawn.get_marker()) for drawn in axes.lines]
    return min(styles, key=lambda style: used.count((style.color, style.marker)))
