"""What messages to the user share: how a notice is given, how an argument is named, and how a rate is printed."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Notify: TypeAlias = Callable[[str], None]  # takes a notice: something the user should know, which stops nothing
Spelling: TypeAlias = Callable[[str, object], str]  # from an argument's name and value to its text

DIGITS_OF_GAP = 3  # a slow rate shows this many digits of 1 - rho


def silent(message: str) -> None:
    """A `notify` for files whose content is validated anyway."""


def warn(message: str) -> None:
    """The `notify` of the public functions: the library never prints."""
    warnings.warn(message, stacklevel=2)


def _as_keyword(name: str, value: object) -> str:
    return name if value is None else f"{name}={value!r}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_as_keyword)


def argument(name: str, value: object = None) -> str:
    """An argument as the user would type it: a keyword in Python, or a flag under `ggt`.

    >>> argument("undirected", True)
    'undirected=True'
    """
    return _spelling.get()(name, value)


@contextmanager
def arguments_spelled_by(spelling: Spelling) -> Iterator[None]:
    """Let an interface other than Python name the arguments in its own way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def rate_text(rho: float, digits: int = 6) -> str:
    """A rate with enough decimals to show how far it is from 1."""
    gap = abs(1 - rho)
    leading_nines = -int(math.log10(gap)) if gap else 0
    decimals = max(digits, leading_nines + DIGITS_OF_GAP)
    return f"{rho:.{decimals}f}"
