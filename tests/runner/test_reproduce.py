"""./run_all.sh on a copy of the checkout, with small notebooks of its own."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pytest
from helpers import ROOT

from ggtlib.runner import defaults, notebooks

PARAMETERS = 'flag = True\nomegas = [0.5]\nseed = 0\nrate = 2 * 0.5\ntitle = ""\ndata_dir = ""'
FOLDED = {"jupyter": {"source_hidden": True}}
WRITE = """import os, pathlib
folder = pathlib.Path(os.environ["GGT_FIGURES_DIR"])
folder.mkdir(exist_ok=True)
(folder / "{name}.csv").write_text(f'regret,given\\n{{rate}},"{{[flag, omegas, title]}}"\\n')
"""


def write_notebook(root, name, ending=""):
    cells = [nbformat.v4.new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]})]
    cells.append(nbformat.v4.new_code_cell(WRITE.format(name=name) + ending, metadata=FOLDED))
    metadata = {"kernelspec": {"name": "absent", "display_name": "absent", "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), root / "notebooks" / f"{name}.ipynb")
    if (root / "figures").is_dir():
        defaults.write(root / "figures" / defaults.FILE, notebooks.find(root / "notebooks"))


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
    write_notebook(checkout, "02_dead", "os._exit(1)")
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
    assert json.loads(executed)["cells"][1]["metadata"] == FOLDED
    assert str(checkout.parent) not in executed
    (dead,) = checkout.glob("runs/*/notebooks/02_dead.failed.ipynb")
    assert [out.ename for out in nbformat.read(dead, 4).cells[1].outputs] == ["DeadKernelError"]

    assert run(checkout, "--only", "01", "--check", "-p", "rate", "1.001").returncode == 0
    for name in ("00_bad", "02_dead"):
        (checkout / "notebooks" / f"{name}.ipynb").unlink()
    before = snapshot(checkout)
    result = run(checkout, "--check", "-p", "rate", "1.5")
    assert "00_bad.csv: DIFFERS: is committed, but this run did not make it" in result.stdout
    assert result.returncode == 1
    assert "row 2, regret: 1.5 against the committed 1.0" in result.stdout
    assert snapshot(checkout) == before


def test_a_changed_parameter_sets_the_run_aside_until_it_is_recorded(checkout, data_dir):
    assert "differ from the defaults" not in run(checkout, "--data", data_dir).stdout
    notebook = checkout / "notebooks" / "01_good.ipynb"
    notebook.write_text(notebook.read_text().replace("2 * 0.5", "3 * 0.5"))
    before = snapshot(checkout)
    change = "01_good: rate = 3 * 0.5, where the default is 2 * 0.5"

    result = run(checkout, "--data", data_dir)
    assert result.returncode == 0
    assert snapshot(checkout) == before
    (aside,) = checkout.glob("runs/*")
    assert "1.5," in (aside / "figures" / "01_good.csv").read_text()
    for text in (result.stdout, (aside / "report.html").read_text()):
        assert change in text
        assert "For a default run, set them back" in text
        assert "the check is expected" not in text

    result = run(checkout, "--data", data_dir, "--check")
    assert result.returncode == 1
    assert change in result.stdout
    assert "the check is expected to find differences" in result.stdout

    subprocess.run([sys.executable, checkout / "scripts" / "record_parameters.py"], check=True)
    assert "differ from the defaults" not in run(checkout, "--data", data_dir).stdout
    assert "1.5," in (checkout / "figures" / "01_good.csv").read_text()


AS_IF_OPEN_IN_EXCEL = """import pathlib, sys
from ggtlib.cli import main

replace = pathlib.Path.replace
def refusing(source, target):
    if target.name == "01_good.csv":
        raise PermissionError(13, "Access is denied")
    return replace(source, target)
pathlib.Path.replace = refusing
sys.exit(main(["reproduce", "--offline", "--out", "out"]))
"""


def test_a_table_that_is_open_costs_no_other_result(checkout):
    write_notebook(checkout, "02_other")
    figures = checkout / "out" / "figures"
    figures.mkdir(parents=True)
    (figures / "01_good.csv").write_text("old")
    result = subprocess.run([sys.executable, "-c", AS_IF_OPEN_IN_EXCEL], cwd=checkout, capture_output=True, text=True)
    assert result.returncode == 2
    assert "01_good.csv: it is probably open in another program" in result.stderr
    (kept,) = figures.glob("01_good.csv.*.new")
    assert kept.read_text() == (figures / "02_other.csv").read_text()
    assert (checkout / "out" / "report.html").exists()


def test_only_takes_several_notebooks_at_once_or_in_turn(checkout):
    for name in ("02_b", "03_c", "04_d"):
        write_notebook(checkout, name)
    assert run(checkout, "--only", "01", "02", "--only", "04").returncode == 0
    assert sorted(path.stem for path in checkout.glob("runs/*/figures/*")) == ["01_good", "02_b", "04_d"]


def test_parameters_keep_their_kind_and_go_elsewhere(checkout):
    before = snapshot(checkout)
    given = ["-p", "flag", "false", "-p", "omegas", "[1, 2]", "-p", "title", "<b>$(x) {y}"]
    result = run(checkout, *given, "--out", "my {out}")
    assert result.returncode == 0, result.stderr
    assert "[False, [1, 2], '<b>$(x) {y}']" in (checkout.parent / "my {out}" / "figures" / "01_good.csv").read_text()
    assert snapshot(checkout) == before
    report = (checkout.parent / "my {out}" / "report.html").read_text()
    assert "title = &lt;b&gt;$(x) {y}" in report
    assert "<b>" not in (checkout.parent / "my {out}" / "html" / "01_good.html").read_text()


def test_without_data_the_real_notebook_says_so_or_fails(checkout):
    shutil.copy(ROOT / "notebooks" / "04_room_occupancy.ipynb", checkout / "notebooks")
    before = snapshot(checkout)
    result = run(checkout, "--quick", "--only", "04")
    assert result.returncode == 0, result.stdout
    assert "simulated data" in result.stdout
    assert "occupancy+detection.zip" in result.stdout
    names = [path.stem for path in checkout.glob("runs/*/figures/*")]
    assert len(names) == 9
    assert all(name.endswith("_simulated") for name in names)
    result = run(checkout, "--strict")
    assert result.returncode == 1
    assert "occupancy data was not found" in result.stdout
    assert snapshot(checkout) == before


def test_edited_copies_run_and_a_study_is_delivered_and_compared(checkout, data_dir):
    mine = checkout.parent / "mine" / "notebooks"
    assert run(checkout, "--copy-notebooks", mine).returncode == 0
    sweep = "import pandas; from ggtlib import paper; paper.sweep('s.csv', lambda: pandas.DataFrame({'x': [2]}))"
    write_notebook(mine.parent, "01_good", sweep)
    (checkout / "study").mkdir()
    (checkout / "study" / "s.csv").write_text("x\n1\n")
    result = run(checkout, "--notebooks", mine, "--study", "--check", "--data", data_dir, "--out", "out")
    assert "s.csv: DIFFERS: row 2, x: 2 against the committed 1" in result.stdout
    assert (checkout.parent / "out" / "study" / "s.csv").read_text() == "x\n2\n"
    assert (checkout / "study" / "s.csv").read_text() == "x\n1\n"


def test_an_interrupt_leaves_no_kernel_and_no_file(checkout, tmp_path):
    scratch, started = tmp_path / "scratch", tmp_path / "started"
    scratch.mkdir()
    ending = f"os.symlink(str(os.getpid()), {str(started)!r}); import time; time.sleep(600)"
    write_notebook(checkout, "01_good", ending)
    with subprocess.Popen(
        [checkout / "run_all.sh", "--offline"],
        env=os.environ | {"PYTHON": sys.executable, "TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would ignore it
    ) as runner:
        while runner.poll() is None and not started.is_symlink():
            time.sleep(0.1)
        runner.send_signal(signal.SIGINT)
    assert runner.returncode == 130
    assert [*scratch.iterdir(), *checkout.glob("runs/*")] == []
    with pytest.raises(ProcessLookupError):
        os.kill(int(os.readlink(started)), 0)


def test_bad_arguments_stop_the_run(checkout):
    result = run(checkout, "--data", "nowhere")
    assert result.returncode == 2
    assert "does not exist" in result.stderr
    assert not (checkout / "runs").exists()
