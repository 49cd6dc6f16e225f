"""Rates on networks that change or point one way: against reference values, cvxpy, and an adversary."""

import itertools
from dataclasses import replace

import helpers
import networkx as nx
import numpy as np
import pytest
from helpers.changing_lmi import any_order_holds, cycle_holds
from helpers.schedules import compact, exponential, matchings, ring_with_chord, shuffled, with_sigma
from scipy.linalg import null_space

import ggtlib as ggt
from ggtlib import methods
from ggtlib.analysis.changing import lmi_of
from ggtlib.files import load_certificate, save_certificate
from ggtlib.methods.changing import PAIR, Changing

CURVATURE = ggt.Curvature(1, 10)
FULL = (0.05, 1.0, 0.4, 0.1, 0.7, 0.3)


def certified(name, graphs, eta, order="cycle", curvature=CURVATURE):
    return ggt.certify(ggt.variant(name, ggt.Network.changing(graphs, order), eta), curvature)


def dense_graphs():
    """The complete graph on five nodes, with a different edge missing in each."""
    graph = nx.complete_graph(5)
    graph.remove_edge(0, 1)
    return shuffled(ggt.Network.from_graph(graph).W, 3)


def test_push_pull_has_the_reference_rates():
    rates = [ggt.certify(ggt.variant("push-pull", ring_with_chord(), eta), CURVATURE).rho for eta in (0.01, 0.02)]
    assert rates == pytest.approx([0.98933, 0.97859], abs=1e-5)
    with pytest.raises(ggt.NoCertificate):
        ggt.certify(ggt.variant("push-pull", ring_with_chord(), 0.05), CURVATURE)


@pytest.mark.parametrize(
    ("graphs", "rates"), [(matchings(), (0.9753, 0.95, 0.9)), (exponential(), (0.9547, 0.95, 0.9))]
)
def test_a_cycle_has_the_reference_rates(graphs, rates):
    found = [certified(name, graphs, eta).rho for name, eta in [("d-extra", 0.05), ("d-nids", 0.05), ("d-atc-gt", 0.1)]]
    assert found == pytest.approx(rates, abs=2e-4)


@pytest.mark.parametrize(("sigma", "rate"), [(0.3, 0.8182), (0.5, 0.8347), (0.6, 0.8742), (0.7, 0.9101), (0.9, 0.9727)])
def test_svl_has_its_published_rates(sigma, rate):
    assert ggt.tune("svl", with_sigma(sigma), CURVATURE).certificate.rho == pytest.approx(rate, abs=2e-4)


@pytest.mark.parametrize(("kappa", "sigma"), list(itertools.product([1.5, 100, 1e6], [0, 0.99])))
def test_the_lmi_confirms_the_closed_form_of_svl_in_any_units(kappa, sigma):
    curvature = ggt.Curvature(1e-3, 1e-3 * kappa)
    method = methods.svl(with_sigma(sigma), curvature)
    assert 1 - ggt.certify(method, curvature).rho == pytest.approx(1e-3 * method.eta[0], rel=1e-3)


def test_a_cycle_of_one_graph_has_the_rate_of_that_graph():
    network = helpers.network()
    curvature = helpers.unequal(5)
    fixed = ggt.certify(ggt.variant("d-extra", network, 0.3), curvature)
    assert certified("d-extra", [network] * 2, 0.3, curvature=curvature).rho == pytest.approx(fixed.rho, abs=2e-6)


@pytest.mark.parametrize(("name", "eta"), [("d-extra", 0.4), ("d-atc-gt", 0.5)])
def test_a_cycle_agrees_with_cvxpy_for_unequal_nodes(name, eta):
    graphs = [*exponential(4), matchings(4)[0]]
    curvature = helpers.unequal(4)
    rho = certified(name, graphs, eta, curvature=curvature).rho
    assert cycle_holds(name, graphs, eta, curvature.mu, curvature.L, rho + 2e-4)
    assert not cycle_holds(name, graphs, eta, curvature.mu, curvature.L, rho - 2e-4)


@pytest.mark.parametrize(("name", "eta"), [("d-nids", 0.1), ("d-atc-gt", 0.12), ("d-ge", 0.04), ("full", FULL)])
def test_any_order_agrees_with_cvxpy(name, eta):
    certificate = certified(name, dense_graphs(), eta, "any")
    sigma, scale = certificate.method.network.mixing
    assert any_order_holds(name, eta, 1, 10, sigma, scale, certificate.rho + 2e-4)
    assert not any_order_holds(name, eta, 1, 10, sigma, scale, certificate.rho - 2e-4)


@pytest.mark.parametrize("order", ["cycle", "any"])
@pytest.mark.parametrize(("name", "eta"), [("d-nids", 0.1), ("d-atc-gt", 0.12), ("full", FULL)])
def test_no_adversary_makes_a_step_slower_than_its_rate(name, eta, order):
    """At each step it tries every graph that the order allows, with every node at mu or L, and takes the worst."""
    graphs = dense_graphs()
    graphs[1] = (graphs[1] + 0.2 * np.roll(np.eye(5), 1, axis=1)) / 1.2
    certificate = certified(name, graphs, eta, order)
    Ps = certificate.P if order == "cycle" else [certificate.P] * 3
    systems = [compact(name, W, eta) for W in graphs]
    hessians = np.array(list(itertools.product([1, 10], repeat=5)))
    basis = null_space(systems[0][-1])
    e = basis @ np.random.default_rng(0).normal(size=basis.shape[1])
    growths = []
    for k in range(90):
        allowed = [systems[k % 3]] if order == "cycle" else systems
        options = np.vstack([A @ e + (hessians * (C @ e)) @ B.T for A, B, C, _ in allowed])
        sizes = np.sqrt(np.einsum("ai,ij,aj->a", options, Ps[(k + 1) % 3], options))
        growths.append(sizes.max() / np.sqrt(e @ Ps[k % 3] @ e))
        e = basis @ basis.T @ options[sizes.argmax()] / sizes.max()
    assert certificate.rho - 0.05 < max(growths) <= certificate.rho


def test_a_method_that_is_certified_on_each_graph_can_diverge_when_they_alternate():
    graphs = shuffled(ggt.read_network("ring:10").W, 2)
    steps = ggt.tune("full", ggt.Network(graphs[0]), CURVATURE).eta
    assert ggt.certify(ggt.variant("full", ggt.Network(graphs[1]), steps), CURVATURE).rho < 0.87
    method = ggt.variant("full", ggt.Network.changing(graphs), steps)
    assert ggt.simulate(method, helpers.least_squares(10, steps=200)).diverged
    for order in ("cycle", "any"):
        with pytest.raises(ggt.NoCertificate):
            certified("full", graphs, steps, order)


def test_a_sigma_of_1_points_to_the_cycle():
    network = ggt.Network.changing(matchings(), "any")
    for call in (
        lambda: ggt.certify(ggt.variant("d-nids", network, 0.05), CURVATURE),
        lambda: ggt.tune("d-nids", network, CURVATURE),
        lambda: ggt.design(network, CURVATURE, progress=False),
        lambda: methods.svl(network, CURVATURE),
    ):
        with pytest.raises((ggt.NoCertificate, ValueError), match=r'sigma is 1 .*order="cycle"'):
            call()


@pytest.mark.parametrize("order", ["cycle", "any"])
def test_a_method_without_the_right_fixed_point_has_no_rate(order):
    """DOG contracts, but towards the wrong point."""
    last = {"g": {"gradient": 1}}
    advance = {"x": {"x": PAIR.W, "g": -0.05}, **last}
    template = methods.Linear(PAIR, advance, invariant={}, start=last, rest=last, _vetted=True)
    with pytest.raises(ggt.NoCertificate, match="wrong fixed point"):
        ggt.certify(Changing(template, ggt.Network.changing(dense_graphs(), order)), CURVATURE)


def test_a_cycle_past_its_limit_is_refused():
    with pytest.raises(ValueError, match="limited to"):
        ggt.tune("d-nids", ggt.Network.changing(["ring:400", "star:400"]), CURVATURE)


WRAPPED = {
    "plain": lambda method: method,
    "filtered": lambda method: methods.filtered(method, 0.3, 0.9),
    "preconditioned": lambda method: methods.preconditioned(method, [[1, 0.1], [0.1, 0.8]]),
    "predicted": lambda method: methods.predicted(method, degree=1, rate=0.97),
}


@pytest.mark.parametrize("order", ["cycle", "any"])
@pytest.mark.parametrize("wrapper", WRAPPED)
def test_a_saved_certificate_verifies_and_says_what_it_covers(wrapper, order, tmp_path):
    network = ggt.Network.changing(dense_graphs(), order, seed=3)
    method = WRAPPED[wrapper](ggt.variant("d-nids", network, 0.1))
    loaded = load_certificate(save_certificate(ggt.certify(method, CURVATURE), tmp_path / "rate.json"))
    assert loaded.verify()
    words = "this cycle of 3 graphs" if order == "cycle" else "every sequence of these 3 graphs"
    assert words in repr(loaded)
    assert words in loaded._repr_html_()
    problem = helpers.least_squares(d=2)
    assert np.array_equal(ggt.simulate(loaded.method, problem).x, ggt.simulate(method, problem).x)


@pytest.mark.parametrize("order", ["cycle", "any"])
def test_a_witness_proves_no_other_claim(order):
    graphs = dense_graphs()
    certificate = certified("d-extra", graphs, 0.04, order)
    assert certificate.verify()

    def on(graphs, order=order):
        return ggt.variant("d-extra", ggt.Network.changing(graphs, order), 0.04)

    for change in (
        {"rho": certificate.rho - 1e-4},
        {"curvature": ggt.Curvature(0.9, 10)},
        {"witness": np.roll(certificate.witness, 1, axis=0)},
        {"witness": certificate.witness[:1]},
        {"method": on([*graphs[:2], ggt.read_network("path:5").W])},
        {"method": on(graphs, "any" if order == "cycle" else "cycle")},
        {"link_failure": 0.1},
    ):
        assert not replace(certificate, **change).verify(), list(change)


def test_unequal_nodes_in_any_order_get_the_rate_of_their_envelope():
    curvature = helpers.unequal(5)
    certificate = certified("d-nids", dense_graphs(), 0.3, "any", curvature)
    envelope = ggt.Curvature(curvature.mu.min(), curvature.L.max())
    assert certificate.rho == certified("d-nids", dense_graphs(), 0.3, "any", envelope).rho
    assert "least mu" in certificate.meaning


def test_a_directed_certificate_is_saved_with_its_arrows(tmp_path):
    method = methods.filtered(ggt.variant("push-pull", ring_with_chord(), 0.01), 0.3, 0.9)
    loaded = load_certificate(save_certificate(ggt.certify(method, CURVATURE), tmp_path / "rate.json"))
    assert loaded.verify()
    assert np.array_equal(loaded.method.network.W, ring_with_chord().W)


def test_slow_gossip_is_feasible_at_every_rate_above_its_own():
    """The tuner first asks for a rate next to 1, where the margin is far below the rounding of the Riccati equation."""
    method = ggt.variant("d-nids", ggt.Network.changing(matchings(50)), 0.003)
    lmi = lmi_of(method, ggt.Curvature(1, 10))
    assert all(lmi.feasible(1 - 10.0**-digits) for digits in (3, 6, 9))
