"""`design` on networks that point one way, or change."""

import numpy as np
import pytest
from helpers.schedules import matchings, ring_with_chord, with_sigma

import ggtlib as ggt
from ggtlib.files import load_certificate, save_certificate
from ggtlib.problems import target_signal, target_tracking

CURVATURE = ggt.Curvature(1, 10)


def design(*arguments, **options):
    return ggt.design(*arguments, progress=False, **options)


def moving_target(n, phase, steps=600):
    rng = np.random.default_rng(0)
    sensors = np.eye(2) + 0.2 * rng.normal(size=(n, 2, 2))
    return target_tracking(sensors, target_signal([1.0], [phase], 4 * np.pi, steps))


def reopened(certificate, tmp_path):
    return load_certificate(save_certificate(certificate, tmp_path / "certificate.json"))


def test_a_directed_network_gets_push_pull_and_a_filter_that_helps(tmp_path):
    network = ring_with_chord()
    best = design(network, CURVATURE)
    assert best.method.name == "filtered push-pull"
    assert best.value < ggt.tune("push-pull", network, CURVATURE).value
    assert reopened(best.certificate, tmp_path).verify()


def test_a_preconditioner_helps_push_pull_on_a_badly_scaled_loss():
    hessians = np.tile(np.diag([1.0, 100.0]), (6, 1, 1))
    curvature = ggt.Curvature(hessians, 1.5 * hessians)
    best = design(ring_with_chord(), curvature, filter=False)
    plain = design(ring_with_chord(), curvature, filter=False, precondition=False)
    assert 1 - best.value > 10 * (1 - plain.value)


def test_svl_is_returned_where_it_is_best(tmp_path):
    best = design(with_sigma(0.6), CURVATURE, filter=False)
    assert best.method.name == "svl"
    assert best.value == pytest.approx(0.8742, abs=2e-4)  # the published rate
    assert reopened(best.certificate, tmp_path).verify()


def test_gossip_is_designed_without_svl():
    best = design(ggt.Network.changing(matchings(4)), CURVATURE)
    assert "full" in best.method.name
    assert best.value == pytest.approx(9 / 11, abs=1e-3)  # that of central gradient descent
    assert "cycle of 2 graphs" in repr(best)


@pytest.mark.parametrize("network", [ring_with_chord(), ggt.Network.changing(matchings())], ids=["directed", "cycle"])
def test_the_predictor_removes_the_lag_on_an_unseen_target(network, tmp_path):
    rehearsal = moving_target(network.n, phase=0.0)
    best = design(network, rehearsal.curvature, rehearsal, filter=False, precondition=False)
    regret = ggt.simulate(best.method, moving_target(network.n, phase=1.0, steps=3000)).regret
    assert regret[-1] == pytest.approx(regret[len(regret) // 2], rel=1e-6)
    assert reopened(best.certificate, tmp_path).verify()
