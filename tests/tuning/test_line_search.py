"""Algorithm 3."""

import helpers
import numpy as np
import pytest

import ggtlib as ggt

BEST = {"d-nids": 0.93748, "d-gt": 0.9466, "d-atc-gt": 0.95088, "d-extra": 0.96952, "d-pgpda": 0.97806, "d-ge": 0.99335}


@pytest.mark.parametrize("name", BEST)
def test_best_rates(authors, name):
    assert ggt.tune(name, authors.network, authors.curvature).certificate.rho == pytest.approx(BEST[name], abs=1e-4)


@pytest.mark.parametrize(("name", "value"), [("d-atc-gt", 4.5e6), ("d-gt", 3.1e6), ("d-nids", 1.4e7), ("oggt", 2.3e6)])
def test_best_bounds(authors, name, value):
    best = ggt.tune(name, authors.network, authors.curvature, "bound")
    rho = best.certificate.rho
    assert best.value == pytest.approx(rho**2 * np.linalg.cond(best.certificate.P) / (1 - rho) ** 2, rel=1e-6)
    assert 0.93 * value < best.value < 1.02 * value


def test_no_step_can_fix_a_network_that_oscillates():
    with pytest.raises(ggt.NoCertificate):
        ggt.tune("d-gt", ggt.Network([[0, 1], [1, 0]]), ggt.Curvature(1, 2))
    with pytest.raises(ValueError, match="unknown objective"):
        ggt.tune("d-gt", helpers.network(), ggt.Curvature(1, 2), "speed")


def test_the_witness_of_a_slow_rate_keeps_its_distance_from_one():
    # At so small a step the nodes' mean is the slowest mode, and it does gradient descent.
    method = ggt.variant("d-gt", ggt.read_network("ring:1024"), 1e-7)
    assert 0.999e-7 < 1 - ggt.certify(method, ggt.Curvature(1, 10)).rho <= 1e-7
