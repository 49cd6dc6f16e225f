"""Tuning on many unequal nodes."""

from contextlib import suppress

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.tuning.reduced_model import ReducedModel


def awkward(case):
    """Networks just large enough for the reduced model."""
    rng = np.random.default_rng(1)
    if case == "matrices":
        roots = rng.normal(size=(11, 3, 2)) * [[1], [3], [0.5]]
        M = roots @ roots.mT
        return ggt.read_network("ring:11"), ggt.Curvature(M, 2 * M + np.eye(3))
    L = rng.uniform(0.3, 3, 32)
    mu = {"one convex node": L / 2 * (np.arange(32) == 5), "known": L}.get(case, L / 20)
    return ggt.Network.random(32, 0.15, 0, "metropolis"), ggt.Curvature(mu, L)


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("d-nids", "sparse"),
        ("d-pgpda", "sparse"),
        ("d-gt", "one convex node"),
        ("d-extra", "known"),
        ("d-nids", "matrices"),
    ],
)
def test_the_reduced_model_finds_the_best_step_of_the_whole_problem(name, case):
    net, curvature = awkward(case)
    best = ggt.tune(name, net, curvature)
    for factor in (0.5, 0.9, 0.99, 0.999, 1.001, 1.01, 1.1):
        with suppress(ggt.NoCertificate):
            other = ggt.certify(ggt.variant(name, net, factor * best.eta), curvature).rho
            assert best.value <= other + min(5e-5, 3e-3 * (1 - other))


def test_the_reduced_model_learns_a_rate_that_a_complex_frequency_sets():
    net, curvature = awkward("sparse")
    method = ggt.variant("full", net, (0.2, 1.3, 0.7, 2.6, 1.3, 0.7))
    model = ReducedModel(method, curvature)
    rho = ggt.certify(method, curvature).rho
    assert abs(-np.expm1(-model.score(method)) - rho) > 5e-5
    assert any(model.confirms(method) for _ in range(6))
    assert not model.exact
    assert -np.expm1(-model.score(method)) == pytest.approx(rho, abs=3e-5)
