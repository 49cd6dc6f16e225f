"""The names that api.md promises, as dotted paths. The site and the tests both read them here."""

import inspect
import pkgutil
import re
import typing
from collections.abc import Iterator
from pathlib import Path

import ggtlib

PAGE = Path(__file__).resolve().parents[1] / "api.md"
CODE = re.compile(r"`(?P<name>[\w.]*)[^`]*`")  # a piece of code, and the name with which it starts


def promised_names() -> list[str]:
    """In the order of the page, each once."""
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    return list(dict.fromkeys(path for line in lines for _, path in names_in_row(line)))


def value_at(path: str) -> typing.Any:
    """What a user gets by this path. A function wins over a module of the same name."""
    owner, _, name = path.rpartition(".")
    return getattr(pkgutil.resolve_name(owner), name)


def names_in_row(line: str) -> Iterator[tuple[re.Match[str], str]]:
    """Each piece of code that is a promised name, with its path. A line outside the tables has none."""
    if not line.startswith("| `"):
        return
    pieces = list(CODE.finditer(line))
    first = pieces[0]["name"]
    if first.startswith("ggtlib."):
        yield from _names_in_submodule(first, pieces[1:])
        return
    for piece in pieces:
        name = piece["name"]
        if name.startswith("."):
            yield piece, _class_of(f"ggtlib.{first}") + name
        elif name == first or name.partition(".")[0] in ggtlib.__all__:
            yield piece, f"ggtlib.{name}"


def _names_in_submodule(module: str, pieces: list[re.Match[str]]) -> Iterator[tuple[re.Match[str], str]]:
    """A member, such as `.send`, belongs to the name before it."""
    owner = module
    for piece in pieces:
        name = piece["name"]
        if name.startswith("."):
            yield piece, _class_of(owner) + name
        else:
            owner = f"{module}.{name}"
            yield piece, owner


def _class_of(path: str) -> str:
    """The class at this path, or the class that the function there returns."""
    value = value_at(path)
    if inspect.isclass(value):
        return path
    result = typing.get_type_hints(value)["return"]
    module = "ggtlib" if result.__name__ in ggtlib.__all__ else result.__module__
    return f"{module}.{result.__name__}"
