"""Methods on networks that change or point one way, against plain loops."""

import helpers
import numpy as np
import pytest
from helpers.schedules import exponential, matchings, plain_loop, ring_with_chord, shuffled

import ggtlib as ggt
from ggtlib import methods
from ggtlib.analysis import least_condition, worst_case

STEPS = {"d-nids": 0.1, "d-extra": 0.1, "d-atc-gt": 0.1, "d-ge": 0.05, "full": (0.1, 0.9, 0.4, 0.1, 0.8, 0.3)}
CURVATURE = ggt.Curvature(1, 10)


def sequence(network, steps):
    return [network.graphs[network.graph_at(k)].toarray() for k in range(1, steps + 1)]


@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize(
    ("graphs", "order"), [(exponential(), "cycle"), (exponential(), "any"), (matchings(70), "any")]
)
def test_step_k_uses_graph_k(name, graphs, order):
    network = ggt.Network.changing(graphs, order)
    problem = helpers.least_squares(network.n, steps=12)
    x0 = np.random.default_rng(0).normal(size=(network.n, 3))
    run = ggt.simulate(ggt.variant(name, network, STEPS[name]), problem, x0=x0)
    assert np.allclose(run.x, plain_loop(name, sequence(network, 12), STEPS[name], problem, x0), atol=1e-12)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda method: method,
        lambda method: methods.filtered(method, 0.4, 0.7),
        lambda method: methods.preconditioned(method, np.diag([1, 0.5, 0.8]) + 0.1),
        lambda method: methods.filtered(methods.predicted(method, [0.3], rate=0.7), 0.4, 0.7),
    ],
)
@pytest.mark.parametrize(
    "build",
    [
        lambda network: ggt.variant("full", network, STEPS["full"]),
        lambda network: methods.svl(network, CURVATURE),
        lambda network: methods.GTAdam(network, 0.05),
        lambda network: methods.DDAG(network, 0.05),
    ],
)
def test_a_cycle_of_one_graph_is_that_graph(build, wrap):
    fixed = helpers.network()
    problem = helpers.least_squares()
    runs = [ggt.simulate(wrap(build(network)), problem) for network in (fixed, ggt.Network.changing([fixed]))]
    assert np.allclose(runs[0].x, runs[1].x, atol=1e-9)


def test_a_baseline_follows_the_graphs_in_every_run():
    network = ggt.Network.changing(exponential(), "any")
    problem = helpers.least_squares(8, steps=10)
    x = np.zeros((8, 3))
    for k, W in enumerate(sequence(network, 10)):
        x = W @ x - 0.1 * problem.gradient(k, x)
    for run in ggt.simulate_many([methods.DOG(network, 0.1)] * 2, problem):
        assert np.allclose(run.final, x)


def test_prediction_tracks_exactly_under_gossip():
    network = ggt.Network.changing(matchings(4))
    targets = np.sin(0.2 * np.arange(601)[:, None, None] + np.arange(4)[:, None])
    problem = ggt.LeastSquares(np.ones((4, 1, 1)), targets)
    method = methods.predicted(ggt.variant("d-atc-gt", network, 0.5), [0.2], rate=0.8)
    assert abs(ggt.simulate(method, problem).final - problem.optimum(600)).max() < 1e-9


def test_svl_is_its_published_recursion():
    network = ggt.Network.changing(shuffled(helpers.network().W, 3), "any")
    method = methods.svl(network, CURVATURE)
    alpha, beta = method.eta
    problem = helpers.least_squares(steps=15)
    p = np.zeros((5, 3))
    w = np.zeros((5, 3))
    for k, W in enumerate(sequence(network, 15), 1):
        v = network.mixing.scale * (p - W @ p)
        x = p - v
        p = p + beta * w - alpha * problem.gradient(k, x) - (1 + beta) * v
        w = w - v
    assert np.allclose(ggt.simulate(method, problem).final, x)


def test_push_pull_is_its_recursion_and_finds_the_optimum():
    hears = np.eye(6) + np.roll(np.eye(6), 1, axis=0)
    hears[3, 0] = 1
    R = hears / hears.sum(axis=1, keepdims=True)
    C = hears / hears.sum(axis=0)
    problem = helpers.least_squares(6, steps=600, fixed=True)
    run = ggt.simulate(ggt.variant("push-pull", ring_with_chord(), 0.05), problem)
    x = np.zeros((6, 3))
    s = -problem.gradient(0, x)
    for _ in range(5):
        new_x = R @ x + 0.05 * s
        s = C @ s + problem.gradient(0, x) - problem.gradient(0, new_x)
        x = new_x
    assert np.allclose(run.x[5], x)
    assert abs(run.final - problem.optimum(0)).max() < 1e-8


@pytest.mark.parametrize(
    "call",
    [
        lambda network: ggt.variant("d-nids", network, 0.1),
        lambda network: ggt.tune("oggt", network, CURVATURE),
        lambda network: methods.DOG(network, 0.1),
        lambda network: methods.dlm(network, 1.0, 1.0),
        lambda network: methods.svl(network, CURVATURE),
    ],
)
def test_a_method_that_needs_two_way_links_names_the_one_that_does_not(call):
    with pytest.raises(ValueError, match=r"needs two-way links.*push-pull"):
        call(ring_with_chord())


@pytest.mark.parametrize(
    "call",
    [
        methods.healing,
        lambda method: ggt.simulate(method, helpers.least_squares(6), links=ggt.Links(0.1)),
        lambda method: ggt.certify(method, CURVATURE, link_failure=0.1),
        lambda method: ggt.tune(method.name, method.network, CURVATURE, link_failure=0.1),
        lambda method: ggt.design(method.network, CURVATURE, link_failure=0.1),
    ],
)
@pytest.mark.parametrize("changes", [False, True])
def test_lost_messages_go_with_neither(call, changes):
    network = ggt.Network.changing(matchings()) if changes else ring_with_chord()
    with pytest.raises(ValueError, match="needs a fixed network with two-way links"):
        call(ggt.variant("push-pull", network, 0.01))


@pytest.mark.parametrize(
    "call",
    [
        lambda method: ggt.certify_regret(method, CURVATURE),
        lambda method: ggt.certify(method, CURVATURE, per_node=True),
        lambda method: least_condition(method, CURVATURE, 0.99),
        lambda method: worst_case(method, CURVATURE),
        lambda method: ggt.tune("d-nids", method.network, CURVATURE, "regret"),
        lambda method: ggt.variant("d-pgpda", method.network, 0.1),
        lambda method: methods.DOMD(method.network, 0.1),
        lambda method: methods.dlm(method.network, 1.0, 1.0),
        lambda method: ggt.bounds.theorem_2(
            ggt.simulate(method, helpers.least_squares(6)), ggt.certify(method, CURVATURE)
        ),
    ],
)
def test_nothing_falls_back_on_the_mean_graph(call):
    with pytest.raises(ValueError, match=r"fixed network|changing network"):
        call(ggt.variant("d-nids", ggt.Network.changing(matchings()), 0.05))
