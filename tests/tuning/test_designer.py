"""`design`."""

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.tuning import full, tune_baseline
from ggtlib.tuning.designer import Designer


def record_starts(monkeypatch):
    """A list that gets the fastest method that each call to `design` finds."""
    starts = []
    fastest_start = Designer.fastest_start

    def recorded(designer):
        starts.append(fastest_start(designer))
        return starts[-1]

    monkeypatch.setattr(Designer, "fastest_start", recorded)
    return starts


@pytest.mark.parametrize("predict", [False, True])
def test_design_halves_the_regret_of_tuned_rivals_and_keeps_its_speed(predict, monkeypatch, capsys):
    monkeypatch.setattr(full, "trials", lambda size: 100)
    net = ggt.read_network("path:3")
    C = np.random.default_rng(0).uniform(0, 3, (3, 2, 2)) + np.eye(2)
    signals = (ggt.problems.target_signal([a], [phase], 4 * np.pi, 200) for a, phase in ((0.5, 1), (0.8, 2)))
    rehearsal, problem = (ggt.problems.target_tracking(C, signal) for signal in signals)
    starts = record_starts(monkeypatch)
    best = ggt.design(net, problem.between(1.1), rehearsal, predict=predict)
    assert ("poles" in best.settings) == predict
    (start,) = starts
    assert 1 - best.certificate.rho >= 0.25 * np.exp(-start.score)
    assert "regret" in capsys.readouterr().err
    rivals = [tune_baseline(name, net, rehearsal) for name in ("ddag", "gtadam")]
    ours, *theirs = (run.regret[-1] for run in ggt.simulate_many([best.method, *rivals], problem))
    assert ours <= min(theirs) / 2
    assert best.certificate.verify()
    assert best.value == ggt.simulate(best.method, rehearsal).regret[-1]
    fastest = ggt.design(net, problem.between(1.1), filter=False, progress=False)
    assert 1 - best.certificate.rho >= 0.2 * (1 - fastest.value)  # that search is longer than the one for a start
    assert fastest.value < ggt.tune("d-nids", net, problem.between(1.1)).value


def test_a_rehearsal_must_fit_the_network():
    with pytest.raises(ValueError, match="does not fit"):
        ggt.design(helpers.network(4), ggt.Curvature(1, 2), helpers.least_squares(n=3, d=2))


def test_design_is_no_slower_than_tune_where_six_digits_reach_two_over_L():
    net, curvature = ggt.read_network("ring:10"), ggt.Curvature(1, 1e6)
    best = ggt.design(net, curvature, progress=False)
    assert best.certificate.verify()
    assert best.value <= min(ggt.tune(name, net, curvature).value for name in ("full", "d-nids", "d-pgpda"))


def test_the_search_for_regret_starts_below_two_over_L():
    designer = Designer(
        ggt.read_network("ring:10"), ggt.Curvature(1, 1e6), None, 0, 0, precondition=True, filter=True, progress=False
    )
    start = designer.fastest_start()
    rho = ggt.certify(start.search.method(start.point), designer.curvature).rho
    assert 1 - rho == pytest.approx(2e-6, rel=1e-3)  # gradient descent at its best step


def test_design_falls_back_on_tune_if_its_own_search_fails(monkeypatch):
    monkeypatch.setattr(Designer, "first_certified", lambda designer, candidates: None)
    monkeypatch.setattr(Designer, "lower_regret", lambda designer, start, rehearsal: [])
    problem = helpers.least_squares(n=3, d=2)
    best = ggt.design(ggt.read_network("path:3"), ggt.Curvature(1, 1e3), problem, progress=False)
    assert best.certificate.verify()
    assert best.value == ggt.simulate(best.method, problem).regret[-1]


def test_tune_names_a_missing_network():
    with pytest.raises(ValueError, match="Network"):
        ggt.tune("full", None, ggt.Curvature(1, 2))
