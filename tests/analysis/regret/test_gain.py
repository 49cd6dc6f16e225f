"""The gain for arbitrary drift: its reference values, its tightness, and tuning for it."""

from dataclasses import replace

import helpers
import numpy as np
import pytest
from helpers.known_optima import agreeing_on

import ggtlib as ggt


def test_reference_gains(authors, expected):
    for case in expected["regret_gain"]:
        certificate = ggt.certify_regret(ggt.variant(case["method"], authors.network, case["eta"]), authors.curvature)
        assert 0.99 * case["gain"] <= certificate.gain <= 1.03 * case["gain"]
        assert certificate.verify()
        assert not replace(certificate, gain=0.99 * certificate.gain).verify()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e5])
def test_a_steady_drift_nearly_attains_the_gain(unit):
    method = ggt.variant("d-nids", helpers.network(), 0.2 / unit)
    run = ggt.simulate(method, agreeing_on(np.arange(3000.0), 5, unit))
    assert run.regret[-1] < ggt.certify_regret(method, ggt.Curvature(unit, unit)).bound(run) < 1.05 * run.regret[-1]


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_tuning_for_regret_lowers_the_gain(name):
    net, curvature = helpers.network(4), helpers.unequal(4)
    best = ggt.tune(name, net, curvature, "regret")
    assert best.value == ggt.certify_regret(best.method, curvature).gain
    for rival in (ggt.tune(name, net, curvature).method, helpers.method(name, net, 0.1)):
        assert best.value <= 1.003 * ggt.certify_regret(rival, curvature).gain
