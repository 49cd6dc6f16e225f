"""Every name in docs/api.md has a numpydoc docstring that fits its code. pytest runs their examples as doctests."""

import inspect
import pkgutil
import re
import typing

import pytest
from helpers import ROOT
from helpers.docstrings import class_faults, function_faults, member_faults

import ggtlib as ggt
from ggtlib import bounds

TOP_LEVEL, SUBMODULES = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").split("## Submodules")
# What api.md leaves to the pages that it links to.
LINKED = [
    *(f"ggtlib.bounds.{name}" for name in bounds.__all__),
    *(f"ggtlib.distributed.Node.{name}" for name in ("observe", "send", "receive")),
    *(f"ggtlib.distributed.Node.{name}" for name in ("action", "waiting", "label", "neighbours")),
]


def rows(text):
    """For each row of a table, the name with which each piece of code in it starts."""
    return [re.findall(r"`([\w.]*)[^`]*`", line) for line in text.splitlines() if line.startswith("| `")]


def top_level_names():
    for row in rows(TOP_LEVEL):
        for name in row:
            if name.startswith("."):
                yield class_path(row[0]) + name
            elif name.partition(".")[0] in ggt.__all__:
                yield f"ggtlib.{name}"


def class_path(subject):
    """A name such as `.rho` belongs to the class that its row is about, or to what the row's function returns."""
    value = getattr(ggt, subject)
    cls = value if inspect.isclass(value) else typing.get_type_hints(value)["return"]
    module = "ggtlib" if cls.__name__ in ggt.__all__ else cls.__module__
    return f"{module}.{cls.__name__}"


def submodule_names():
    for module, *names in rows(SUBMODULES):
        yield from (f"{module}.{name}" for name in names)


NAMES = sorted({*top_level_names(), *submodule_names(), *LINKED})


def is_result(name):
    """Users make the classes whose arguments the page shows, and those of the submodules. The others are results."""
    return name in ggt.__all__ and f"`{name}(" not in TOP_LEVEL


def faults(path):
    owner_path, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner_path)
    if inspect.isclass(owner):
        return member_faults(owner, name)
    value = getattr(owner, name)
    if inspect.isclass(value):
        return class_faults(value, constructed=not is_result(name))
    return function_faults(value) if callable(value) else []


@pytest.mark.parametrize("path", NAMES)
def test_the_docstring_is_complete(path):
    assert faults(path) == []


def test_the_names_are_found():
    some = ["Network.random", "Tuned.value", "Run.diverged_at", "methods.Linear", "files.load_certificate"]
    assert {f"ggtlib.{name}" for name in [*ggt.__all__, *some]} <= set(NAMES)


COMPLETE = """Stretch x.

Parameters
----------
x : float
    A length.
factor, shift : float
    What is done to it.

Returns
-------
float

Raises
------
ValueError
    If x is negative.

Examples
--------
>>> stretch(1, 2)
2
"""


def require_length(x):
    if x < 0:
        raise ValueError("x is negative")


def made_up_function(docstring):
    def stretch(x, factor, *, shift=0) -> float:
        require_length(x)
        return factor * x + shift

    stretch.__doc__ = docstring
    return stretch


def test_a_complete_docstring_passes():
    assert function_faults(made_up_function(COMPLETE)) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("factor, shift", "factor", "the parameter shift is not described"),
        ("    A length.\n", "", "the parameter x is not described"),
        ("factor, shift", "factor, shift, turn", "turn is described, but is no parameter"),
        ("Stretch x.\n\n", "", "no summary"),
        ("Returns\n", "Notes\n", "no Returns section"),
        ("Raises\n", "Notes\n", "no Raises section"),
        ("Examples\n", "Notes\n", "no Examples section with a printed value"),
        ("2)\n2\n", "2)\n", "no Examples section with a printed value"),
    ],
)
def test_each_fault_of_a_function_is_found(old, new, fault):
    assert function_faults(made_up_function(COMPLETE.replace(old, new))) == [fault]


def test_the_faults_of_a_class_are_found():
    class Stretch:
        __doc__ = COMPLETE.replace("Raises\n", "Notes\n")

        def __init__(self, x, factor, shift, turn):
            require_length(x)
            self.length = x

    assert class_faults(Stretch) == ["the parameter turn is not described", "no Raises section"]
    assert member_faults(Stretch, "length") == ["not described under Attributes"]
