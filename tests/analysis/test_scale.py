"""The split by eigenvalues, large networks, matrix curvature, tightness and memory."""

import subprocess
import sys
from dataclasses import replace

import helpers
import numpy as np
import pytest
from helpers.adversary import Adversary

import ggtlib as ggt
from ggtlib.analysis import gain, riccati, scope, worst_case
from ggtlib.paper import reference
from ggtlib.topologies import named

EQUAL = ggt.Curvature(0.3, 2)


def meets_printed_lmi(certificate):
    c = certificate
    return np.linalg.eigvalsh(reference.printed_lmi(c.method, c.curvature, c.rho, c.P, c.multiplier))[-1] < 0


@pytest.mark.parametrize("graph", ["ring:5", "star:4", "complete:3", "ring:40"])
@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_the_split_equals_the_whole_lmi(name, graph):
    method = ggt.tune("d-gt" if name == "oggt" else name, named(graph), EQUAL).method
    if name == "oggt":
        method = helpers.method(name, method.network, 0.8 * method.eta)
    certificate, whole = ggt.certify(method, EQUAL), scope.whole_plant(method, EQUAL)
    assert (certificate.witness.ndim == 3) == ((name, graph) != ("d-pgpda", "star:4"))
    assert certificate.rho == pytest.approx(riccati.least_rate(whole), abs=3e-6)
    assert not certificate.enveloped
    assert meets_printed_lmi(certificate)
    assert certificate.cond == pytest.approx(np.linalg.cond(certificate.P), rel=1e-3)
    direct = ggt.certify_regret(method, EQUAL)
    assert direct.gain == pytest.approx(gain.least_gain(whole)[0] * 2, rel=0.01)
    assert replace(direct, witness=direct.P).verify()


def test_the_split_agrees_with_cvxpy_and_covers_equal_matrices():
    method = ggt.variant("d-gt", named("path:3"), 0.3)
    for curvature in (EQUAL, ggt.Curvature([[[0.5, 0.2], [0.2, 0.3]]] * 3, 2)):
        certificate = ggt.certify(method, curvature)
        assert certificate.witness.ndim == 3
        assert meets_printed_lmi(certificate)
        assert reference.solve_lmi(method, curvature, certificate.rho - 2e-4) == "infeasible"


def test_a_large_unequal_network_gets_a_valid_looser_rate(monkeypatch):
    monkeypatch.setattr(scope, "EXACT_SIZE", 5)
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


@pytest.mark.parametrize(
    ("name", "graph", "advice"), [("d-gt", "ring:5001", "simulate_many"), ("d-pgpda", "star:401", "regular graph")]
)
def test_a_refusal_names_the_alternative_before_any_work(monkeypatch, name, graph, advice):
    method = ggt.variant(name, named(graph), 0.1)
    monkeypatch.setattr(type(method.recursion), "space", None)
    monkeypatch.setattr(ggt.Network, "eigenvalues", None)
    for call in (ggt.certify, ggt.certify_regret):
        with pytest.raises(ValueError, match=advice):
            call(method, EQUAL)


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


@pytest.mark.parametrize("seed", range(3))
def test_multipliers_per_node_help_a_method_with_unequal_steps(seed):
    net, curvature = helpers.network(4, seed), helpers.unequal(4, seed)
    W, I, one = net.W, np.eye(4), np.ones(4)
    method = ggt.GGT(net, W, W * [0.05, 0.9, 0.1, 0.3], 0 * I, W, I, 0 * one, one, one)
    single, several = ggt.certify(method, curvature), ggt.certify(method, curvature, per_node=True)
    assert several.lower_bound <= several.rho < single.rho - 1e-5
    assert several.multiplier.shape == (4,)
    assert several.verify()
    assert meets_printed_lmi(several)
    assert reference.solve_lmi(method, curvature, several.rho - 2e-4, per_node=True) == "infeasible"


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_multipliers_per_node_cannot_help_table_2(name):
    curvature = ggt.Curvature([0.1, 0.5, 0, 0.2], [0.3, 1, 5, 0.25])
    method = ggt.tune(name, named("path:4"), curvature).method
    rho = ggt.certify(method, curvature).rho
    assert rho - 1e-6 <= ggt.certify(method, curvature, per_node=True).rho <= rho
    assert reference.solve_lmi(method, curvature, rho - 2e-4, per_node=True) == "infeasible"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["d-extra", "d-nids", "d-gt", "d-pgpda"])
def test_the_lower_bound_is_the_rate_of_actual_losses(name, seed):
    curvature = helpers.unequal(5, seed)
    best = ggt.tune(name, helpers.network(5, seed), curvature)
    worst = worst_case(best.method, curvature)
    hessians = worst.hessians[..., 0]
    assert np.all((hessians[..., 0] >= curvature.mu - 1e-12) & (hessians[..., 0] <= curvature.L + 1e-12))
    assert best.certificate.lower_bound == worst.rho <= best.certificate.rho

    x, period = np.random.default_rng(seed).normal(size=(5, 1)), len(hessians)
    state, sizes, last = best.method.init(x, hessians[0] * x), [], int(np.log(1e-9) / np.log(worst.rho))
    for k in range(1, last):
        state = best.method.step(state, hessians[k % period] * state[0])
        sizes.append(np.linalg.norm(state[0]))
    half = last // 2
    measured = (max(sizes[half:]) / max(sizes[half // 2 :])) ** (1 / (half - half // 2))
    assert 1 - measured == pytest.approx(1 - worst.rho, rel=0.25)


def test_a_sparse_network_gives_the_dense_iterates(monkeypatch):
    problem = helpers.least_squares(n=100)
    sparse = [helpers.method(name, named("grid:100"), 0.1) for name in ggt.VARIANTS]
    monkeypatch.setattr(ggt.Network, "operator", lambda _, m: m.toarray() if hasattr(m, "toarray") else m)
    for method in sparse:
        dense = helpers.method(method.name, named("grid:100"), 0.1)
        assert hasattr(method.H4, "nnz") != hasattr(dense.H4, "nnz")
        np.testing.assert_allclose(ggt.simulate(method, problem).x, ggt.simulate(dense, problem).x, atol=1e-12)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize("case", ["wide", "long", "certify"])
def test_large_cases_fit_in_a_gigabyte(case):
    command = [sys.executable, helpers.ROOT / "benchmarks" / "memory.py", case]
    assert 0 < float(subprocess.run(command, capture_output=True, check=True, timeout=300).stdout) < 1000
