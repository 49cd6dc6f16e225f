"""Rates in mean square, against published values, all patterns of failure, the LMI in cvxpy, and simulation."""

import json
from dataclasses import replace

import helpers
import networkx as nx
import numpy as np
import pytest
from helpers import patterns

import ggtlib as ggt
from ggtlib import methods
from ggtlib.cli import main
from ggtlib.files import load_certificate, save_certificate
from ggtlib.tuning import full

MEANING = "in mean square, for links that fail both ways, independently"
CLASS, SMALL = ggt.Curvature(1, 10), ggt.Network.from_graph(nx.lollipop_graph(3, 1))
BOLD = (0.162, 1.39, 0.75, 1.68, 1.4, 0.51)


def small(name, step=0.3):
    return (
        ggt.variant(name, SMALL, (step, 1.2, 0.6, 0.7, 1.3, 0.5))
        if name == "full"
        else helpers.method(name, SMALL, step)
    )


@pytest.mark.parametrize(
    ("graph", "name", "eta", "rates"),
    [
        ("ring:10", "d-extra", 0.06, (0.9424, 0.9513)),
        ("ring:10", "d-nids", 0.06, (0.9438, 0.9525)),
        ("ring:10", "d-gt", 0.02, (0.98, 0.98)),
        ("ring:10", "d-atc-gt", 0.02, (0.98, 0.98)),
        ("ring:10", "full", BOLD, (0.9903,)),
        ("star:10", "d-extra", 0.06, (0.9499, 0.958)),
        ("star:10", "d-nids", 0.06, (0.951, 0.9586)),
        ("star:10", "full", (0.12, 1.7, 1, 1.8, 1.7, 1), (0.8875, 0.9166)),
    ],
)
def test_reference_rates(graph, name, eta, rates):
    method = ggt.variant(name, ggt.read_network(graph), eta)
    for q, rho in zip((0.1, 0.3), rates, strict=False):
        assert ggt.certify(method, CLASS, link_failure=q).rho == pytest.approx(rho, abs=2e-4)
    if len(rates) == 1:
        with pytest.raises(ggt.NoCertificate, match=MEANING):
            ggt.certify(method, CLASS, link_failure=0.3)


@pytest.mark.parametrize("name", [*ggt.VARIANTS, "full"])
def test_fixed_quadratics_have_the_rate_of_all_patterns(name):
    hessians, method = np.array([0.4, 1, 0.7, 0.5]), small(name)
    counted = patterns.counted_rate(method, hessians, 0.35)
    assert counted <= ggt.certify(method, ggt.Curvature(hessians, hessians), link_failure=0.35).rho <= counted + 5e-5


@pytest.mark.parametrize(("name", "count"), [("d-nids", False), ("d-pgpda", True), ("d-atc-gt", False), ("full", True)])
def test_unequal_nodes_have_the_rate_of_the_lmi(name, count):
    method, curvature = small(name, 0.25 if name == "d-atc-gt" else 1.2), helpers.unequal(4)
    certificate, outcomes = ggt.certify(method, curvature, link_failure=0.3), patterns.outcomes(method, 0.3, count)
    assert certificate.verify()
    assert patterns.lmi_holds(method, curvature, certificate.rho + 2e-4, *outcomes)
    assert not patterns.lmi_holds(method, curvature, certificate.rho - 2e-4, *outcomes)


@pytest.mark.parametrize("name", ["d-gt", "d-ge"])
def test_messages_in_one_packet_have_the_rate_of_their_lmi(name):
    method, curvature = small(name, 0.25), helpers.unequal(4)
    certificate = ggt.certify(method, curvature, link_failure=0.3)
    assert certificate.verify()
    assert patterns.one_packet_lmi_holds(method, curvature, certificate.rho + 2e-4, 0.3)
    assert not patterns.one_packet_lmi_holds(method, curvature, certificate.rho - 2e-4, 0.3)


def test_the_rate_is_that_of_what_nodes_send():
    """Both messages are in one packet. Lost one by one, as the stored certificate assumes, they would be faster."""
    stored = load_certificate(helpers.ROOT / "tests" / "stored" / "lossy-v3-full.json")
    one_by_one = patterns.counted_rate(stored.method, np.ones(4), 0.5, shared="none")
    together = patterns.counted_rate(stored.method, np.ones(4), 0.5)
    assert (one_by_one, together) == pytest.approx((0.8903, 0.8940), abs=1e-4)
    assert stored.verify()
    assert one_by_one <= stored.rho < together
    assert "for each message by itself" in repr(stored)
    assert not replace(stored, separate_messages=False).verify()
    assert together <= ggt.certify(stored.method, stored.curvature, link_failure=0.5).rho <= together + 5e-5


@pytest.mark.parametrize("seed", range(12))
def test_any_steps_have_the_rate_of_all_patterns(seed):
    """Zeros among the steps give every schedule, and messages that coincide."""
    rng = np.random.default_rng(seed)
    a1, a2, a3, a4, a5 = np.array([1, 0.5, 0.5, 1, 0.5]) * [1, *rng.integers(0, 2, 4)]
    method = ggt.variant("full", ggt.read_network("path:3"), (0.1, a1, a2, a3, a4 if a3 else 1, a5))
    hessians = rng.uniform(0.5, 1, 3)
    counted = patterns.counted_rate(method, hessians, 0.3)
    assert counted <= ggt.certify(method, ggt.Curvature(hessians, hessians), link_failure=0.3).rho <= counted + 5e-5


@pytest.mark.parametrize(("name", "version"), [("d-nids", 3), ("d-gt", 4), ("d-ge", 4)])
def test_a_file_says_which_links_it_is_for(name, version, tmp_path):
    path = save_certificate(ggt.certify(small(name), helpers.unequal(4), link_failure=0.2), tmp_path / "new.json")
    assert json.loads(path.read_text())["version"] == version
    assert load_certificate(path).verify()
    assert not load_certificate(path).separate_messages


def test_an_old_certificate_is_saved_as_it_was(tmp_path):
    stored = helpers.ROOT / "tests" / "stored" / "lossy-v3-d-ge.json"
    assert save_certificate(load_certificate(stored), tmp_path / "again.json").read_bytes() == stored.read_bytes()


def test_the_mean_of_many_runs_shrinks_at_the_rate():
    method, hessians = small("d-nids", 0.8), np.array([0.4, 1, 0.7, 0.5])
    rho = ggt.certify(method, ggt.Curvature(hessians, hessians), link_failure=0.3).rho
    problem = ggt.LeastSquares(np.sqrt(hessians)[:, None, None], np.zeros((29, 4, 1)))
    runs = [ggt.simulate(method, problem, x0=[[1], [2], [0], [-3]], links=ggt.Links(0.3, seed=i)) for i in range(400)]
    squares = np.mean([(run.x**2).sum(axis=(1, 2)) for run in runs], axis=0)
    assert (squares[28] / squares[16]) ** (1 / 24) == pytest.approx(rho, abs=0.015)  # after the transient
    assert rho > ggt.certify(method, ggt.Curvature(hessians, hessians)).rho + 0.04


@pytest.mark.parametrize("name", ["full", "d-ge", "doo-gt"])
def test_units_and_wrappers_keep_the_rate(name):
    method, curvature, K = methods.filtered(small(name), 0.4, 0.7), helpers.unequal(4), np.array([[2, 0.5], [0.5, 1]])
    rho = ggt.certify(method, curvature, link_failure=0.2).rho
    for unit in (1e-7, 1, 1e9):
        bounds = (bound[:, None, None] * np.linalg.inv(K) * unit for bound in (curvature.mu, curvature.L))
        certificate = ggt.certify(methods.preconditioned(method, K / unit), ggt.Curvature(*bounds), link_failure=0.2)
        assert certificate.verify()
        assert certificate.rho == pytest.approx(rho, abs=2e-5)


def test_a_method_that_a_failure_breaks_is_refused():
    """Each is sound on perfect links."""
    net, I, one = ggt.read_network("ring:3"), np.eye(3), np.ones(3)
    cycle = ggt.GGT(net, net.W, 0.005 * I, 0 * I, (I + np.roll(I, 1, axis=0)) / 2, I, 0 * one, one, one)
    # Here r rests at G times the local gradients, so its messages never agree.
    held, lagged = {"g": {"gradient": 1}}, {"r": {"gradient": I - net.W}}
    advance = {"x": {"x": net.W, "s": 0.005}, "s": {"s": net.W, "g": 1, "gradient": -1}} | held | lagged
    start = held | {"s": {"gradient": -1}}
    apart = methods.Linear(net, advance, invariant={"s": 1, "g": 1}, start=start, rest=held | lagged)
    assert ggt.certify(apart, CLASS).rho < 1
    with pytest.raises(ggt.NoCertificate, match="differ at the optimum"):
        ggt.certify(apart, CLASS, link_failure=0.1)
    assert ggt.certify(cycle, CLASS).rho < 1
    with pytest.raises(ggt.NoCertificate, match="breaks the invariant"):
        ggt.certify(cycle, CLASS, link_failure=0.1)
    with pytest.raises(ValueError, match="cannot be healed"):
        methods.healing(cycle)
    with pytest.raises(ggt.NoCertificate, match="fixed point"):
        ggt.certify(methods.DOG(net, 0.05), CLASS, link_failure=0.1)
    for call in (
        lambda net: ggt.certify(ggt.variant("d-gt", net, 0.01), CLASS, link_failure=0.1),
        lambda net: ggt.tune("full", net, CLASS, link_failure=0.1),
        lambda net: ggt.design(net, CLASS, link_failure=0.1),
    ):
        with pytest.raises(ValueError, match="limited to 100 nodes"):
            call(ggt.read_network("ring:3000"))


def test_a_saved_certificate_proves_only_its_own_claim(tmp_path, capsys):
    method = methods.healing(small("d-nids", 1.2))
    certificate = ggt.certify(method, helpers.unequal(4), link_failure=0.2)
    loaded = load_certificate(path := save_certificate(certificate, tmp_path / "c.json"))
    assert (loaded.link_failure, loaded.method.healed, loaded.verify()) == (0.2, True, True)
    assert MEANING in repr(loaded)
    assert main(["verify", str(path)]) == 0
    assert MEANING in capsys.readouterr().out
    perfect = ggt.certify(method, helpers.unequal(4))
    for false in (
        replace(loaded, link_failure=0.3),
        replace(loaded, rho=loaded.rho - 1e-3),
        replace(perfect, link_failure=0.2),
    ):
        assert not false.verify()


def test_the_commands_say_what_the_rate_means(capsys):
    given = ["--network", "path:3", "--mu", "1", "--L", "10", "--link-failure", "0.2", "--method", "d-nids"]
    for command in (["certify", *given, "--eta", "0.05"], ["tune", *given]):
        for flags in ([], ["--json"]):
            assert main(command + flags) == 0
            assert MEANING in (out := capsys.readouterr().out)
        assert json.loads(out)["link_failure"] == 0.2
    assert main(["tune", *given, "--objective", "regret"]) == main(["tune", *given, "--link-failure", "1"]) == 2


def test_a_step_that_leans_on_the_loss_gets_a_notice(capsys):
    for name, leans in (("d-ge", True), ("d-nids", False)):
        assert main(["tune", "--network", "ring:4", "--mu=1", "--L=10", "--link-failure=0.3", "--method", name]) == 0
        assert ("no certificate on perfect links" in capsys.readouterr().err) == leans


def test_tuning_for_the_loss(monkeypatch):
    monkeypatch.setattr(full, "trials", lambda size: 150)
    net = ggt.read_network("star:6")
    tuned = {name: ggt.tune(name, net, CLASS, link_failure=0.3) for name in (*ggt.VARIANTS, "full")}
    assert ggt.certify(tuned["full"].method, CLASS).rho < (1 + tuned["full"].value) / 2 + 1e-3  # on perfect links
    assert tuned.pop("full").value < min(best.value for best in tuned.values()) - 0.02
    assert tuned["oggt"].value <= min(tuned[name].value for name in ("d-ge", "d-gt", "d-atc-gt")) + 1e-5
    for share in (0.9, 0.98, 1.02):
        other = ggt.variant("d-nids", net, share * tuned["d-nids"].eta)
        assert ggt.certify(other, CLASS, link_failure=0.3).rho >= tuned["d-nids"].value - 1e-5


def test_design_takes_the_failure_rate(monkeypatch):
    monkeypatch.setattr(full, "trials", lambda size: 30)
    problem = helpers.least_squares(4, 2, 60)
    for curvature, rehearsal in ((problem.between(1.2), problem), (CLASS, None)):
        certificate = ggt.design(SMALL, curvature, rehearsal, 0.2, progress=False).certificate
        assert (certificate.link_failure, certificate.verify()) == (0.2, True)
