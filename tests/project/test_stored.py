"""What earlier releases stored still opens, and what they computed is still computed."""

import json
import shutil

import pytest
from helpers import MPIEXEC, ROOT
from helpers.commands import alone, assert_same, launch, rooms

from ggtlib.files import cache, load_certificate
from ggtlib.files.certificates.document import VERSIONS
from ggtlib.files.text.table_parser import read_table
from ggtlib.paper import occupancy

STORED = ROOT / "tests" / "stored"


CERTIFICATES = [
    path.relative_to(STORED).as_posix()
    for pattern in ("*.json", "*/certificate.json", "*/*/method.json")
    for path in sorted(STORED.glob(pattern))
    if not path.name.startswith("false-")
]


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_stored_certificate_is_valid(name):
    assert load_certificate(STORED / name).verify()


def test_each_format_of_certificate_has_a_sample():
    assert {json.loads((STORED / name).read_text())["version"] for name in CERTIFICATES} == set(VERSIONS)


@pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
@pytest.mark.parametrize(
    ("name", "flags"),
    [("d-gt", ["--method", "d-gt", "--eta", 0.3]), ("d-extra", ["--method", "d-extra"]), ("oggt", [])],
)
def test_a_checkpoint_of_format_1_resumes_to_the_same_models(name, flags, tmp_path):
    """The three have different slots, and the last two tune their steps again."""
    shutil.copytree(STORED / "checkpoint-v1" / name, tmp_path / "checkpoint", ignore=shutil.ignore_patterns("*.csv"))
    result = launch(2, rooms(tmp_path, *flags, "--resume"))
    assert "resuming at step 40" in result.stderr
    assert_same(tmp_path, STORED / "checkpoint-v1" / name, ["models.csv"])


@pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
def test_a_checkpoint_of_format_2_resumes_to_the_same_models(tmp_path):
    shutil.copytree(STORED / "checkpoint-v2", tmp_path / "checkpoint", ignore=shutil.ignore_patterns("*.csv"))
    assert "resuming at step 400" in launch(2, rooms(tmp_path, "--resume")).stderr
    assert_same(tmp_path, STORED / "checkpoint-v2", ["models.csv", "models_mean.csv"])


STEPS = {"d-ge": [0.1], "d-gt": [0.1], "oggt": [0.1, 0.2, 0.3, 0.6], "full": [0.2, 1, 0, 0.5, 0, 0.5]}


@pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
@pytest.mark.parametrize(
    "stored", sorted(STORED.glob("checkpoint-v*-methods/*")), ids=lambda path: f"{path.parent.name}-{path.name}"
)
def test_a_checkpoint_resumes_whatever_slots_its_method_has(stored, tmp_path):
    method = [stored.name, "--eta", *STEPS[stored.name]] if stored.name in STEPS else [stored / "method.json"]
    shutil.copytree(stored, tmp_path / "checkpoint", ignore=shutil.ignore_patterns("*.csv", "*.json"))
    assert "resuming at step 40" in launch(2, rooms(tmp_path, "--method", *method, "--resume")).stderr
    assert_same(tmp_path, stored, ["models.csv", "models_mean.csv"])


def test_an_automatic_run_of_format_1_is_repeated(tmp_path):
    stored = STORED / "run-v1-automatic"
    assert alone(rooms(tmp_path)) == 0
    assert_same(tmp_path, stored, ["regret.csv", "models.csv", "models_mean.csv"])
    then, now = (json.loads((folder / "run.json").read_text()) for folder in (stored, tmp_path))
    assert now["repeat"] == then["repeat"]
    assert now.keys() >= then.keys()


def test_a_run_of_format_1_is_repeated(tmp_path):
    shutil.copytree(STORED / "run-v1", tmp_path, dirs_exist_ok=True)
    assert alone(rooms(tmp_path, "--objective", "rate")) == 0
    assert_same(tmp_path, STORED / "run-v1")
    then, now = (json.loads((folder / "run.json").read_text()) for folder in (STORED / "run-v1", tmp_path))
    for key in ("eta", "rho", "regret", "mu", "L", "stream_L"):
        assert now[key] == pytest.approx(then.pop(key), rel=1e-9), key
    now["files"].remove("models_mean.csv")
    assert {key: now[key] for key in then} == then


def test_a_cache_entry_of_format_1_is_used_by_the_code_that_made_it(tmp_path, monkeypatch):
    monkeypatch.setenv("GGT_CACHE_DIR", str(shutil.copytree(STORED / "cache-v1", tmp_path / "cache")))
    assert cache.cached(["d-nids", 1.5], lambda: "measured anew") == "measured anew"
    monkeypatch.setattr(cache, "code_version", lambda: "some code")
    assert cache.cached(["d-nids", 1.5], lambda: "measured anew") == [0.25, 0.0]


def test_saved_occupancy_rows_of_format_1_are_read():
    """The rows are made up: the real ones are not ours to store."""
    dates, features, labels = occupancy._readings(read_table(STORED / "occupancy-v1-made-up.csv", occupancy.COLUMNS))
    assert str(dates[1]) == "2015-02-03T23:00:00"
    assert features[0].tolist() == [21.5, 30.25, 400, 700.5, 0.004]
    assert labels.tolist() == [1, -1]
