"""Tuning by experiment."""

from dataclasses import replace

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib import paper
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


def test_the_rehearsal_is_not_the_reported_run():
    instance = paper.tracking(n=3)
    assert not np.allclose(instance.problem(horizon=5).v, instance.problem(horizon=5, rehearsal=True).v)
