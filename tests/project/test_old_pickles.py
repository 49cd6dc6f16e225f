"""A pickle of any public object of a release opens, and does what it did then."""

import json
import pickle

import pytest
from helpers import ROOT
from helpers.public_objects import behaviour

FOLDERS = sorted((ROOT / "tests" / "stored").glob("pickles-*"))
PICKLES = [path for folder in FOLDERS for path in sorted(folder.glob("*.pickle"))]


def expected(folder):
    return json.loads((folder / "expected.json").read_text())


def test_every_frozen_object_has_its_pickle():
    assert FOLDERS
    for folder in FOLDERS:
        assert {path.stem for path in folder.glob("*.pickle")} == set(expected(folder))


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_pickle_opens_and_behaves_as_it_did(path):
    value = pickle.loads(path.read_bytes())
    now = behaviour(value)
    for name, then in expected(path.parent)[path.stem].items():
        is_numbers = all(isinstance(entry, float) for entry in then)
        assert now[name] == (pytest.approx(then, rel=1e-9) if is_numbers else then), name
    assert repr(value)
