"""./run_all.sh on a copy of the checkout, with small notebooks of its own."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers import ROOT

from ggtlib.runner import check, notebooks

PARAMETERS = 'flag = True\nomegas = [0.5]\nseed = 0\nrate = 2 * 0.5\ntitle = ""\ndata_dir = ""'
WRITE = """import os, pathlib
folder = pathlib.Path(os.environ["GGT_FIGURES_DIR"])
folder.mkdir(exist_ok=True)
(folder / "{name}.csv").write_text(f'regret,given\\n{{rate}},"{{[flag, omegas, title]}}"\\n')
"""


def write_notebook(root, name, ending=""):
    cells = [nbformat.v4.new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]})]
    cells.append(nbformat.v4.new_code_cell(WRITE.format(name=name) + ending))
    metadata = {"kernelspec": {"name": "absent", "display_name": "absent", "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), root / "notebooks" / f"{name}.ipynb")


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "a b {c} $HOME"
    for folder in ("ggtlib", "scripts"):
        shutil.copytree(ROOT / folder, root / folder)
    for file in ("run_all.sh", "pyproject.toml"):
        shutil.copy(ROOT / file, root)
    for folder in ("notebooks", "figures"):
        (root / folder).mkdir()
    write_notebook(root, "01_good")
    return root


def run(root, *arguments):
    environment = {**os.environ, "PYTHON": sys.executable, "JUPYTER_DATA_DIR": str(root / "none")}
    command = [root / "run_all.sh", "--offline", *arguments]
    return subprocess.run(command, cwd=root.parent, env=environment, capture_output=True, text=True, timeout=200)


def snapshot(root):
    return {path: path.read_bytes() for folder in ("notebooks", "figures") for path in (root / folder).iterdir()}


def test_a_default_run_rewrites_what_succeeds_and_keeps_the_rest(checkout, data_dir):
    write_notebook(checkout, "00_bad", "raise RuntimeError('no luck')")
    (checkout / "figures" / "00_bad.csv").write_text("good")
    bad = (checkout / "notebooks" / "00_bad.ipynb").read_bytes()
    result = run(checkout, "--data", data_dir)
    assert result.returncode == 1
    assert "RuntimeError: no luck" in result.stdout
    assert (checkout / "figures" / "00_bad.csv").read_text() == "good"
    assert (checkout / "notebooks" / "00_bad.ipynb").read_bytes() == bad
    assert (checkout / "figures" / "01_good.csv").exists()
    executed = (checkout / "notebooks" / "01_good.ipynb").read_text()
    assert json.loads(executed)["cells"][1]["execution_count"] == 2
    assert str(checkout.parent) not in executed

    before = snapshot(checkout)
    assert run(checkout, "--only", "01", "--check", "-p", "rate", "1.001").returncode == 0
    result = run(checkout, "--only", "01", "--check", "-p", "rate", "1.5")
    assert result.returncode == 1
    assert "row 2, regret: 1.5 against the committed 1.0" in result.stdout
    assert snapshot(checkout) == before


def test_parameters_keep_their_kind_and_go_elsewhere(checkout):
    before = snapshot(checkout)
    given = ["-p", "flag", "false", "-p", "omegas", "[1, 2]", "-p", "title", "<b>$(x) {y}"]
    result = run(checkout, *given, "--out", "my {out}")
    assert result.returncode == 0, result.stderr
    assert "[False, [1, 2], '<b>$(x) {y}']" in (checkout.parent / "my {out}" / "figures" / "01_good.csv").read_text()
    assert snapshot(checkout) == before
    report = (checkout.parent / "my {out}" / "report.html").read_text()
    assert "title = &lt;b&gt;$(x) {y}" in report
    assert "http" not in report


def test_without_data_the_real_notebook_says_so_or_fails(checkout):
    shutil.copy(ROOT / "notebooks" / "04_room_occupancy.ipynb", checkout / "notebooks")
    before = snapshot(checkout)
    result = run(checkout, "--quick", "--only", "04")
    assert result.returncode == 0, result.stdout
    assert "simulated data" in result.stdout
    assert "occupancy+detection.zip" in result.stdout
    names = [path.stem for path in checkout.glob("runs/*/figures/*")]
    assert len(names) == 6
    assert all(name.endswith("_simulated") for name in names)
    result = run(checkout, "--strict")
    assert result.returncode == 1
    assert "occupancy data was not found" in result.stdout
    assert snapshot(checkout) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "sead", "1"], "did you mean 'seed'"),
        (["-p", "flag", "maybe"], "true or false"),
        (["-p", "seed", "1.5"], "whole number"),
        (["--only", "09"], "no notebook"),
        (["--data", "nowhere"], "does not exist"),
    ],
)
def test_bad_arguments_stop_the_run(checkout, arguments, message):
    result = run(checkout, *arguments)
    assert result.returncode == 2
    assert message in result.stderr
    assert not (checkout / "runs").exists()


@pytest.mark.parametrize(
    ("fresh", "same"),
    [
        ("a,0.95005,1.001\nb,,2", True),
        ("a,0.951,1\nb,,2", False),
        ("a,0.95,1.2\nb,,2", False),
        ("a,0.95,1\nb,0.9,2", False),
        ("c,0.95,1\nb,,2", False),
        ("a,0.95,1", False),
    ],
)
def test_check_tolerances(tmp_path, fresh, same):
    (tmp_path / "old.csv").write_text("method,rho,regret\na,0.95,1\nb,,2")
    (tmp_path / "new.csv").write_text("method,rho,regret\n" + fresh)
    assert (check.difference(tmp_path / "new.csv", tmp_path / "old.csv") == "") == same


@pytest.mark.parametrize(
    ("column", "old", "near", "far"), [("one_less_rho", 1e-6, 1.08e-6, 1.12e-6), ("margin_low", 0.001, 0.02, 0.022)]
)
def test_check_tolerances_of_small_numbers(tmp_path, column, old, near, far):
    for name, value in (("old", old), ("near", near), ("far", far)):
        (tmp_path / name).write_text(f"{column}\n{value}")
    assert check.difference(tmp_path / "near", tmp_path / "old") == ""
    assert column in check.difference(tmp_path / "far", tmp_path / "old")


def test_committed_notebooks_are_executed_and_parameterised():
    found = notebooks.find(ROOT / "notebooks")
    assert len(found) >= 5
    assert set(notebooks.QUICK) <= {name for notebook in found for name in notebook.defaults}
    for notebook in found:
        code = [cell for cell in nbformat.read(notebook.path, 4).cells if cell.cell_type == "code"]
        assert "seed" in notebook.defaults
        assert all(cell.execution_count for cell in code)
        assert not [out for cell in code for out in cell.outputs if out.output_type == "error" or "name" in out]
