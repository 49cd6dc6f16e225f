"""Every name in docs/api.md has a numpydoc docstring that fits its code. conftest.py runs their examples as pasted."""

import inspect
import os
import pkgutil
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT
from helpers.docstrings import class_faults, function_faults, member_faults

import ggtlib as ggt
from docs.extensions.promised import promised_names
from ggtlib import bounds, methods

NAMES = promised_names()
RESULTS = ("Certificate", "RegretCertificate", "Run", "Tuned")  # only the library makes these


def faults(path):
    owner_path, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner_path)
    if inspect.isclass(owner):
        return member_faults(owner, name)
    value = getattr(owner, name)
    if inspect.isclass(value):
        return class_faults(value, constructed=name not in RESULTS)
    return function_faults(value) if callable(value) else []


@pytest.mark.parametrize("path", NAMES)
def test_the_docstring_is_complete(path):
    assert faults(path) == []


@pytest.mark.parametrize("path", NAMES)
def test_no_example_of_the_page_escapes_being_run_as_pasted(path):
    owner_path, _, name = path.rpartition(".")
    value = getattr(pkgutil.resolve_name(owner_path), name, None)
    prose, _, examples = (inspect.getdoc(value) or "").partition("Examples\n")
    assert ">>>" not in prose
    assert "+SKIP" not in examples


EXAMPLES = {
    "ggt.methods.__name__ == 'ggtlib.methods' and np.pi > 3": True,
    "os.sep != ''": False,  # a name of the example's module
    "ggt.cli is not None": False,  # a submodule that only the example's module has loaded
}


@pytest.mark.parametrize(("example", "runs"), EXAMPLES.items())
def test_an_example_has_only_the_two_imports(example, runs, tmp_path):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    module = tmp_path / "module.py"
    module.write_text(f'"""Examples\n--------\n>>> {example}\nTrue\n"""\nimport os\nimport ggtlib.cli\n')
    command = [sys.executable, "-m", "pytest", "--doctest-modules", module]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ("1 passed" if runs else "1 failed") in done.stdout


def test_every_export_is_promised():
    exports = {f"ggtlib.{name}" for name in ggt.__all__}
    for module in (methods, bounds):
        exports |= {f"{module.__name__}.{name}" for name in module.__all__ if name not in ggt.__all__}
    assert exports - set(NAMES) == {"ggtlib.methods.Method"}  # the base class, for annotations


def test_members_are_found_with_their_classes():
    some = ["Network.random", "Run.diverged_at", "distributed.Node.send", "tuning.designer.Designed.settings"]
    assert {f"ggtlib.{name}" for name in some} <= set(NAMES)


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
