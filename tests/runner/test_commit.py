"""What counts as a local change of a checkout."""

import runpy
import subprocess

import nbformat
import pytest
from helpers import ROOT

commit = runpy.run_path(str(ROOT / "ggtlib" / "runner" / "commit.py"))["commit"]  # as setup.py loads it
NOTEBOOK = "my é.ipynb"


def git(root, *arguments):
    command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *arguments]
    return subprocess.run(command, cwd=root, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def root(tmp_path):
    cell = nbformat.v4.new_code_cell("seed = 0", metadata={"tags": ["parameters"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / NOTEBOOK)
    (tmp_path / "code.py").write_text("x = 1\n")
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "-m", "Start")
    return tmp_path


def test_opening_and_running_a_notebook_is_no_change(root):
    notebook = nbformat.read(root / NOTEBOOK, 4)
    notebook.metadata["language_info"] = {"name": "python", "version": "3.13.1"}
    notebook.cells[0].metadata["trusted"] = True
    notebook.cells[0].execution_count = 5
    notebook.cells.append(nbformat.v4.new_code_cell(""))
    nbformat.write(notebook, root / NOTEBOOK)
    assert commit(root) == git(root, "rev-parse", "HEAD")[:12]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [(NOTEBOOK, "seed = 0", "seed = 1"), (NOTEBOOK, "parameters", "other"), (NOTEBOOK, "{", ""), ("code.py", "1", "2")],
)
def test_an_edit_is_a_change_whether_staged_or_not(root, name, old, new):
    (root / name).write_text((root / name).read_text().replace(old, new))
    assert commit(root).endswith(" with local changes")
    git(root, "add", ".")
    assert commit(root).endswith(" with local changes")


def test_a_deleted_notebook_is_a_change(root):
    (root / NOTEBOOK).unlink()
    assert commit(root).endswith(" with local changes")


def test_without_a_commit_none_is_named(tmp_path):
    assert commit(tmp_path) == ""
    git(tmp_path, "init")
    assert commit(tmp_path) == ""
