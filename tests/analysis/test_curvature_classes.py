"""Certificates for matrix curvature, and for nodes that are not strongly convex alone."""

import numpy as np
import pytest
from helpers.printed_lmi import meets_printed_lmi

import ggtlib as ggt
from ggtlib.paper import reference
from ggtlib.topologies import named


def test_matrix_curvature_on_the_authors_instance(authors):
    method = ggt.variant("d-atc-gt", authors.network, 1.4 / authors.curvature.mean_L)
    assert ggt.certify(method, authors.problem(horizon=1).matrix_curvature).rho == pytest.approx(0.9278, abs=1e-4)


@pytest.mark.parametrize(("name", "objective"), [("d-nids", "rate"), ("d-gt", "regret"), ("oggt", "rate")])
def test_nodes_that_are_each_rank_deficient(name, objective):
    rng = np.random.default_rng(0)
    problem = ggt.LeastSquares(rng.normal(size=(3, 4, 6)), np.tile(rng.normal(size=(3, 4)), (401, 1, 1)))
    assert problem.curvature.d == 6
    best = ggt.tune(name, named("complete:3"), problem.curvature, objective)
    errors = np.linalg.norm(ggt.simulate(best.method, problem).x - problem.optimum(0), axis=(1, 2))
    assert best.certificate.verify()
    assert errors[-1] <= errors[0] * 100 * best.certificate.rho**400 + 1e-10 < errors[0]


def test_nodes_without_strong_convexity():
    curvature = ggt.Curvature([0, 0, 0.6, 0], [1, 2, 1, 1])
    certificate = ggt.tune("d-nids", named("ring:4"), curvature).certificate
    assert meets_printed_lmi(certificate)
    assert reference.solve_lmi(certificate.method, curvature, certificate.rho - 2e-4) == "infeasible"
