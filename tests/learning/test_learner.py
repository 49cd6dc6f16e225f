"""The learner runs the same steps as `simulate`, however it is paused."""

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.learning import Settings
from ggtlib.learning.arrays import rows_of
from ggtlib.learning.choices import Choice
from ggtlib.learning.learner import Learner
from ggtlib.learning.stream import prepare

RING = ggt.read_network("ring:4")
X = np.random.default_rng(0).normal(size=(400, 3))
SETTINGS = Settings("least-squares")
STREAM = prepare(rows_of(RING, X, X @ [2, -1, 0.5], SETTINGS), SETTINGS, list, print)


@pytest.mark.parametrize("eta", [0.05, 5.0])
def test_the_regret_and_the_divergence_are_those_of_a_simulation(eta):
    method = ggt.variant("d-gt", RING, eta)
    learned = Learner(SETTINGS, STREAM, Choice(method, None, replay=0)).finish()
    run = ggt.simulate(method, STREAM.problem)
    assert learned.diverged_at == run.diverged_at
    assert run.diverged == (eta > 1)
    np.testing.assert_array_equal(learned.regret, run.regret)


def test_pauses_in_the_pass_and_in_the_replay_change_nothing():
    choice = Choice(ggt.variant("d-nids", RING, 0.05), None, replay=60)
    whole = Learner(SETTINGS, STREAM, choice).finish()
    learner = Learner(SETTINGS, STREAM, choice)
    for pause in (1, 2, 37, 100, 101, 130):
        learner.advance_to(pause)
        assert learner.step == pause
    paused = learner.finish()
    np.testing.assert_allclose(paused.regret, whole.regret, rtol=1e-12)
    for key in ("last", "mean"):
        np.testing.assert_allclose(paused.models[key], whole.models[key], rtol=1e-12, atol=1e-14)
