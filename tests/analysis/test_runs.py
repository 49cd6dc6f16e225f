"""A bound is given only for a run that its certificate covers."""

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib import bounds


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


class Bowl:
    """A user's loss with one Hessian, which it does not declare."""

    d = 1
    steps = 30

    def __init__(self, hessian, offset=0.0):
        self.hessian = hessian
        self.offset = offset

    def gradient(self, k, x):
        return self.hessian * (x - 0.7)

    def value(self, k, x):
        return (self.hessian * (x**2 / 2 - 0.7 * x) + self.offset).sum(axis=1)

    def optimum(self, k):
        return [0.7]


def regret_bounds(run, curvature):
    """Every bound on the regret, as a function without arguments."""
    rate, regret = ggt.certify(run.method, curvature), ggt.certify_regret(run.method, curvature)
    return [
        lambda: regret.running_bound(run),
        lambda: np.full(Bowl.steps, regret.bound(run)),
        lambda: bounds.theorem_2(run, rate),
        lambda: bounds.theorem_3(run, rate),
        lambda: bounds.condition_form(run, rate, p=1),
        lambda: bounds.condition_form(run, rate, p=2),
    ]


@pytest.mark.parametrize(("hessian", "diverged"), [(24, False), (1000, True)])
def test_a_bound_below_the_regret_is_refused_with_its_meaning(hessian, diverged):
    run = ggt.simulate(ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1), Bowl(hessian))
    assert run.diverged == diverged
    refusals = []
    for bound in regret_bounds(run, ggt.Curvature(1, 10)):
        try:
            assert np.all(run.regret <= bound())  # a loose bound may hold even here
        except ValueError as error:
            refusals.append(str(error))
    assert len(refusals) >= (6 if diverged else 2)
    assert all("step 30" in text and "outside the certificate's class" in text for text in refusals)


@pytest.mark.parametrize("offset", [0, 1, 1e6])
def test_rounding_in_the_regret_neither_beats_a_bound_nor_is_blamed_on_the_class(offset):
    method = ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1)
    for distance in [0, *np.geomspace(1e-13, 1e-5, 5)]:
        run = ggt.simulate(method, Bowl(3, offset), x0=np.full((4, 1), 0.7 + distance))
        for bound in regret_bounds(run, ggt.Curvature(1, 10)):
            assert np.all(run.regret <= bound())
