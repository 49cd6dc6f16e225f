"""Users hold copies of the notebooks of releases 1.1 and 1.2, so all that these take from ggtlib must stay.

This reads their code without running it, and so also sees the cells that only `--study` reaches. It follows imported
names and their attributes, but not the objects that calls return. For those, CI runs the notebooks with `--quick`, and
one test here runs the trials of notebook 07, which `--quick` leaves out.
"""

import ast
import importlib
import inspect
import json
import re
import shutil
import subprocess
import sys
from types import ModuleType

import pandas as pd
import pytest
from helpers import ROOT, least_squares, network

import ggtlib as ggt
from ggtlib import paper
from ggtlib.files import cache, output
from ggtlib.paper import sweeps

OLD = ROOT / "tests" / "stored" / "notebooks-1.1"
NOTEBOOKS = sorted(OLD.parent.glob("notebooks-*/**/*.ipynb"))
SAMPLES = sorted((ROOT / "tests" / "stored" / "study-v1").glob("*.csv"))
NOT_OURS = object()  # what an expression resolves to if it does not come from ggtlib


def code_of(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def imported(module, name):
    """What `from module import name` gives."""
    parent = importlib.import_module(module)
    if hasattr(parent, name):
        return getattr(parent, name)
    return importlib.import_module(f"{module}.{name}")


class Uses(ast.NodeVisitor):
    """Follows what some code takes from ggtlib. `faults` lists what would fail today."""

    def __init__(self, code):
        self.names = {}
        self.faults = []
        self.calls = 0
        self.visit(ast.parse(code))

    def visit_Import(self, node):
        for alias in node.names:
            if alias.name.startswith("ggtlib"):
                self.names[alias.asname or alias.name] = importlib.import_module(alias.name)

    def visit_ImportFrom(self, node):
        if not node.module.startswith("ggtlib"):
            return
        for alias in node.names:
            try:
                self.names[alias.asname or alias.name] = imported(node.module, alias.name)
            except ImportError:
                self.faults.append(f"cannot import {alias.name} from {node.module}")

    def visit_Attribute(self, node):
        owner = self.resolve(node.value)
        if owner is not NOT_OURS and not hasattr(owner, node.attr):
            self.faults.append(f"{ast.unparse(node)} does not exist")
        self.generic_visit(node)

    def visit_Call(self, node):
        if ast.unparse(node.func) == "partial":
            self.bind(node, node.args[0], node.args[1:], complete=False)
        else:
            self.bind(node, node.func, node.args, complete=True)
        self.generic_visit(node)

    def resolve(self, node):
        match node:
            case ast.Name(id=name):
                return self.names.get(name, NOT_OURS)
            case ast.Attribute(value=value, attr=attribute):
                owner = self.resolve(value)
                return NOT_OURS if owner is NOT_OURS else getattr(owner, attribute, NOT_OURS)
            case ast.Call(func=ast.Name(id="delayed"), args=[function]):  # joblib's, which keeps the signature
                return self.resolve(function)
        return NOT_OURS

    def bind(self, call, callee, arguments, complete):
        """Try the call's arguments on today's signature. With * or **, the visible ones must at least fit."""
        function = self.resolve(callee)
        if function is NOT_OURS:
            return
        try:
            signature = inspect.signature(function)
        except ValueError:  # one of Python's own, such as a plain exception's, which takes anything
            return
        positional = [argument for argument in arguments if not isinstance(argument, ast.Starred)]
        keywords = {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
        all_visible = len(positional) == len(arguments) and len(keywords) == len(call.keywords)
        bind = signature.bind if complete and all_visible else signature.bind_partial
        self.calls += 1
        try:
            bind(*positional, **keywords)
        except TypeError as error:
            self.faults.append(f"{ast.unparse(call)}: {error}")


def all_faults():
    return "\n".join(fault for notebook in NOTEBOOKS for fault in Uses(code_of(notebook)).faults)


def test_all_notebooks_and_samples_are_there():
    assert len(NOTEBOOKS) == 16 + 17
    assert len(SAMPLES) == 6


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.relative_to(OLD.parent).as_posix())
def test_every_name_exists_and_every_call_fits(notebook):
    uses = Uses(code_of(notebook))
    assert uses.faults == []
    assert uses.calls > 0


@pytest.mark.parametrize(
    ("owner", "name", "fault"),
    [
        (output, "bundled", "cannot import bundled from ggtlib.files.output"),
        (paper, "ranking", "paper.ranking does not exist"),
        (ggt.Network, "random", "ggt.Network.random does not exist"),
        (sweeps, "stored", "sweeps.stored does not exist"),  # only --study calls it
    ],
)
def test_a_removed_name_is_found(monkeypatch, owner, name, fault):
    monkeypatch.delattr(owner, name)
    assert fault in all_faults()


@pytest.mark.parametrize(
    ("owner", "name", "changed", "fault"),
    [
        (ggt, "certify", lambda method, curvature: None, "unexpected keyword argument 'link_failure'"),
        (paper, "say", lambda text, style: None, "missing a required argument: 'style'"),
        (paper, "sweep", lambda name, *, measure: None, "too many positional arguments"),
        (paper, "office", lambda seed=0: None, "paper.office(strict=True, **source): got an unexpected"),
        (cache, "cached", lambda compute: None, "delayed(cached)("),
    ],
)
def test_a_changed_signature_is_found(monkeypatch, owner, name, changed, fault):
    monkeypatch.setattr(owner, name, changed)
    assert fault in all_faults()


def definitions(notebook):
    """A module with the notebook's imports, functions, classes and CONSTANTS, and none of its experiments."""

    def is_definition(statement):
        if isinstance(statement, ast.Assign):
            return ast.unparse(statement.targets[0]).isupper()
        return isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef)

    tree = ast.parse(code_of(notebook))
    tree.body = [statement for statement in tree.body if is_definition(statement)]
    module = ModuleType(__name__)  # dataclasses look their module up by name
    exec(compile(tree, notebook.name, "exec"), vars(module))
    return module


@pytest.mark.parametrize("name", ["oggt", "rehearsed oggt", "full", "preconditioned ddag", "centralised"])
def test_each_kind_of_trial_in_the_study_of_notebook_07_runs(name):
    notebook = definitions(OLD / "07_beyond_oggt.ipynb")
    problem = least_squares(n=3, d=2, steps=20)
    notebook.contest = lambda *_: (network(3), problem.between(notebook.KNOWN), problem, {"regret": problem})
    row = cache.cached(name, lambda: notebook.trial("small", 0, name, horizon=20))
    assert 0 < row["regret"] < float("inf")
    assert json.loads(row["settings"])


@pytest.mark.parametrize("entrant", ["design", "dog", "central"])
def test_each_kind_of_trial_in_the_study_of_notebook_07_of_release_1_2_runs(entrant):
    notebook = definitions(OLD.with_name("notebooks-1.2") / "07_beyond_oggt.ipynb")
    problem = least_squares(n=3, d=2, steps=20)
    notebook.contest = lambda *_: (network(3), problem.between(notebook.KNOWN), {1: problem}, {1: problem})
    (row,) = notebook.trial("small", entrant, 0.99)
    assert 0 < row["regret"] < float("inf")


def test_a_trial_of_rates_in_the_study_of_notebook_07_runs():
    row = definitions(OLD / "07_beyond_oggt.ipynb").rate_trial("ring:10", 2, "d-extra")
    stored = pd.read_csv(ROOT / "tests" / "stored" / "study-v1" / "beyond-rates-v1.csv").iloc[0]
    assert row["rho"] == pytest.approx(stored["rho"], abs=4e-6)  # as --check allows
    assert row["floats"] == stored["floats"]


def test_every_study_table_that_they_read_is_still_shipped():
    names = set()
    for notebook in NOTEBOOKS:
        names.update(re.findall(r'paper\.sweep\("([^"]+)"', code_of(notebook)))
    assert names == {"trials-v1.csv", "beyond-contest-v1.csv", *(sample.name for sample in SAMPLES)}
    for name in names:
        assert len(sweeps.stored(name)) > 0


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_study_table_of_format_1_opens_with_todays_columns(sample, monkeypatch, tmp_path):
    def never():
        pytest.fail("a stored table was measured anew")

    monkeypatch.delenv("GGT_STUDY_DIR", raising=False)
    todays = paper.sweep(sample.name, never)
    monkeypatch.setattr(sweeps, "bundled", lambda name: sample.parent)
    old = paper.sweep(sample.name, never)
    assert len(old) == len(sample.read_text().splitlines()) - 1
    assert list(old.columns) == list(todays.columns)
    assert set(todays.select_dtypes("number")) <= set(old.select_dtypes("number"))

    monkeypatch.setenv("GGT_STUDY_DIR", str(tmp_path))
    pd.testing.assert_frame_equal(paper.sweep(sample.name, lambda: old), old)


def test_ci_is_told_to_run_the_old_notebooks_that_differ_from_todays(tmp_path):
    script = shutil.copytree(ROOT / "scripts", tmp_path / "scripts") / "old_notebooks_to_run.py"
    todays = shutil.copytree(OLD, tmp_path / "notebooks")

    def to_run():
        return subprocess.check_output([sys.executable, script, OLD], text=True).split()

    def extend_first_cell(name, kind):
        content = json.loads((todays / name).read_bytes())
        cell = next(cell for cell in content["cells"] if cell["cell_type"] == kind)
        cell["source"] = "".join(cell["source"]) + "\nmore"
        (todays / name).write_text(json.dumps(content))

    extend_first_cell("00_introduction.ipynb", "markdown")
    assert to_run() == []
    extend_first_cell("06_claims.ipynb", "code")
    (todays / "extras" / "explorer.ipynb").unlink()
    assert to_run() == ["--only", "06_claims", "--only", "explorer"]
