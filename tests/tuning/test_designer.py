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


def test_design_halves_the_regret_of_tuned_rivals_and_keeps_its_speed(monkeypatch, capsys):
    monkeypatch.setattr(full, "trials", lambda size: 100)
    net = ggt.read_network("path:3")
    C = np.random.default_rng(0).uniform(0, 3, (3, 2, 2)) + np.eye(2)
    signals = (ggt.problems.target_signal([a], [phase], 4 * np.pi, 200) for a, phase in ((0.5, 1), (0.8, 2)))
    rehearsal, problem = (ggt.problems.target_tracking(C, signal) for signal in signals)
    starts = record_starts(monkeypatch)
    best = ggt.design(net, problem.between(1.1), rehearsal)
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
