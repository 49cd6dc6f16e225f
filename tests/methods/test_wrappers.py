"""The filter and the preconditioner, and the matrix curvature that the preconditioner is for."""

import helpers
import numpy as np
import pytest
from helpers.commands import assert_same, launch, rooms
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import methods
from ggtlib.cli import main
from ggtlib.distributed import Node, traffic
from ggtlib.files import load_certificate, save_certificate
from ggtlib.paper import reference
from ggtlib.tuning import tune_baseline

NET = helpers.network(3, seed=1)
PROBLEM = helpers.least_squares(n=3, d=2)
X0 = np.random.default_rng(0).normal(size=(3, 2))
STEPS = (0.3, 1.1, 0.6, 0.7, 0.4, 0.8)
K = np.array([[1.2, 0.3], [0.3, 0.7]])
FULL = ggt.variant("full", NET, STEPS)
WRAPPED = {
    "full": FULL,
    "filtered": methods.filtered(FULL, 0.4, 0.6),
    "preconditioned": methods.preconditioned(FULL, K),
    "both": methods.preconditioned(methods.filtered(FULL, 0.4, 0.6), K),
    "reversed": methods.filtered(methods.preconditioned(FULL, K), memory=0.4, share=0.6),
}


def plain_loop(K, memory, share):
    """The actions of the full recursion, when it is fed as docs/beyond.md says."""
    eta, a1, a2, a3, a4, a5 = STEPS
    G = np.eye(3) - NET.W
    x = [X0]
    g = PROBLEM.gradient(0, X0) @ K
    fed = share * g
    m = (1 - memory) * g
    s = -eta * fed
    for k in range(1, PROBLEM.steps + 1):
        x.append(x[-1] + s - G @ (a1 * x[-1] + a2 * s))
        g = PROBLEM.gradient(k, x[-1]) @ K
        next_fed = share * g + (1 - share) * m
        fall = eta * (fed - next_fed)
        fed = next_fed
        m = memory * m + (1 - memory) * g
        s = s + fall - G @ (a3 * x[-2] + a4 * s + a5 * fall)
    return x


@pytest.mark.parametrize(
    ("name", "K", "memory", "share"),
    [
        ("full", np.eye(2), 0, 1),
        ("filtered", np.eye(2), 0.4, 0.6),
        ("preconditioned", K, 0, 1),
        ("both", K, 0.4, 0.6),
        ("reversed", K, 0.4, 0.6),
    ],
)
def test_a_plain_loop_and_separate_nodes_give_the_iterates(name, K, memory, share):
    method = WRAPPED[name]
    x = plain_loop(K, memory, share)
    for batch in ([method], [method, methods.filtered(method, 0.2, 1), WRAPPED["both"]], [method, method]):
        np.testing.assert_allclose(ggt.simulate_many(batch, PROBLEM, x0=X0)[0].x, x, atol=1e-12)
    nodes = [Node(method, i, X0[i]) for i in range(3)]
    for k, expected in enumerate(x):
        actions = np.array([node.action for node in nodes])
        np.testing.assert_allclose(actions, expected, atol=1e-11)
        step(nodes, PROBLEM.gradient(k, actions))
    assert (traffic(method, 2).rounds, traffic(method, 2).floats_per_link) == (2, 4)


@pytest.mark.parametrize("name", ["full", "preconditioned", "both"])
def test_rates_with_matrix_L_are_those_of_the_lmi_and_can_be_saved(name, tmp_path):
    method = WRAPPED[name]
    curvature = PROBLEM.between(1.5)
    certificate = ggt.certify(method, curvature)
    assert np.linalg.eigvalsh(reference.printed_lmi(method, curvature, certificate.rho, certificate.P, 1.0))[-1] < 0
    assert reference.solve_lmi(method, curvature, certificate.rho - 2e-4) == "infeasible"
    path = save_certificate(certificate, tmp_path / "c.json")
    assert main(["verify", str(path)]) == 0
    assert load_certificate(path).method.recursion.matches(method.recursion)


@pytest.mark.parametrize("graph", ["ring:5", "ring:300"])
@pytest.mark.parametrize("unit", [1, 1e6])
def test_an_exact_preconditioner_leaves_the_rate_of_the_scalar_class(graph, unit):
    net = ggt.read_network(graph)
    Q = K * np.outer([1, unit], [1, unit])
    method = ggt.variant("d-nids", net, 0.1)
    curvature = ggt.Curvature([Q] * net.n, [3 * Q] * net.n)
    certificate = ggt.certify(methods.preconditioned(method, np.linalg.inv(Q)), curvature)
    assert certificate.rho == pytest.approx(ggt.certify(method, ggt.Curvature(1, 3)).rho, abs=3e-6)
    assert certificate.verify()


def test_baselines_can_be_wrapped_and_tuned_so():
    class Scaled:
        d = 2
        steps = PROBLEM.steps

        def gradient(self, k, x):
            return PROBLEM.gradient(k, x) @ K

    for plain in (methods.GTAdam(NET, 0.05), methods.DDAG(NET, 0.05), methods.DOG(NET, 0.1)):
        batch = [methods.preconditioned(each, K) for each in (plain, type(plain)(NET, 0.01))]
        np.testing.assert_allclose(ggt.simulate_many(batch, PROBLEM)[0].x, ggt.simulate(plain, Scaled()).x, atol=1e-9)
    smooth = [methods.filtered(each, 0.4, 0.6) for each in (methods.DMD(NET, 0.1), methods.DOG(NET, 0.1))]
    np.testing.assert_allclose(*(ggt.simulate(each, PROBLEM).x for each in smooth), atol=1e-12)
    steps = [
        tune_baseline("dog", NET, helpers.least_squares(3, 2, fixed=True), preconditioner=size * K).eta
        for size in (1, 16)
    ]
    assert steps[0] == pytest.approx(16 * steps[1])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: ggt.Curvature([K, K, K], [K, np.diag([1.25, 0.75]), K]), "fails at node 1"),
        (lambda: ggt.Curvature([np.diag([1, 1e-12])] * 2, [np.diag([1, 2e-12]), np.diag([1, 5e-13])]), "node 1"),
        (lambda: ggt.Curvature(1, [K, K]), "node 0"),
        (lambda: ggt.Curvature([K], [np.eye(3)]), "mismatched shapes"),
        (lambda: methods.preconditioned(FULL, [[1, 2], [2, 1]]), "positive definite"),
        (lambda: methods.preconditioned(FULL, [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: ggt.simulate(methods.preconditioned(FULL, np.eye(3)), PROBLEM), "mismatched shapes"),
        (lambda: methods.filtered(FULL, 1, 0.5), "memory must"),
    ],
)
def test_bad_input_is_named(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


@pytest.mark.skipif(not helpers.MPIEXEC, reason="mpiexec is not installed")
def test_mpi_runs_a_wrapped_method(tmp_path):
    net = ggt.read_network(helpers.ROOT / "examples" / "edges.csv")
    assert main([*map(str, rooms(tmp_path / "plain", "--method", "full", "--eta", *STEPS))]) == 0
    d = len((tmp_path / "plain" / "models.csv").read_text().splitlines()[0].split(",")) - 2
    method = methods.preconditioned(methods.filtered(ggt.variant("full", net, STEPS), 0.4, 0.6), np.eye(d) + 0.1)
    path = save_certificate(ggt.certify(method, ggt.Curvature(0.3, 1)), tmp_path / "c.json")
    assert launch(2, rooms(tmp_path / "mpi", "--method", path, "--no-intercept")).returncode == 0
    assert main([*map(str, rooms(tmp_path / "one", "--method", path, "--no-intercept"))]) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one")
