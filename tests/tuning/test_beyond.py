"""The full recursion, matrix L, the wrappers and `design`."""

import json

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
from ggtlib.tuning import equal_nodes, full, tune_baseline

NET, PROBLEM = helpers.network(3, seed=1), helpers.least_squares(n=3, d=2)
X0, STEPS = np.random.default_rng(0).normal(size=(3, 2)), (0.3, 1.1, 0.6, 0.7, 0.4, 0.8)
K, FULL = np.array([[1.2, 0.3], [0.3, 0.7]]), ggt.variant("full", NET, STEPS)
WRAPPED = {
    "full": (FULL, np.eye(2), 0, 1),
    "filtered": (methods.filtered(FULL, 0.4, 0.6), np.eye(2), 0.4, 0.6),
    "preconditioned": (methods.preconditioned(FULL, K), K, 0, 1),
    "both": (methods.preconditioned(methods.filtered(FULL, 0.4, 0.6), K), K, 0.4, 0.6),
    "reversed": (methods.filtered(methods.preconditioned(FULL, K), memory=0.4, share=0.6), K, 0.4, 0.6),
}


@pytest.mark.parametrize("name", WRAPPED)
def test_a_plain_loop_and_separate_nodes_give_the_iterates(name):
    (method, K, b, c), (eta, a1, a2, a3, a4, a5), G = WRAPPED[name], STEPS, np.eye(3) - NET.W
    x, g = [X0], PROBLEM.gradient(0, X0) @ K
    v, m, s = c * g, (1 - b) * g, -eta * c * g
    for k in range(1, PROBLEM.steps + 1):
        x.append(x[-1] + s - G @ (a1 * x[-1] + a2 * s))
        g = PROBLEM.gradient(k, x[-1]) @ K
        fall, m = eta * (v - (v := c * g + (1 - c) * m)), b * m + (1 - b) * g
        s = s + fall - G @ (a3 * x[-2] + a4 * s + a5 * fall)
    for batch in ([method], [method, methods.filtered(method, 0.2, 1), WRAPPED["both"][0]], [method, method]):
        np.testing.assert_allclose(ggt.simulate_many(batch, PROBLEM, x0=X0)[0].x, x, atol=1e-12)
    nodes = [Node(method, i, X0[i]) for i in range(3)]
    for k, expected in enumerate(x):
        np.testing.assert_allclose(actions := np.array([node.action for node in nodes]), expected, atol=1e-11)
        step(nodes, PROBLEM.gradient(k, actions))
    assert (traffic(method, 2).rounds, traffic(method, 2).floats_per_link) == (2, 4)


@pytest.mark.parametrize("name", ["full", "preconditioned", "both"])
def test_rates_with_matrix_L_are_those_of_the_lmi_and_can_be_saved(name, tmp_path):
    method, curvature = WRAPPED[name][0], PROBLEM.between(1.5)
    certificate = ggt.certify(method, curvature)
    assert np.linalg.eigvalsh(reference.printed_lmi(method, curvature, certificate.rho, certificate.P, 1.0))[-1] < 0
    assert reference.solve_lmi(method, curvature, certificate.rho - 2e-4) == "infeasible"
    assert main(["verify", str(path := save_certificate(certificate, tmp_path / "c.json"))]) == 0
    assert load_certificate(path).method.recursion.matches(method.recursion)


@pytest.mark.parametrize("graph", ["ring:5", "ring:300"])
@pytest.mark.parametrize("unit", [1, 1e6])
def test_an_exact_preconditioner_leaves_the_rate_of_the_scalar_class(graph, unit):
    net, Q = ggt.read_network(graph), K * np.outer([1, unit], [1, unit])
    method, curvature = ggt.variant("d-nids", net, 0.1), ggt.Curvature([Q] * net.n, [3 * Q] * net.n)
    certificate = ggt.certify(methods.preconditioned(method, np.linalg.inv(Q)), curvature)
    assert certificate.rho == pytest.approx(ggt.certify(method, ggt.Curvature(1, 3)).rho, abs=3e-6)
    assert certificate.verify()


def test_baselines_can_be_wrapped_and_tuned_so():
    class Scaled:
        d, steps = 2, PROBLEM.steps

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
        (lambda: ggt.variant("full", NET, 0.1), "a1 to a5"),
        (lambda: ggt.tune("full", ggt.read_network("ring:5001"), ggt.Curvature(1, 2)), "limited to 5000"),
        (lambda: ggt.design(helpers.network(4), ggt.Curvature(1, 2), PROBLEM), "does not fit"),
    ],
)
def test_bad_input_is_named(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


@pytest.mark.parametrize(("name", "eta"), [("d-nids", 0.5), ("d-extra", 0.3), ("oggt", (0.1, 0.2, 0.3, 0.5))])
def test_full_holds_the_papers_variants(name, eta):
    both = ggt.variant(name, NET, eta), ggt.variant("full", NET, full.inside(name, eta))
    first, second = (ggt.certify(method, helpers.unequal(3)).rho for method in both)
    assert first == pytest.approx(second, abs=2e-6)


def test_the_closed_form_agrees_with_the_riccati_equation():
    net, rng = ggt.read_network("grid:2x3"), np.random.default_rng(0)
    steps = rng.uniform(0, 1, (6, 30)) * [[0.18], [2], [1], [2], [2], [1]]
    scores = equal_nodes.mode_scores(steps, equal_nodes.gaps(net), 1, 10)
    assert 3 < np.sum(scores < 40) < 27
    for each, score in zip(steps.T, scores, strict=True):
        if score < 40:
            rho = ggt.certify(ggt.variant("full", net, each), ggt.Curvature(1, 10)).rho
            assert rho == pytest.approx(max(1 - np.exp(-score), 1 - each[0]), abs=5e-6)
        else:
            with pytest.raises(ggt.NoCertificate):
                ggt.certify(ggt.variant("full", net, each), ggt.Curvature(1, 10))


def within(sigma):
    """A network with the eigenvalues sigma and -sigma."""
    return ggt.Network(np.kron(*(np.array([[1 + s, 1 - s], [1 - s, 1 + s]]) / 2 for s in (sigma, -sigma))))


@pytest.mark.parametrize(
    ("net", "best"), [("star:10", 0.85531), ("ring:1024", 0.998806), (within(0.5), 0.8347), (within(0.9), 0.9727)]
)
def test_full_reaches_the_best_known_rates_as_printed(net, best):
    """The first two are from an independent search, and the others are SVL's."""
    net, curvature = ggt.read_network(net) if isinstance(net, str) else net, ggt.Curvature(1, 10)
    tuned = ggt.tune("full", net, curvature)
    assert 1 - tuned.value >= 0.98 * (1 - best)
    printed = [float(f"{value:.6g}") for value in tuned.eta]
    assert ggt.certify(ggt.variant("full", net, printed), curvature).rho == pytest.approx(tuned.value, abs=1e-5)


def test_full_beats_the_papers_variants_on_unequal_nodes_and_in_regret(monkeypatch):
    monkeypatch.setattr(full, "trials", lambda size: 150)
    net = ggt.read_network("path:4")
    for objective, curvature in (("rate", helpers.unequal(4)), ("regret", ggt.Curvature(0.1, 1))):
        ours, *others = (ggt.tune(name, net, curvature, objective).value for name in ("full", "d-nids", "d-gt"))
        assert ours < min(others)


def test_the_command_tunes_saves_and_verifies_full(tmp_path, capsys):
    flags = ["--network", "ring:10", "--mu", "1", "--L", "10", "--method", "full", "--json"]
    assert main(["tune", *flags, "--save", str(tmp_path / "c.json")]) == 0
    facts = json.loads(capsys.readouterr().out)
    for command in (
        ["certify", *flags, "--eta", *map(str, facts["eta"])],
        ["verify", str(tmp_path / "c.json"), "--json"],
    ):
        assert main(command) == 0
        again = json.loads(capsys.readouterr().out)
        assert (again["method"], again["eta"], again["rho"]) == ("full", facts["eta"], facts["rho"])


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


def test_design_halves_the_regret_of_tuned_rivals_and_keeps_its_speed(monkeypatch, capsys):
    monkeypatch.setattr(full, "trials", lambda size: 100)
    net, C = ggt.read_network("path:3"), np.random.default_rng(0).uniform(0, 3, (3, 2, 2)) + np.eye(2)
    signals = (ggt.problems.target_signal([a], [phase], 4 * np.pi, 200) for a, phase in ((0.5, 1), (0.8, 2)))
    rehearsal, problem = (ggt.problems.target_tracking(C, signal) for signal in signals)
    best = ggt.design(net, problem.between(1.1), rehearsal)
    assert "regret" in capsys.readouterr().err
    rivals = [tune_baseline(name, net, rehearsal) for name in ("ddag", "gtadam")]
    ours, *theirs = (run.regret[-1] for run in ggt.simulate_many([best.method, *rivals], problem))
    assert ours <= min(theirs) / 2
    assert best.certificate.verify()
    assert best.value == ggt.simulate(best.method, rehearsal).regret[-1]
    fastest = ggt.design(net, problem.between(1.1), filter=False, progress=False)
    assert 1 - best.certificate.rho >= 0.2 * (1 - fastest.value)
    assert fastest.value < ggt.tune("d-nids", net, problem.between(1.1)).value
