"""Runs over links that lose messages, in one process and at separate nodes, with and without healing."""

import os
import pickle
import subprocess
import sys
import warnings

import helpers
import numpy as np
import pytest
from helpers import patterns
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import methods
from ggtlib.distributed import Node, traffic
from ggtlib.methods.links import Failures

NET, PROBLEM, FIXED = helpers.network(), helpers.least_squares(), helpers.least_squares(steps=2500, fixed=True)
N, K = NET.n, np.eye(3) + 0.2
FULL = ggt.variant("full", NET, (0.08, 0.9, 0.4, 0.3, 1.1, 0.5))
VARIANTS = [*(helpers.method(name, NET, 0.06) for name in ggt.VARIANTS), FULL]
WRAPPED = [methods.preconditioned(methods.filtered(FULL, 0.4, 0.6), K), methods.dlm(NET, 1, 8)]
ONE_PACKET = [ggt.variant("oggt", NET, (0.06, 0, 0.5, 0.5)), ggt.variant("full", NET, (0.08, 1, 0.5, 0.5, 1, 0))]
LINEAR = [*VARIANTS, *WRAPPED, *ONE_PACKET]
BASELINES = [kind(NET, 0.05) for kind in (methods.DOG, methods.DDAG, methods.GTAdam, methods.DMD, methods.DOMD)]
BASELINES.append(methods.preconditioned(BASELINES[2], K))


def each(group):
    return pytest.mark.parametrize("method", group, ids=lambda method: method.name)


@pytest.fixture
def masks(monkeypatch):
    """Who heard whom, for each packet that a simulation sends, in order."""
    record, draw = [], Failures.draw

    def watched(self):
        listeners, speakers, _ = self.network.arcs
        lost = draw(self)
        record.append(np.eye(N, dtype=bool))
        record[-1][listeners, speakers] = ~lost
        return lost

    monkeypatch.setattr(Failures, "draw", watched)
    return record


def quietly(method, problem, links):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ggt.simulate(method, problem, links=links)


@each([*VARIANTS, *ONE_PACKET])
@pytest.mark.parametrize("one_way", [False, True])
def test_a_step_is_table_2_on_the_graph_that_is_left(method, one_way, masks):
    x0 = np.random.default_rng(0).normal(size=(N, 3))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run = ggt.simulate(method, PROBLEM, x0=x0, links=ggt.Links(0.3, one_way))
    assert all(np.array_equal(mask, mask.T) for mask in masks) != one_way
    assert np.mean([mask[NET.adjacency.nonzero()] for mask in masks]) == pytest.approx(0.7, abs=0.1)

    whole, shared = patterns.left(method, np.ones((N, N), bool)), patterns.sharing(method)

    def after_packet(*which):
        """The matrices that the next packet leaves, if one of these needs it."""
        talks = any(np.any(whole[i] - np.diag(whole[i].diagonal())) for i in which)
        return patterns.left(method, masks.pop(0)) if talks else whole

    latest = after_packet(0, 5, 6) if shared == "track, move" else after_packet(5, 6)
    *_, Sx, Sg = latest
    x, g = x0, PROBLEM.gradient(0, x0)
    s = Sx @ x + Sg @ g
    for k in range(1, PROBLEM.steps + 1):
        if shared != "track, move":
            latest = after_packet(0, 1)
        H1, H2, *_ = latest
        if shared != "move, track":
            latest = after_packet(2, 3, 4)
        _, _, H3, H4, H5, *_ = latest
        new = H1 @ x + H2 @ s
        x, s, g = new, H3 @ x + H4 @ s + H5 @ (g - PROBLEM.gradient(k, new)), PROBLEM.gradient(k, new)
        np.testing.assert_allclose(run.x[k], x, atol=1e-11)


@pytest.mark.filterwarnings("ignore")
def test_one_way_loss_gives_the_iterates_and_the_bias_of_tvopt(masks):
    solvers = pytest.importorskip("tvopt.distributed_solvers")
    from tvopt import costs, networks

    class Replayed(networks.LossyNetwork):
        """tvopt counts a lost packet as zero. Here its weight stays at home, and our run says which are lost."""

        def consensus(self, x, weights=None):
            self.heard, self.own = masks.pop(0) if masks else None, x
            return super().consensus(x, weights)

        def send(self, sender, receiver, packet):
            if self.heard is None or self.heard[receiver, sender]:
                super().send(sender, receiver, packet)

        def receive(self, receiver, sender):
            return super().receive(receiver, sender, self.own[..., receiver])

    fixed, method = helpers.least_squares(steps=300, fixed=True), ggt.variant("d-atc-gt", NET, 0.1)
    local = [costs.Quadratic(C.T @ C, -(C.T @ v)[:, None]) for C, v in zip(fixed.C, fixed.v[0], strict=True)]

    def theirs(loss):
        network = Replayed(NET.adjacency.toarray(), loss, np.array(NET.W))
        return solvers.aug_dgm({"f": costs.SeparableCost(local), "network": network}, 0.1, num_iter=300)[:, 0].T

    run = ggt.simulate(method, fixed, links=ggt.Links(0.2, one_way=True))
    np.testing.assert_allclose(run.final, theirs(0), atol=1e-10)
    masks.clear()
    assert abs(run.final - fixed.optimum(1)).max() > 1e-3
    assert abs(theirs(0.2) - fixed.optimum(1)).max() > 1e-5  # with losses of its own


@each(LINEAR + BASELINES)
def test_no_loss_changes_nothing_and_a_seed_repeats_a_run(method):
    plain, healed = ggt.simulate(method, PROBLEM).x, methods.healing(method)
    assert np.array_equal(plain, ggt.simulate(method, PROBLEM, links=ggt.Links(0, one_way=True)).x)
    assert np.array_equal(plain, ggt.simulate(healed, PROBLEM).x)
    np.testing.assert_allclose(ggt.simulate(healed, PROBLEM, links=ggt.Links(1e-15, True)).x, plain, atol=1e-11)
    lossy, again = ggt.simulate_many([method, healed], PROBLEM, links=ggt.Links(0.2, seed=1))
    assert np.array_equal(lossy.x, again.x)
    assert abs(lossy.x - ggt.simulate(method, PROBLEM, links=ggt.Links(0.2, seed=2)).x).max() > 1e-4


@each(LINEAR)
def test_healing_cures_the_bias_that_is_warned_of(method):
    links = ggt.Links(0.3, one_way=True)
    with pytest.warns(UserWarning, match="will be biased"):
        assert abs(ggt.simulate(method, FIXED, links=links, regret=False).final - FIXED.optimum(1)).max() > 1e-4
    assert abs(ggt.simulate(methods.healing(method), FIXED, links=links).final - FIXED.optimum(1)).max() < 1e-9


@pytest.mark.parametrize("method", [FULL, methods.GTAdam(NET, 0.02, eps=1)], ids=["full", "gtadam"])
def test_healing_may_be_inside_or_outside_a_wrapper(method):
    orders = methods.healing(methods.preconditioned(method, K)), methods.preconditioned(methods.healing(method), K)
    outside, inside = (ggt.simulate(each, FIXED, links=ggt.Links(0.2, True)).final for each in orders)
    assert np.array_equal(outside, inside)
    assert abs(outside - FIXED.optimum(1)).max() < 1e-9


def test_a_large_sparse_network_heals_too():
    net, problem = ggt.read_network("random:100:0.1"), helpers.least_squares(100, 2, 1200, fixed=True)
    method = methods.healing(methods.preconditioned(ggt.variant("d-nids", net, 0.1), np.eye(2) + 0.1))
    assert net.is_sparse
    assert abs(ggt.simulate(method, problem, links=ggt.Links(0.3, True)).final - problem.optimum(1)).max() < 1e-9


def test_what_is_no_message_is_refused_with_the_reason():
    I, W = np.eye(N), NET.W
    other = W + 0.1 * np.outer(I[0] - I[2], I[0] - I[2])  # one edge is weaker
    uneven = ggt.GGT(NET, W, 0.05 * other, 0 * I, W, I, np.zeros(N), np.ones(N), np.ones(N))
    far = methods.alghunaim_yuan(NET, W @ W, I - W, I, 0.1, hops=2)
    for method, reason in ((uneven, "different proportions"), (far, "more than one hop")):
        for call in (methods.healing, lambda m: ggt.simulate(m, PROBLEM, links=ggt.Links(0.1))):
            with pytest.raises(ValueError, match=reason):
                call(method)
    node = Node(uneven, 0, np.zeros(3))
    node.observe(np.ones(3))
    with pytest.raises(ValueError, match="different proportions"):
        node.receive({})
    for bad in (-0.1, 1, np.nan, "some"):
        with pytest.raises(ValueError, match="failure"):
            ggt.Links(bad)
    with pytest.raises(ValueError, match="perfect links"):
        ggt.certify_regret(FULL, PROBLEM.curvature).bound(ggt.simulate(FULL, PROBLEM, links=ggt.Links(0.1)))


def converse(method, problem, heard):
    """Every action of separate nodes, and the floats in each round of the last step. `heard()` masks a round."""
    nodes, actions = [Node(method, i, np.zeros(problem.d)) for i in range(N)], []
    for k in range(problem.steps + 1):
        actions.append(np.array([node.action for node in nodes]))
        for node, gradient in zip(nodes, problem.gradient(k, actions[-1]), strict=True):
            node.observe(gradient)
        sizes = []
        while nodes[0].waiting:
            sent, mask = [node.send() for node in nodes], heard()
            sizes.append(sent[0][nodes[0].neighbours[0]].size)
            for i, node in enumerate(nodes):
                node.receive({j: sent[j][i] for j in node.neighbours if mask[i, j]})
    return np.array(actions), sizes, nodes


@each(LINEAR)
def test_nodes_send_what_traffic_counts_and_recover_from_missing_messages(method):
    healed, rng = methods.healing(method), np.random.default_rng(0)
    for each in (method, healed):
        actions, sizes, young = converse(each, PROBLEM, lambda: np.ones((N, N), bool))
        np.testing.assert_allclose(actions, ggt.simulate(method, PROBLEM).x, atol=1e-11)
        assert (len(sizes), sum(sizes)) == (traffic(each, 3).rounds, traffic(each, 3).floats_per_link)
    assert traffic(healed, 3).floats_per_link == traffic(method, 3).floats_per_link + 3
    if method.name in ("d-extra", "d-gt", "full"):
        fixed = helpers.least_squares(steps=700, fixed=True)
        actions, _, old = converse(healed, fixed, lambda: rng.random((N, N)) > 0.3)
        assert abs(actions[-1] - fixed.optimum(1)).max() < 1e-9
        held = [len(pickle.dumps(nodes[0])) for nodes in (young, old)]
        assert held[1] <= held[0] + 16


@each(LINEAR)
def test_nodes_drop_the_same_terms_as_a_simulation(method, masks):
    for each in (method, methods.healing(method)):
        run = quietly(each, PROBLEM, ggt.Links(0.3, one_way=True))
        np.testing.assert_allclose(converse(each, PROBLEM, lambda: masks.pop(0))[0], run.x, atol=1e-11)
        assert not masks


def test_one_message_may_enter_two_states_and_be_lost(masks):
    method = ggt.variant("full", NET, (0.08, 1, 0.5, 1, 0.5, 0))  # both messages are x + s/2
    run = ggt.simulate(method, PROBLEM, links=ggt.Links(0.3))
    actions, sizes, _ = converse(method, PROBLEM, lambda: masks.pop(0))
    assert sizes == [traffic(method, 3).floats_per_link] == [3]
    np.testing.assert_allclose(actions, run.x, atol=1e-11)
    unmerged = methods.healing(method)
    assert traffic(unmerged, 3).floats_per_link == 9
    masks.clear()
    ggt.simulate(method, PROBLEM, links=ggt.Links(0.3))
    np.testing.assert_allclose(converse(unmerged, PROBLEM, lambda: masks.pop(0))[0], run.x, atol=1e-11)


def test_a_node_goes_on_from_a_pickle():
    method = methods.healing(FULL)
    *_, nodes = converse(method, PROBLEM, lambda: np.ones((N, N), bool))
    copies = pickle.loads(pickle.dumps(nodes))
    for group in (nodes, copies):
        for _ in range(3):
            step(group, np.ones((N, 3)))
    assert np.array_equal([node.action for node in nodes], [node.action for node in copies])


@pytest.mark.parametrize("healing", [True, False])
def test_processes_that_exchange_datagrams(healing):
    command = [sys.executable, helpers.ROOT / "examples" / "udp_nodes.py", "--healing" if healing else "--no-healing"]
    environment = {**os.environ, "PYTHONPATH": str(helpers.ROOT)}
    error = float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout.split()[-1])
    assert error < 1e-9 if healing else error > 1e-4
