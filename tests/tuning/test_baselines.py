"""Tuning by experiment."""

from dataclasses import replace

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib import paper
from ggtlib.methods import DDAG
from ggtlib.tuning import BASELINES, tune_baseline


@pytest.mark.parametrize("name", BASELINES)
def test_a_baseline_beats_its_defaults_at_any_step(name):
    instance = paper.tracking(n=4)
    problem = instance.problem(horizon=300)
    best = tune_baseline(name, instance.network, problem)
    rivals = [type(best)(instance.network, eta) for eta in np.geomspace(1e-5, 100, 30)]
    rivals += [replace(best, eta=best.eta * factor) for factor in (0.5, 2)]
    ours, *others = (run.regret[-1] for run in ggt.simulate_many([best, *rivals], problem))
    assert ours <= 1.01 * min(others)


def noisy_targets(seed):
    rng = np.random.default_rng(seed)
    return ggt.LeastSquares(rng.uniform(0.5, 2, (3, 2, 2)), 1 + rng.normal(size=(41, 3, 2)))


def test_ddag_gets_the_better_of_its_two_forms(monkeypatch):
    ring = ggt.read_network("ring:3")
    family = BASELINES["ddag"]
    winners = set()
    for problem in map(noisy_targets, range(4)):
        alone = []
        for corrected in (False, True):
            monkeypatch.setitem(BASELINES, "ddag", family._replace(forms=({"bias_correction": corrected},)))
            alone.append(ggt.simulate(tune_baseline("ddag", ring, problem), problem).regret[-1])
        monkeypatch.setitem(BASELINES, "ddag", family)
        best = tune_baseline("ddag", ring, problem)
        assert ggt.simulate(best, problem).regret[-1] == min(alone)
        winners.add(best.bias_correction)
    assert winners == {False, True}


@pytest.mark.parametrize(("name", "setting"), [("ddag", "beta3"), ("ddag", "eps"), ("gtadam", "eps")])
def test_the_search_leaves_a_default(name, setting):
    ring = ggt.read_network("ring:3")
    default = getattr(BASELINES[name].kind(ring, 1.0), setting)
    found = (getattr(tune_baseline(name, ring, noisy_targets(seed)), setting) for seed in range(8))
    assert any(not np.isclose(value, default, atol=0) for value in found)


def test_ddag_corrects_the_bias_alone_and_in_a_batch():
    ring = ggt.read_network("ring:3")
    problem = noisy_targets(0)
    x = [np.zeros((3, 2))]
    m = v = vbar = 0
    for k in range(problem.steps):
        g = problem.gradient(k, x[k])
        m = 0.9 * m + 0.1 * g
        v = 0.999 * v + 0.001 * g**2
        vbar = 0.9 * vbar + 0.1 * np.maximum(vbar, v / (1 - 0.999 ** (k + 1)))
        x.append(ring.W @ x[k] - 0.02 * m / (1 - 0.9 ** (k + 1)) / (np.sqrt(vbar) + 1e-4))
    corrected = DDAG(ring, 0.02, bias_correction=True)
    batched, plain = ggt.simulate_many([corrected, DDAG(ring, 0.02)], problem)
    np.testing.assert_allclose(ggt.simulate(corrected, problem).x, x, atol=1e-12)
    np.testing.assert_allclose(batched.x, x, atol=1e-12)
    assert not np.allclose(plain.x, x)
    with pytest.raises(ValueError, match="bias_correction must be True or False"):
        DDAG(ring, 0.02, bias_correction="no")


def test_the_rehearsal_is_not_the_reported_run():
    instance = paper.tracking(n=3)
    assert not np.allclose(instance.problem(horizon=5).v, instance.problem(horizon=5, rehearsal=True).v)
