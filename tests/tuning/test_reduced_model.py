"""Tuning on many unequal nodes."""

from contextlib import suppress

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.tuning import full, ties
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


def partial_views(graph, C, width):
    """Nodes that each see only a part of the state, so that both of their bounds are singular."""
    return ggt.read_network(graph), ggt.LeastSquares(C, np.zeros((2, *C.shape[:2]))).between(width)


@pytest.mark.parametrize(
    ("graph", "C", "width"),
    [
        ("ring:8", np.random.default_rng(0).normal(size=(8, 1, 4)), 1.1),
        ("star:9", np.random.default_rng(1).normal(size=(9, 2, 4)), 1.0),
        ("path:11", np.eye(4, 3)[np.arange(11) % 4, None], 2.0),  # one coordinate each, or none
    ],
)
def test_nodes_that_see_a_part_of_the_state_get_their_best_step(graph, C, width):
    net, curvature = partial_views(graph, C, width)
    best = ggt.tune("d-nids", net, curvature)
    assert best.certificate.verify()
    for factor in (0.5, 0.95, 1.05):
        with suppress(ggt.NoCertificate):
            other = ggt.certify(ggt.variant("d-nids", net, factor * best.eta), curvature).rho
            assert not ties.is_lower(other, best.value)  # on the star, a range of steps ties


def test_the_full_recursion_and_design_take_singular_bounds(monkeypatch):
    """The searches are cut short: the first confirmation already makes the model singular."""
    monkeypatch.setattr(full, "trials", lambda size: 6)
    monkeypatch.setattr(full, "MODEL_TRIALS", 6)
    monkeypatch.setattr(full, "CORRECTION_TRIALS", 2)
    monkeypatch.setattr(full, "_tuned_variants", lambda candidates_of: [])
    monkeypatch.setattr(full, "starts", lambda *_, **__: [full.inside("d-nids", 0.05)])
    net, curvature = partial_views("ring:8", np.random.default_rng(0).normal(size=(8, 1, 4)), 1.1)
    tuned = ggt.tune("full", net, curvature)
    designed = ggt.design(net, curvature, progress=False)
    assert designed.certificate.verify()
    assert designed.value <= tuned.value <= ggt.certify(ggt.variant("d-nids", net, 0.05), curvature).rho + 1e-5
