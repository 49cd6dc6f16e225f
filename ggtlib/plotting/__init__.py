"""Figures, drawn with matplotlib and seaborn."""

from .figures import curve, regret_figure
from .saving import publish, render, save_table
from .style import canvas, label, legend, line

__all__ = [
    "canvas",
    "curve",
    "label",
    "legend",
    "line",
    "publish",
    "regret_figure",
    "render",
    "save_table",
]
