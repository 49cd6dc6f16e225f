"""Which flags go together, and which run may rewrite the committed files."""

from pathlib import Path

import pytest

from ggtlib.runner.settings import Settings

FOLDER = Path("folder")
SETS_ASIDE = {"quick": True, "parameters": [["seed", "1"]], "out": FOLDER, "check": True, "notebooks": FOLDER}


@pytest.mark.parametrize("name", [*SETS_ASIDE, "data", "strict", "study"])
def test_copying_takes_no_flag_of_a_run(name):
    with pytest.raises(ValueError, match="only copies"):
        Settings(copy_notebooks=FOLDER, **{name: SETS_ASIDE.get(name, True)})


@pytest.mark.parametrize("name", ["check", "study"])
def test_a_trial_is_neither_checked_nor_studied(name):
    with pytest.raises(ValueError, match="cannot go with --quick"):
        Settings(quick=True, **{name: True})


def test_only_the_whole_unchanged_run_is_the_default_one():
    assert Settings(data="folder", offline=True, strict=True, study=True).is_default_run
    for name, value in {**SETS_ASIDE, "only": ["01"]}.items():
        assert not Settings(**{name: value}).is_default_run
