"""What each notebook parameter may be. A name means the same in every notebook."""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import TypeAlias

from .._checks import failure_rate, number, one_of, positive, whole_number
from ..methods import VARIANTS
from ..problems.tracking import SENSING
from ..tuning import BASELINES, OBJECTIVES
from .kernel_history import names_in_parameters_cell, working_variables
from .office import ORDERS, SMOOTHNESS

Rule: TypeAlias = Callable[[str, object], object]  # takes a name and a value, and raises ValueError if it is bad
PROTOCOLS = ("authors", *OBJECTIVES)  # "authors" tunes oGGT for the rate, and its rivals for the bound


def _among(choices: Iterable[str]) -> Rule:
    return partial(one_of, choices=tuple(choices))


def _list_of(rule: Rule, may_be_empty: bool = False) -> Rule:
    wanted = "a list" if may_be_empty else "a list that is not empty"

    def check_list(name: str, values: object) -> None:
        refusal = f"{name} must be {wanted}, got {values!r}"
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise ValueError(refusal)
        entries = list(values)
        if not entries and not may_be_empty:
            raise ValueError(refusal)
        for entry in entries:
            rule(f"entry of {name}", entry)

    return check_list


def _share(name: str, value: object) -> None:
    if not 0 < number(name, value) <= 1:
        raise ValueError(f"{name} must lie in (0, 1], got {value}")


def _rate(name: str, value: object) -> None:
    if not 0 < number(name, value) < 1:
        raise ValueError(f"{name} must lie in (0, 1), got {value}")


def _flag(name: str, value: object) -> None:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, got {value!r}")


def _folder_to_read(name: str, value: object) -> None:
    if not isinstance(value, str | Path) or (value and not Path(value).expanduser().is_dir()):
        raise ValueError(f"{name} must be a folder that exists, or empty; got {value!r}")


def _folder_to_write(name: str, value: object) -> None:
    if not isinstance(value, str | Path) or Path(value).expanduser().is_file():
        raise ValueError(f"{name} must name a folder, or be empty; got {value!r}")


RULES: dict[str, Rule] = {
    # Every experiment
    "seed": partial(whole_number, least=0),
    "n": whole_number,
    "p": _share,
    "horizon": whole_number,
    "figures_dir": _folder_to_write,
    # Tuning and certifying
    "objective": _among(PROTOCOLS),
    "objectives": _list_of(_among(PROTOCOLS)),
    "mu": positive,
    "L": positive,
    "grid": _share,
    "lmi_methods": _list_of(_among(VARIANTS), may_be_empty=True),
    "slowest": _rate,
    "competitors": _list_of(_among([*VARIANTS, *BASELINES])),
    # Target tracking
    "sensing": _among(SENSING),
    "omega": positive,
    "omegas": _list_of(positive),
    "amplitudes": _list_of(positive),
    "sampling_period": positive,
    "authors_dir": _folder_to_read,
    # Room occupancy
    "gamma": positive,
    "offline_share": _share,
    "order": _among(ORDERS),
    "smoothness": _among(SMOOTHNESS),
    "data_dir": _folder_to_read,
    "offline": _flag,
    "strict": _flag,
    # The extras
    "speeds": _list_of(positive),
    "sizes": _list_of(whole_number),
    "failures": _list_of(failure_rate),
    "one_way_failure": failure_rate,
}


def check(values: Mapping[str, object], parameters: str | None = None) -> None:
    """Refuse a bad parameter before any work is done. Names with no rule here are the notebook's own to check.

    Parameters
    ----------
    values : mapping of str to object
        A notebook's `globals()`.
    parameters : str, optional
        The names of the notebook's parameters, with spaces between. Only those are checked, and any other name that
        its parameters cell sets is refused.

    Raises
    ------
    ValueError
        If a parameter is outside its range, or the parameters cell sets a name that is no parameter.

    Examples
    --------
    >>> ggt.paper.check({"p": 2})
    Traceback (most recent call last):
    ValueError: p must lie in (0, 1], got 2
    """
    if parameters is None:
        names = set(values) - working_variables(values)
    else:
        names = set(parameters.split())
        _refuse_others(names_in_parameters_cell(values, names), parameters.split())
    for name, rule in RULES.items():
        if name in names and name in values:
            rule(name, values[name])


def _refuse_others(assigned: list[str], parameters: list[str]) -> None:
    for name in assigned:
        if name not in parameters and not name.startswith("_"):
            close = get_close_matches(name, parameters, n=1)
            hint = f"Did you mean {close[0]!r}? " if close else ""
            raise ValueError(
                f"{name!r} is no parameter of this notebook, so setting it would change nothing. {hint}"
                f"Its parameters are {', '.join(parameters)}. Add one of your own to the names in paper.check."
            )
