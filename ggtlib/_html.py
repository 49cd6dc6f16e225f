"""The compact views that a notebook shows. Whatever is passed in is text, and never becomes markup.

A view sets no colour of its own but a translucent grey, so it reads in light and dark themes.
"""

from collections.abc import Collection, Iterable
from html import escape
from itertools import islice
from typing import NamedTuple

MOST_LISTED = 8  # names in a list: they fit on a line or two
LONGEST_NAME = 40  # characters
STEP_DIGITS = 8  # as `ggt` prints a step

# Jupyter and Sphinx typeset whatever stands between dollar signs, except in elements of these classes.
NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"

# Notebooks stripe and right-align every table, so each style is stated.
BOX = "width:fit-content;margin:.3em 0;padding:.5em .8em;border:1px solid #8886;border-radius:4px;text-align:left"
TABLE = "margin:.3em 0 0;border:0;border-collapse:collapse;table-layout:auto;width:auto;color:inherit;font-size:inherit"
ROW = "background:none;border:0"
CELL = "padding:.1em 1em .1em 0;border:0;text-align:left;vertical-align:top"
NAME = "font-weight:normal;white-space:nowrap"
VALUE = "overflow-wrap:anywhere;white-space:pre-wrap"
NOTE = "opacity:.75"


class Fact(NamedTuple):
    """One row of a view."""

    name: str
    value: object
    note: str = ""  # what the value means, in fainter type


def view(title: str, facts: Iterable[Fact]) -> str:
    """A box with a title and one row for each fact, for a `_repr_html_`."""
    rows = "".join(_row(fact) for fact in facts)
    table = f'<table style="{TABLE}"><tbody>{rows}</tbody></table>'
    return f'<div class="{NO_MATHEMATICS}" style="{BOX}"><strong>{_text(title)}</strong>{table}</div>'


def listed(names: Collection[object]) -> str:
    """The first few of many names, as plain text.

    >>> listed(range(100))
    '0, 1, 2, 3, 4, 5, 6, 7 and 92 more'
    """
    first = ", ".join(shortened(name) for name in islice(names, MOST_LISTED))
    left_out = len(names) - MOST_LISTED
    return f"{first} and {left_out:,} more" if left_out > 0 else first


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 node" or "5,000 nodes"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def steps_fact(eta: float | tuple[float, ...]) -> Fact:
    """A method's step or steps."""
    steps = eta if isinstance(eta, Iterable) else (eta,)
    return Fact("step η", ", ".join(f"{step:.{STEP_DIGITS}g}" for step in steps))


def shortened(name: object, longest: int = LONGEST_NAME) -> str:
    """A name as plain text on one line, cut to `longest` characters."""
    text = " ".join(str(name).splitlines())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _row(fact: Fact) -> str:
    note = f' <span style="{NOTE}">({_text(fact.note)})</span>' if fact.note else ""
    name = f'<th scope="row" style="{CELL};{NAME};{NOTE}">{_text(fact.name)}</th>'
    value = f'<td style="{CELL};{VALUE}">{_text(fact.value)}{note}</td>'
    return f'<tr style="{ROW}">{name}{value}</tr>'


def _text(value: object) -> str:
    return escape(str(value))
