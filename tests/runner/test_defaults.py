"""Which edits of a notebook change its parameters, and what a run does with an edit that comes late."""

import nbformat
import pytest
from helpers import ROOT

from ggtlib.runner import defaults, execute, notebooks

SAMPLE = ROOT / "tests" / "stored" / "parameters-v1" / "parameters.json"
CELL = 'seed = 0\nomega = 4 * np.pi\nhorizon = 10_000  # steps\nsensing = "authors"'


def write(folder, source, name="02_mine", others=()):
    cells = [nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]}), *others]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    folder.mkdir(exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), folder / f"{name}.ipynb")


def changes(folder, **given):
    return defaults.changes(notebooks.find(folder), given, defaults.read(SAMPLE))


def test_the_record_is_that_of_the_committed_notebooks():
    found = notebooks.find(ROOT / "notebooks")
    record = defaults.read(ROOT / "figures" / defaults.FILE)
    assert defaults.changes(found, {}, record) == [], f"run {defaults.HOW_TO_RECORD}"
    assert set(record) == {notebook.name for notebook in found}, f"run {defaults.HOW_TO_RECORD}"


def test_comments_and_formatting_are_no_change(tmp_path):
    write(tmp_path, "# mine\nseed=0 ; omega = (4*np.pi)\n\nhorizon = 10000\nsensing = 'authors'  # as it was\n")
    assert changes(tmp_path) == []


@pytest.mark.parametrize(
    ("source", "change"),
    [
        (CELL.replace("seed = 0", "seed = 1"), "seed = 1, where the default is 0"),
        (CELL.replace("seed = 0", "seed = False"), "seed = False, where the default is 0"),
        (CELL.replace("4 *", "2 *"), "omega = 2 * np.pi, where the default is 4 * np.pi"),
        (CELL + "\nseed = 1", "seed = 1 is added"),
        (CELL + "\nhorizon //= 2", "horizon //= 2 is added"),
        (CELL.replace("seed = 0", "# seed = 0"), "seed = 0 is missing"),
        (CELL + "\nseed = 0", "the statements that set its parameters are reordered or repeated"),
        (CELL + "\nseed =", "its parameters cannot be read"),
    ],
)
def test_an_edit_is_named(tmp_path, source, change):
    write(tmp_path, source)
    assert changes(tmp_path) == [f"02_mine: {change}"]


def test_a_flag_is_a_change_unless_it_gives_the_default(tmp_path):
    write(tmp_path, CELL)
    assert changes(tmp_path, seed=1, horizon=10_000, other=2) == ["02_mine: seed = 1 is set by -p"]


def test_a_notebook_from_an_earlier_run_keeps_that_runs_values(tmp_path):
    injected = nbformat.v4.new_code_cell("# Parameters\nseed = 3", metadata={"tags": ["injected-parameters"]})
    write(tmp_path, CELL, others=[injected])
    assert changes(tmp_path) == ["02_mine: seed = 3 is added"]


def test_a_duplicate_has_no_defaults(tmp_path):
    write(tmp_path, CELL, name="02_mine-Copy1")
    assert changes(tmp_path) == ["02_mine-Copy1: figures/parameters.json has no defaults for this notebook"]


@pytest.mark.parametrize(
    "text", ["", "[]", '{"version": 2, "notebooks": {}}', '{"version": 1, "notebooks": {"a": ["x ="]}}']
)
def test_a_damaged_record_is_named_with_its_remedy(tmp_path, text):
    (tmp_path / defaults.FILE).write_text(text)
    with pytest.raises(ValueError, match=r"parameters\.json cannot be read .* scripts/record_parameters\.py"):
        defaults.read(tmp_path / defaults.FILE)


def test_a_damaged_notebook_is_not_recorded(tmp_path):
    write(tmp_path, "seed =")
    with pytest.raises(ValueError, match=r"02_mine\.ipynb cannot be read"):
        defaults.write(tmp_path / defaults.FILE, notebooks.find(tmp_path))
    assert not (tmp_path / defaults.FILE).exists()


def test_an_edit_during_a_run_is_neither_run_nor_lost(tmp_path, monkeypatch):
    folder = tmp_path / "notebooks"
    write(folder, "seed = 0")
    (notebook,) = notebooks.find(folder)
    write(folder, "seed = 1")
    edited = notebook.path.read_bytes()

    def run_without_a_kernel(source, target, parameters, kernel):
        target.write_bytes(source.read_bytes())

    monkeypatch.setattr(execute, "_run_papermill", run_without_a_kernel)
    outcome = execute.execute(notebook, {}, tmp_path / "stage", study=False)
    execute.deliver(outcome, tmp_path)
    assert "seed = 0" in outcome.executed.read_text()
    assert notebook.path.read_bytes() == edited
