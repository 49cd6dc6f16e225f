"""A docstring's Examples section is tested as a reader runs it: pasted after two imports.

Doctest would lend it all the names of its module. The short examples of internal functions have no such heading, and
keep those names.
"""

import importlib
import sys

import pytest


def loaded_modules():
    return [name for name in sys.modules if name.partition(".")[0] == "ggtlib"]


@pytest.fixture
def fresh_package():
    """ggtlib as a new process imports it, without the submodules that other tests have loaded."""
    earlier = {name: sys.modules.pop(name) for name in loaded_modules()}
    yield importlib.import_module("ggtlib")
    for name in loaded_modules():
        del sys.modules[name]
    sys.modules.update(earlier)


@pytest.fixture
def readers_names(fresh_package, monkeypatch, tmp_path):
    """All that a pasted example may use. It downloads nothing, and leaves the checkout's cache alone."""
    import numpy as np  # not before tests/conftest.py has limited its threads

    monkeypatch.setenv("GGT_OFFLINE", "1")
    monkeypatch.setenv("GGT_CACHE_DIR", str(tmp_path))
    return {"__name__": "__main__", "np": np, "ggt": fresh_package}


@pytest.fixture(autouse=True)
def examples_run_as_pasted(request):
    if not isinstance(request.node, pytest.DoctestItem):
        return
    examples = request.node.dtest
    if "Examples\n" in examples.docstring:
        examples.globs = request.getfixturevalue("readers_names")
