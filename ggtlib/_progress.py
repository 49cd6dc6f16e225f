"""The progress bars of the library's long searches."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress_bar(
    items: Iterable[Item], title: str, *, shown: bool, total: int | None = None, unit: str = "it"
) -> "tqdm[Item]":
    """The items, with a bar that advances as they are taken.

    A notebook paints stderr red, like an error, so there the bar goes to stdout. Elsewhere stdout is for results.
    """
    stream = sys.stdout if _in_notebook() else sys.stderr
    return tqdm(items, title, total, file=stream, unit=unit, disable=not shown)


def _in_notebook() -> bool:
    """Whether a Jupyter kernel runs this process. IPython in a terminal has a shell too, but no kernel."""
    ipython = sys.modules.get("IPython")  # it is optional, and a kernel has loaded it already
    if ipython is None:
        return False
    return hasattr(ipython.get_ipython(), "kernel")
