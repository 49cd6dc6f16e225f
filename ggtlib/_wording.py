"""What messages to the user share: how a notice is given, how an argument is named, and how a bound is printed."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import MAX_PREC, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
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
    """A proved rate, rounded up so that it is still proved, with enough decimals to show how far it is from 1.

    >>> rate_text(0.8765431), rate_text(0.99999987654)
    ('0.876544', '0.999999877')
    """
    return _with_gap_shown(rho, digits, ROUND_CEILING)


def lower_rate_text(rho: float, digits: int = 6) -> str:
    """A lower bound on a rate, likewise but rounded down.

    >>> lower_rate_text(0.8765439)
    '0.876543'
    """
    return _with_gap_shown(rho, digits, ROUND_FLOOR)


def bound_text(bound: float, digits: int = 6) -> str:
    """An upper bound, rounded up to so many significant digits.

    >>> bound_text(1234.561), bound_text(2.5e-9, 1)
    ('1234.57', '3e-09')
    """
    return _significant(bound, digits, ROUND_CEILING)


def lower_bound_text(bound: float, digits: int = 6) -> str:
    """A lower bound, likewise but rounded down.

    >>> lower_bound_text(1234.569)
    '1234.56'
    """
    return _significant(bound, digits, ROUND_FLOOR)


def leading_nines(rho: float) -> int:
    """About how many decimals of a rate come before those that tell it from 1."""
    gap = abs(1 - rho)
    return -int(math.log10(gap)) if 0 < gap < 1 else 0


def _with_gap_shown(rho: float, digits: int, rounding: str) -> str:
    if not math.isfinite(rho):
        return str(rho)
    decimals = max(digits, leading_nines(rho) + DIGITS_OF_GAP)
    exact = Decimal.from_float(float(rho))
    return f"{exact.quantize(Decimal(f'1e-{decimals}'), context=Context(MAX_PREC, rounding)):f}"


def _significant(value: float, digits: int, rounding: str) -> str:
    """For up to 15 digits, which a float gives back unchanged."""
    rounded = Context(digits, rounding).create_decimal_from_float(float(value))
    return f"{float(rounded):.{digits}g}"
