"""`design` finds a predictor's model in its rehearsal, and uses it only where that helps."""

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.tuning import full, poles, regret_search
from ggtlib.tuning.signal_model import SignalModel, find_model

NET = ggt.read_network("ring:4")
C = np.eye(2) + 0.2 * np.random.default_rng(0).normal(size=(4, 2, 2))


def tracking(frequencies=(), degree=0, noise=0.0, steps=1500, seed=0, walk=0.0):
    rng, k = np.random.default_rng(seed), np.arange(steps + 1)[:, None]
    target = rng.uniform(1, 2, 2) * 5 * (k / 300) ** degree + walk * rng.normal(size=(steps + 1, 2)).cumsum(axis=0)
    for w in frequencies:
        target += rng.uniform(2, 4, 2) * np.sin(w * k + rng.uniform(0, 6, 2))
    return ggt.LeastSquares(C, np.einsum("imd,kd->kim", C, target) + noise * rng.normal(size=(steps + 1, 4, 2)))


def designed(rehearsal, **options):
    return ggt.design(NET, tracking().between(1.1), rehearsal, progress=False, **options)


@pytest.fixture
def short_search(monkeypatch):
    monkeypatch.setattr(full, "trials", lambda size: 10)
    monkeypatch.setattr(full, "starts", lambda *_, **__: [full.inside("d-nids", 0.8)])
    monkeypatch.setattr(regret_search, "LONG_RUN_STEPS", 0)
    monkeypatch.setattr(regret_search, "LEAST_LONG_RUN_TRIALS", 10)


@pytest.mark.parametrize("noise", [0, 0.5])
@pytest.mark.parametrize(
    ("frequencies", "degree"), [((0.13,), 0), ((0.02,), 1), ((0.1, 0.125), 0), ((0.3, 2.9), 1), ((), 1), ((), 2)]
)
def test_the_model_is_found(frequencies, degree, noise):
    problem = tracking(frequencies, degree, noise)
    model = find_model(problem, problem.curvature)
    assert model.degree == degree
    assert sorted(model.frequencies) == pytest.approx(frequencies, abs=1e-4 if noise else 1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_a_walk_and_noise_have_no_model(seed):
    for problem in (tracking(walk=1, seed=seed), tracking(noise=1, seed=seed), tracking(seed=seed, steps=40)):
        assert find_model(problem, problem.curvature) is None


@pytest.mark.parametrize("order", [2, 3, 6])
def test_a_searchs_coordinates_give_the_poles_back(order):
    model = SignalModel((0.1, 0.7)[: (order - 1) // 2], (order - 1) % 2)
    for start in poles.starting_poles(model, 0.6, 0.99):
        np.testing.assert_allclose(np.poly(poles.poles_at(poles.coordinates_of(start))), np.poly(start), atol=1e-9)


@pytest.mark.usefixtures("short_search")
def test_design_predicts_where_it_helps_and_keeps_to_slowest():
    rehearsal, test = tracking([0.2]), tracking([0.2], seed=1)
    best, plain = designed(rehearsal, slowest=0.95), designed(rehearsal, predict=False)
    assert best.settings["frequencies"] == pytest.approx([0.2])
    assert best.certificate.rho <= 0.95
    assert best.certificate.verify()
    assert "predictor(frequencies=[0.2]" in repr(best)
    assert ggt.simulate(best.method, test).regret[-1] < ggt.simulate(plain.method, test).regret[-1] / 10
    with pytest.raises(ggt.NoCertificate, match=r"of at most 0\.01"):
        designed(rehearsal, slowest=0.01)


@pytest.mark.usefixtures("short_search")
def test_a_short_rehearsal_is_searched_only_once_under_a_limit_out_of_reach(monkeypatch):
    """A second search would get a million steps' worth of trials."""
    monkeypatch.delattr(regret_search, "LONG_RUN_STEPS")
    with pytest.raises(ggt.NoCertificate, match=r"of at most 0\.01"):
        designed(tracking(steps=2), slowest=0.01)


@pytest.mark.usefixtures("short_search")
def test_on_a_walk_the_design_is_that_without_prediction():
    walk = tracking(walk=0.1, steps=300)
    assert designed(walk).eta == designed(walk, predict=False).eta


@pytest.mark.usefixtures("short_search")
def test_a_list_of_rehearsals_hedges():
    slow, fast = tracking([0.1], steps=400), tracking([0.3], steps=400)
    hedged, bold = (ggt.simulate(designed(each).method, fast).regret for each in ([slow, fast], slow))
    assert hedged[-1] < bold[-1]
    assert hedged[-1] - hedged[200] < (bold[-1] - bold[200]) / 10  # past the start, which both pay for


@pytest.mark.usefixtures("short_search")
def test_scarce_tests_of_speed_still_end_certified(monkeypatch):
    monkeypatch.setattr("ggtlib.tuning.designer.SPEED_TEST_WORK", 0)
    best = designed(tracking([0.2], steps=300), slowest=0.95)
    assert "poles" in best.settings
    assert best.certificate.rho <= 0.95


@pytest.mark.parametrize(
    ("rehearsal", "options", "cause"), [([], {}, "empty list"), (None, {"slowest": 1}, "between 0 and 1")]
)
def test_bad_arguments_are_named(rehearsal, options, cause):
    with pytest.raises(ValueError, match=cause):
        designed(rehearsal, **options)
