"""A method with a fourth state, defined only here, gets everything that GGT gets."""

import json

import helpers
import numpy as np
import pandas as pd
import pytest
from helpers.adversary import Adversary
from helpers.commands import assert_same, launch, rooms
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import bounds
from ggtlib.cli import main
from ggtlib.distributed import Node, traffic
from ggtlib.files import load_certificate, save_certificate
from ggtlib.methods import Linear
from ggtlib.paper import reference

NET, PROBLEM = helpers.network(4), helpers.least_squares(n=4)
X0 = np.random.default_rng(0).normal(size=(4, 3))
CLASSES = pytest.mark.parametrize("curvature", [helpers.unequal(4), ggt.Curvature(0.1, 1)], ids=["whole", "split"])


def tables(net, eta, beta=0.2, mixed=False, unit=1.0):
    """Gradient tracking with momentum. `before` holds the action before last, in units of 1/unit."""
    feed = net.W if mixed else 1
    return {
        "advance": {
            "x": {"x": net.W + beta * np.eye(net.n), "s": eta, "before": -beta / unit},
            "s": {"s": net.W, "g": feed, "gradient": -feed},
            "g": {"gradient": 1},
            "before": {"x": unit},
        },
        "invariant": {"s": 1, "g": 1},
        "start": {"s": {"gradient": -1}, "g": {"gradient": 1}, "before": {"x": unit}},
        "rest": {"g": {"gradient": 1}, "before": {"x": unit}},
    }


def momentum(eta=0.1, net=NET, **options):
    return Linear(net, **tables(net, eta, **options), name="momentum", eta=eta)


def test_it_follows_its_equations_alone_and_in_a_batch():
    x, s = [X0, X0], -(g := PROBLEM.gradient(0, X0))
    for k in range(1, PROBLEM.steps + 1):
        x.append(NET.W @ x[-1] + 0.1 * s + 0.2 * (x[-1] - x[-2]))
        s = NET.W @ s + g - (g := PROBLEM.gradient(k, x[-1]))
    descent = Linear(NET, {"x": {"x": 1}}, invariant={}, start={}, rest={})
    for others in ([], [momentum(0.05)], [descent]):
        np.testing.assert_allclose(ggt.simulate_many([momentum(), *others], PROBLEM, x0=X0)[0].x, x[1:], atol=1e-12)


@CLASSES
def test_its_rate_is_that_of_the_printed_lmi(curvature):
    certificate = ggt.certify(method := momentum(), curvature)
    assert (certificate.P.shape, certificate.witness.ndim) == ((16, 16), 2 + curvature.equal)
    assert np.linalg.eigvalsh(reference.printed_lmi(method, curvature, certificate.rho, certificate.P, 1.0))[-1] < 0
    assert reference.solve_lmi(method, curvature, certificate.rho + 1e-4) == "feasible"
    assert reference.solve_lmi(method, curvature, certificate.rho - 1e-4) == "infeasible"
    for unit in (1e-14, 1e14):
        assert ggt.certify(momentum(unit=unit), curvature).rho == pytest.approx(certificate.rho, abs=3e-6)


@CLASSES
def test_its_regret_bounds_hold(curvature):
    run = ggt.simulate(momentum(), Adversary(curvature, 4, 2, 60, seed=0))
    assert np.all(run.regret <= ggt.certify_regret(run.method, curvature).running_bound(run))
    assert np.all(run.regret <= bounds.theorem_2(run, ggt.certify(run.method, curvature)))


@pytest.mark.parametrize("objective", ["rate", "regret", "bound"])
def test_it_can_be_tuned(objective):
    best = ggt.tune(momentum, NET, ggt.Curvature(0.1, 1), objective)
    assert best.certificate.verify()
    if objective == "rate":
        assert best.value <= min(ggt.certify(momentum(e), ggt.Curvature(0.1, 1)).rho for e in (0.02, 0.05, 0.1))


@CLASSES
def test_its_saved_certificate_is_verified(curvature, tmp_path, capsys):
    certificate = ggt.certify(momentum(), curvature)
    path = save_certificate(certificate, tmp_path / "c.json")
    path.write_text(json.dumps(saved := json.loads(path.read_text()), sort_keys=True))
    assert main(["verify", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rho"] == certificate.rho
    loaded = load_certificate(path).method
    assert (loaded.name, loaded.eta) == ("momentum", 0.1)
    np.testing.assert_array_equal(ggt.simulate(loaded, PROBLEM).x, ggt.simulate(momentum(), PROBLEM).x)
    saved["method"]["advance"][0][1]["s"] = 5
    path.write_text(json.dumps(saved))
    assert main(["verify", str(path)]) == 1


@pytest.mark.parametrize("name", ["d-nids", "D_NIDS", "famous\nrho 0.1"])
@pytest.mark.parametrize("stored", ["matrices-v1.json", "recursion-v2.json"])
def test_verify_repeats_no_label_that_it_did_not_check(name, stored, tmp_path, capsys):
    saved = json.loads((helpers.ROOT / "tests" / "stored" / stored).read_text())
    saved["method"] |= {"name": name, "eta": 5.4321}
    (path := tmp_path / "c.json").write_text(json.dumps(saved))
    assert main(["verify", str(path)]) == main(["verify", str(path), "--json"]) == 0
    printed = capsys.readouterr().out
    assert not any(word in printed.lower() for word in ("nids", "famous", "5.4321"))
    assert "nids" not in repr(load_certificate(path)).lower()


def test_a_saved_ggt_comes_back_with_its_matrices_and_its_own_start(tmp_path):
    plain = ggt.variant("d-gt", NET, 0.1)
    method = ggt.GGT(NET, *plain.H, start=(0 * NET.W, -0.1 * NET.W), name="d-gt", eta=0.1)
    loaded = load_certificate(save_certificate(ggt.certify(method, helpers.unequal(4)), tmp_path / "c.json")).method
    for ours, theirs in zip((*method.H, *method.start), (*loaded.H, *loaded.start), strict=True):
        np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize("mixed", [False, True])
def test_separate_nodes_give_its_iterates(mixed):
    method = momentum(mixed=mixed)
    nodes = [Node(method, i, X0[i]) for i in range(4)]
    for k, expected in enumerate(ggt.simulate(method, PROBLEM, x0=X0).x):
        np.testing.assert_allclose(actions := np.array([node.action for node in nodes]), expected, atol=1e-12)
        sizes = step(nodes, PROBLEM.gradient(k, actions))
    assert len(sizes) == traffic(method).rounds == 1


@pytest.mark.skipif(not helpers.MPIEXEC, reason="mpiexec is not installed")
def test_mpi_runs_it_from_its_certificate(tmp_path, capsys):
    method = momentum(net=ggt.read_network(helpers.ROOT / "examples" / "edges.csv"))
    path = save_certificate(ggt.certify(method, ggt.Curvature(0.1, 1)), tmp_path / "momentum.json")
    assert launch(2, rooms(tmp_path / "mpi", "--method", path)).returncode == 0
    assert main([*map(str, rooms(tmp_path / "one", "--method", path))]) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one")
    assert pd.read_csv(tmp_path / "one" / "models.csv").shape[0] == 5
    assert load_certificate(tmp_path / "mpi" / "certificate.json").method.recursion.matches(method.recursion)
    save_certificate(ggt.certify(momentum(), ggt.Curvature(0.1, 1)), path)
    assert main([*map(str, rooms(tmp_path / "one", "--method", path))]) == 2
    assert "another network" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("advance", {"x": {"gradient": 1}}, "first state must be 'x'"),
        ("advance", {"before": {"y": 1}}, "advance names 'y'"),
        ("advance", {"before": {"x": np.eye(3)}}, "mismatched shapes"),
        ("advance", {"before": {"x": np.nan}}, "NaN"),
        ("advance", {"before": {"x": np.full((4, 4), 0.25)}}, "share no edge"),
        ("advance", {"before": {"x": 0.9}}, "before moves"),
        ("invariant", {"g": 2}, "invariant is not kept"),
        ("invariant", {"g": np.ones(3)}, "mismatched shapes"),
        ("invariant", {"y": 1}, "invariant names 'y'"),
        ("start", {"s": {}}, "start breaks the invariant"),
        ("start", {"x": {"x": 2}}, "cannot set x"),
        ("rest", {"g": {}}, "wrong fixed point"),
    ],
)
def test_a_bad_description_is_named(key, change, cause):
    given = tables(NET, 0.1)
    with pytest.raises(ValueError, match=cause):
        Linear(NET, **given | {key: given[key] | change})
