"""Every rival gets the wrappers and the search of `design`, and notebook 07's study is made of such trials."""

import json
from types import ModuleType

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib import paper
from ggtlib.paper import contenders, sweeps
from ggtlib.tuning import full, regret_search, rivals

NETWORK = ggt.read_network("ring:3")
SENSORS = np.diag([1.0, 10.0]) + 0.1 * np.random.default_rng(0).normal(size=(3, 2, 2))  # which need a preconditioner
TURN = 0.2  # radians per step
STEPS = 300
STUDY = "beyond-contest-v1.csv"


def tracking(phase):
    target = np.sin(TURN * np.arange(STEPS + 1)[:, None] + [phase, 2 * phase])
    return ggt.LeastSquares(SENSORS, np.einsum("imd,kd->kim", SENSORS, target))


REHEARSAL = tracking(phase=1)
TEST = tracking(phase=2)
CURVATURE = REHEARSAL.between(1.1)


@pytest.fixture(autouse=True)
def short_search(monkeypatch, tmp_path):
    monkeypatch.setenv("GGT_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(full, "trials", lambda size: 10)
    monkeypatch.setattr(full, "starts", lambda *_, **__: [full.inside("d-nids", 0.8)])
    monkeypatch.setattr(regret_search, "LONG_RUN_STEPS", 0)
    monkeypatch.setattr(regret_search, "LEAST_LONG_RUN_TRIALS", 10)
    monkeypatch.setattr(rivals, "TRIALS_PER_COORDINATE", 3)
    monkeypatch.setattr(rivals, "GRID_STEPS", 20)
    monkeypatch.setattr(rivals, "STEPS", np.array([1, 0.25]))


def contender(name, **options):
    return paper.contender(name, NETWORK, CURVATURE, [REHEARSAL], **options)


def growth(method):
    """Of the test's regret in the second half of the run. It is about 2 for a method that lags."""
    regret = ggt.simulate(method, TEST).regret
    return regret[-1] / regret[STEPS // 2]


@pytest.mark.parametrize("name", ["oggt", "dog"])
def test_a_linear_rival_is_preconditioned_and_stops_lagging(name):
    best = contender(name, slowest=0.98)
    assert best.recipe["wrappers"]["frequencies"] == pytest.approx([TURN])
    assert np.shape(best.recipe["wrappers"]["K"]) == (2, 2)
    assert growth(best.method) < 1.01
    assert np.isnan(best.rho) if name == "dog" else best.rho <= 0.98


@pytest.mark.parametrize("name", ["ddag", "gtadam"])
def test_an_adaptive_rival_predicts_too(name):
    """Its second moments are not predicted, so it tracks only nearly."""
    best = contender(name, slowest=0.98)
    assert best.recipe["wrappers"]["frequencies"] == pytest.approx([TURN])
    assert growth(best.method) < 1.1


def test_a_design_comes_back_whole_from_the_cache(monkeypatch):
    direct = ggt.design(NETWORK, CURVATURE, REHEARSAL, progress=False)
    monkeypatch.setattr(contenders, "design", lambda *_, **__: direct)
    contender("design")
    monkeypatch.delattr(contenders, "design")
    again = contender("design")
    assert again.rho == pytest.approx(direct.certificate.rho)
    assert ggt.simulate(again.method, REHEARSAL).regret[-1] == pytest.approx(direct.value)


def test_without_a_predictor_a_rival_lags():
    best = contender("d-nids", predict=False)
    assert "poles" not in best.recipe["wrappers"]
    assert growth(best.method) > 1.5


def test_a_limit_out_of_reach_gives_no_contender():
    assert contender("d-nids", slowest=0.01) is None


@pytest.mark.parametrize(
    ("name", "network", "cause"),
    [
        ("dnids", NETWORK, "did you mean 'd-nids'"),
        ("design", ggt.read_network([(0, 1), (1, 2), (2, 0)], directed=True), "two-way"),
        ("design", ggt.Network.changing(["ring:3", "path:3"]), "fixed network"),
    ],
)
def test_bad_arguments_are_named(name, network, cause):
    with pytest.raises(ValueError, match=cause):
        paper.contender(name, network, CURVATURE, [REHEARSAL])


@pytest.fixture
def notebook():
    """The definitions of notebook 07."""
    module = ModuleType("notebook_07")
    for cell in json.loads((ROOT / "notebooks" / "07_beyond_oggt.ipynb").read_bytes())["cells"]:
        if "definitions" in cell["metadata"].get("tags", ()):
            exec("".join(cell["source"]), vars(module))
    return module


def test_the_central_learner_has_the_same_global_losses(notebook):
    problem = notebook.noisy(TEST, np.random.default_rng(0))
    central = notebook.pooled(problem)
    x = np.array([0.3, -2.0])
    mean_gradient = problem.gradient(5, np.tile(x, (3, 1))).mean(axis=0)
    np.testing.assert_allclose(central.gradient(5, x[None])[0], mean_gradient)


@pytest.mark.parametrize(("entrant", "floats"), [("central", 0), ("dog hedged", 2), ("d-nids without predictor", 2)])
def test_a_trial_of_the_study_gives_the_stored_columns(notebook, entrant, floats):
    rehearsals = dict.fromkeys(notebook.HEDGE, REHEARSAL)
    notebook.contest = lambda case: (NETWORK, CURVATURE, rehearsals, {1: TEST})
    (row,) = notebook.trial("small", entrant, 0.98)
    assert list(row) == list(sweeps.stored(STUDY).columns)
    assert row["floats"] == floats
    assert row["predicts"] == ("without" not in entrant)


def test_the_stored_study_keeps_to_its_limits_and_to_format_1():
    study = sweeps.stored(STUDY)
    certified = study.dropna(subset="rho")
    assert set(certified["method"]) >= {"design", *ggt.VARIANTS}
    assert (certified["rho"] <= certified["slowest"]).all()
    sample = pd.read_csv(ROOT / "tests" / "stored" / STUDY)
    pd.testing.assert_series_equal(sample.dtypes, study.dtypes)
