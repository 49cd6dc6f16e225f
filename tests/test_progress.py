"""Progress is never red in a notebook, and never among the results in a pipe."""

import os
import subprocess
import sys

import pytest
from helpers import ROOT

SEARCHES = """
import ggtlib as ggt

ggt.design(ggt.read_network("ring:3"), ggt.Curvature(1, 2))
for _ in ggt.paper.progress(range(3), "counting"):
    pass
"""
BARS = ["rate of the full recursion: 100%", "filter: 100%", "counting: 100%"]


@pytest.fixture(autouse=True)
def with_reader(monkeypatch):
    monkeypatch.delenv("GGT_HEADLESS", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)


def test_a_notebook_gets_no_progress_on_stderr():
    nbformat = pytest.importorskip("nbformat")
    nbclient = pytest.importorskip("nbclient")
    cell = nbformat.v4.new_code_cell(SEARCHES)
    notebook = nbclient.execute(nbformat.v4.new_notebook(cells=[cell]))
    outputs = notebook.cells[0].outputs
    assert {output.name for output in outputs} == {"stdout"}
    text = "".join(output.text for output in outputs)
    assert [bar for bar in BARS if bar not in text] == []


@pytest.mark.parametrize("shell", [[], ["-m", "IPython", "--colors=nocolor"]], ids=["python", "ipython"])
def test_a_pipe_gets_no_progress_on_stdout(shell, monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run([sys.executable, *shell, "-c", SEARCHES], capture_output=True, text=True, check=True)
    assert done.stdout == ""
    assert [bar for bar in BARS if bar not in done.stderr] == []
