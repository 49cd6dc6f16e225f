"""A bound is given only for a run that its certificate covers."""

import helpers
import pytest

import ggtlib as ggt


def test_a_bound_is_refused_outside_its_certificate():
    net, problem = helpers.network(), helpers.least_squares()
    method = ggt.variant("d-nids", net, 0.1)
    with pytest.raises(ValueError, match="outside the certificate's class"):
        ggt.certify_regret(method, ggt.Curvature(0.9, 1)).bound(ggt.simulate(method, problem))
    with pytest.raises(ValueError, match="the run used"):
        ggt.certify_regret(method, problem.curvature).bound(ggt.simulate(ggt.variant("d-nids", net, 0.2), problem))
    with pytest.raises(ggt.NoCertificate):
        ggt.certify_regret(ggt.variant("dog", net, 0.1), problem.curvature)


def test_a_bound_refuses_a_run_from_a_start_off_the_invariant():
    method, problem = ggt.variant("d-gt", helpers.network(), 0.1), helpers.least_squares()
    certificate, (Sx, Sg) = ggt.certify_regret(method, problem.curvature), method.start
    other, off = (ggt.GGT(method.network, *method.H, start=(Sx, S)) for S in (Sg @ method.H1, Sg * (1 + 1e-10)))
    run = ggt.simulate(other, problem)
    assert run.regret[-1] <= certificate.bound(run)
    with pytest.raises(ValueError, match="the run used"):
        certificate.bound(ggt.simulate(off, problem))
