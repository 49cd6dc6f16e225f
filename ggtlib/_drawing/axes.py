"""The axes that a plot goes on."""

from matplotlib.axes import Axes

from .._wording import argument

FIGURE_SIZE = (6, 3.8)  # inches: it fits a laptop's screen together with its cell


def given_or_new(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new pyplot figure, which a notebook shows by itself."""
    if ax is None:
        import matplotlib.pyplot as plt  # a caller with axes of its own may not want pyplot's state

        return plt.figure(figsize=FIGURE_SIZE, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise ValueError(f"{argument('ax')} must be one matplotlib Axes or None, got {type(ax).__name__}")
    return ax
