"""The split by eigenvalues of W, and the envelope of a large network."""

from dataclasses import replace

import helpers
import numpy as np
import pytest
from helpers.adversary import Adversary
from helpers.printed_lmi import meets_printed_lmi

import ggtlib as ggt
from ggtlib.analysis import limits, riccati
from ggtlib.analysis.plant_choice import whole_plant
from ggtlib.analysis.regret.gain import least_gain
from ggtlib.paper import reference
from ggtlib.topologies import named

EQUAL = ggt.Curvature(0.3, 2)


@pytest.mark.parametrize("graph", ["ring:5", "star:4", "complete:3", "ring:40"])
@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_the_split_equals_the_whole_lmi(name, graph):
    method = ggt.tune("d-gt" if name == "oggt" else name, named(graph), EQUAL).method
    if name == "oggt":
        method = helpers.method(name, method.network, 0.8 * method.eta)
    certificate, whole = ggt.certify(method, EQUAL), whole_plant(method, EQUAL)
    assert (certificate.witness.ndim == 3) == ((name, graph) != ("d-pgpda", "star:4"))
    assert certificate.rho == pytest.approx(riccati.least_rate(whole), abs=3e-6)
    assert not certificate.enveloped
    assert meets_printed_lmi(certificate)
    assert certificate.cond == pytest.approx(np.linalg.cond(certificate.P), rel=1e-3)
    direct = ggt.certify_regret(method, EQUAL)
    assert direct.gain == pytest.approx(least_gain(whole).gain * 2, rel=0.01)
    assert replace(direct, witness=direct.P).verify()


def test_the_split_agrees_with_cvxpy_and_covers_equal_matrices():
    method = ggt.variant("d-gt", named("path:3"), 0.3)
    for curvature in (EQUAL, ggt.Curvature([[[0.5, 0.2], [0.2, 0.3]]] * 3, 2)):
        certificate = ggt.certify(method, curvature)
        assert certificate.witness.ndim == 3
        assert meets_printed_lmi(certificate)
        assert reference.solve_lmi(method, curvature, certificate.rho - 2e-4) == "infeasible"


def test_a_large_unequal_network_gets_a_valid_looser_rate(monkeypatch):
    monkeypatch.setattr(limits, "EXACT_SIZE", 5)
    method, curvature = ggt.variant("d-nids", helpers.network(8), 0.5), helpers.unequal(8)
    loose, exact = ggt.certify(method, curvature), ggt.certify(method, curvature, exact=True)
    assert loose.rho == ggt.certify(method, ggt.Curvature(curvature.mu.min(), curvature.L.max())).rho
    assert loose.lower_bound <= exact.rho < loose.rho
    assert (loose.enveloped, exact.enveloped) == (True, False)
    assert "looser" in repr(loose)
    assert "looser" in repr(ggt.tune("d-nids", method.network, curvature))
    assert loose.verify()
    assert meets_printed_lmi(loose)
    run = ggt.simulate(method, Adversary(curvature, 8, 2, 40, seed=0))
    assert np.all(run.regret <= ggt.certify_regret(method, curvature).running_bound(run))


def test_a_thousand_nodes():
    method = ggt.variant("d-nids", named("random:1000:0.02"), 0.05)
    certificate = ggt.certify(method, ggt.Curvature(1, 10))
    assert certificate.rho == pytest.approx(0.95, abs=2e-6)
    assert certificate.lower_bound == pytest.approx(0.95, abs=1e-9)
    assert not replace(certificate, rho=0.949).verify()


@pytest.mark.parametrize(("name", "n"), [("d-atc-gt", 700), ("d-gt", 1024)])
def test_tracking_on_a_long_ring_slows_like_the_square_of_its_size(name, n):
    small, large = (ggt.tune(name, named(f"ring:{size}"), ggt.Curvature(0.05, 1)).certificate for size in (100, n))
    assert (1 - large.rho) * n**2 == pytest.approx((1 - small.rho) * 100**2, rel=0.1)
