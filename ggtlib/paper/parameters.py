"""What each notebook parameter may be. A name means the same in every notebook."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeAlias

from .._checks import failure_rate, number, one_of, positive, whole_number
from ..methods import VARIANTS
from ..problems.tracking import SENSING
from ..tuning import OBJECTIVES
from .office import ORDERS

Rule: TypeAlias = Callable[[str, object], object]
PROTOCOLS = ("authors", *OBJECTIVES)


def _among(choices: Iterable[str]) -> Rule:
    return partial(one_of, choices=tuple(choices))


def _each(rule: Rule, least: int = 1) -> Rule:
    def check(name: str, values: object) -> None:
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable) or len(given := [*values]) < least:
            raise ValueError(f"{name} must be a list{' that is not empty' * least}, got {values!r}")
        for value in given:
            rule(f"entry of {name}", value)

    return check


def _share(name: str, value: object) -> None:
    if not 0 < number(name, value) <= 1:
        raise ValueError(f"{name} must lie in (0, 1], got {value}")


def _flag(name: str, value: object) -> None:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, got {value!r}")


def _folder(name: str, value: object) -> None:
    if not isinstance(value, str | Path) or (value and not Path(value).expanduser().is_dir()):
        raise ValueError(f"{name} must be a folder that exists, or empty; got {value!r}")


def _target(name: str, value: object) -> None:
    if not isinstance(value, str | Path) or Path(value).expanduser().is_file():
        raise ValueError(f"{name} must name a folder, or be empty; got {value!r}")


RULES: dict[str, Rule] = {
    "seed": partial(whole_number, least=0),
    **dict.fromkeys(("n", "horizon"), whole_number),
    **dict.fromkeys(("p", "offline_share", "grid"), _share),
    **dict.fromkeys(("omega", "sampling_period", "gamma", "mu", "L"), positive),
    **dict.fromkeys(("omegas", "amplitudes", "speeds"), _each(positive)),
    **dict.fromkeys(("offline", "strict"), _flag),
    **dict.fromkeys(("authors_dir", "data_dir"), _folder),
    "figures_dir": _target,
    "sensing": _among(SENSING),
    "objective": _among(PROTOCOLS),
    "objectives": _each(_among(PROTOCOLS)),
    "order": _among(ORDERS),
    "smoothness": _among(("paper", "per-sample")),
    "lmi_methods": _each(_among(VARIANTS), least=0),
    "sizes": _each(whole_number),
    "failures": _each(failure_rate),
    "one_way_failure": failure_rate,
}


def check(values: Mapping[str, object]) -> None:
    """Refuse a bad parameter before any work is done. Names with no rule here are the notebook's own to check."""
    for name in RULES.keys() & values.keys():
        RULES[name](name, values[name])
