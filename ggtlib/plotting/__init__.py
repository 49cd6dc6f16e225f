"""Figures, drawn with matplotlib and seaborn."""

from .extras import bounds_figure, communication_figure, explorer_figure, margin_figure, size_figure, steady_figure
from .figures import curve, rate_figure, regret_figure
from .saving import publish, render, save_table
from .style import canvas, label, legend, line

__all__ = [
    "bounds_figure",
    "canvas",
    "communication_figure",
    "curve",
    "explorer_figure",
    "label",
    "legend",
    "line",
    "margin_figure",
    "publish",
    "rate_figure",
    "regret_figure",
    "render",
    "save_table",
    "size_figure",
    "steady_figure",
]
