"""Figures, drawn with matplotlib and seaborn.

style.py gives each method its look and each figure its canvas. regret.py draws the figure that most notebooks need.
saving.py writes a figure beside the table that it was drawn from.
"""

from .regret import curve, regret_figure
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
