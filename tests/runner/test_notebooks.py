"""Finding notebooks, and reading their parameters."""

import nbformat
import pytest
from helpers import ROOT

from ggtlib.runner import notebooks


def test_nothing_to_run_is_a_failure(tmp_path):
    with pytest.raises(ValueError, match="no notebooks"):
        notebooks.find(tmp_path)
    with pytest.raises(ValueError, match="no notebook is called"):
        notebooks.find(ROOT / "notebooks", ["99"])


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        (["sead", "1"], "did you mean 'seed'"),
        (["offline", "maybe"], "true or false"),
        (["seed", "1.5"], "whole number"),
        (["lmi_methods", '["dnids"]'], "did you mean 'd-nids'"),
        (["competitors", '["adam"]'], "gtadam"),
        (["slowest", "1"], "must lie in"),
    ],
)
def test_bad_parameters_are_refused(pair, message):
    with pytest.raises(ValueError, match=message):
        notebooks.parse([pair], notebooks.find(ROOT / "notebooks"))


def test_committed_notebooks_are_executed_and_parameterised():
    found = notebooks.find(ROOT / "notebooks")
    assert len(found) >= 5
    assert set(notebooks.QUICK) <= {name for notebook in found for name in notebook.defaults}
    for notebook in found:
        code = [cell for cell in nbformat.read(notebook.path, 4).cells if cell.cell_type == "code"]
        assert "seed" in notebook.defaults
        assert all(cell.execution_count for cell in code)
        outputs = [out for cell in code for out in cell.outputs]
        assert not [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"]
        assert not [out for out in outputs if "it/s" in out.get("text", "")], "a progress bar holds timings"
