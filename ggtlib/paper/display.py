"""Progress, computed prose and tables in a notebook."""

import os
import re
from collections.abc import Iterable
from typing import TypeVar

import pandas as pd

from .._progress import progress_bar

T = TypeVar("T")


def has_reader() -> bool:
    """False under `ggt reproduce`, whose saved notebooks must hold no timings."""
    return "GGT_HEADLESS" not in os.environ


def progress(items: Iterable[T], title: str, total: int | None = None) -> Iterable[T]:
    """A bar for a reader who is waiting."""
    return progress_bar(items, title, shown=has_reader(), total=total)


def say(text: str) -> None:
    """Show computed prose. The report of `ggt reproduce` repeats it.

    Parameters
    ----------
    text : str
        Markdown.

    Examples
    --------
    >>> ggt.paper.say(f"Two and two make **{2 + 2}**.")  # outside a notebook
    {'text/markdown': 'Two and two make **4**.'}
    """
    from IPython import display

    display.display_markdown(text, raw=True)  # type: ignore[no-untyped-call]


def show(frame: pd.DataFrame) -> object:
    """A whole table for display: pandas would cut long text and hide rows."""
    from IPython.display import HTML

    html = frame.to_html(index=False, border=0, justify="left")
    html = html.replace("<td>", '<td style="text-align: left">')
    html = re.sub(r"\n\s*(?!<tr|\s)", "", html)  # one line per row, not per cell, in the saved notebook
    return HTML(html)  # type: ignore[no-untyped-call]
