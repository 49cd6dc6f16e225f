"""What example code uses although the docs do not describe it, and how it leaves Python for a subprocess."""

import ast
import inspect
import re
from functools import cache
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from docs.extensions.promised import promised_names, value_at

from . import ROOT
from .docstrings import attributes

SHELL_ESCAPE = re.compile(r"^\s*(?:\w+\s*=\s*)?(?:!|%%|%run|%system|%sx).*", re.MULTILINE)
STARTS_A_PROCESS = ("subprocess", "os.system", "os.popen", "os.spawn", "os.exec", "ggtlib.cli")
NOTEBOOK_MODULES = ("paper", "plotting")  # docs/notebooks.md describes a part of them
FOREIGN_CLASSES = (np.ndarray, pd.DataFrame, pd.Series, Path, Axes, dict, str)


def undocumented(code):
    escapes = SHELL_ESCAPE.findall(code)
    if escapes:
        return escapes
    tree = ast.parse(code)
    paths = [path for path in _paths(tree) if path.startswith(STARTS_A_PROCESS) or not _is_documented(path)]
    members = [node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    return paths + [f".{name}" for name in members if name in _internal_members() or re.match("_[a-z]", name)]


def _paths(tree):
    """The dotted path of each import, and of each longest chain of attributes that starts at one."""
    imported = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                path = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                imported[alias.asname or alias.name] = path
    chains = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    inner = {chain.value for chain in chains}
    paths = list(imported.values())
    for chain in chains:
        first, _, rest = ast.unparse(chain).partition(".")
        if chain not in inner and first in imported:
            paths.append(f"{imported[first]}.{re.match(r'[A-Za-z0-9_.]+', rest)[0]}")
    return list(dict.fromkeys(paths))


def _is_documented(path):
    """A name of the docs, a member of one, or a module that holds one. Other packages have docs of their own."""
    if path.partition(".")[0] != "ggtlib":
        return True
    return any(f"{path}.".startswith(f"{name}.") or name.startswith(f"{path}.") for name in _documented_paths())


@cache
def _documented_paths():
    page = (ROOT / "docs" / "notebooks.md").read_text(encoding="utf-8")
    for_notebooks = re.findall(rf"`((?:{'|'.join(NOTEBOOK_MODULES)})\.[\w.]+)", page)
    return [*promised_names(), "ggtlib.__file__", "ggtlib.__version__", *(f"ggtlib.{name}" for name in for_notebooks)]


@cache
def _internal_members():
    """Without running the code, a member is known only by its name: one that our classes have, and no docs give."""
    paths = promised_names()
    exports = [value_at(path) for path in paths if not inspect.isclass(resolve_name(path.rpartition(".")[0]))]
    members = set()
    described = {path.rpartition(".")[2] for path in paths}
    for cls in filter(inspect.isclass, exports):
        for base in cls.__mro__:
            if base.__module__.startswith("ggtlib"):
                members.update(name for name in vars(base) if not name.startswith("_"))
                described.update(attributes(base))
    return members - described - {name for cls in FOREIGN_CLASSES for name in dir(cls)}
