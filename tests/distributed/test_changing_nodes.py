"""Separate nodes on a directed network, and on a cycle of graphs."""

import helpers
import numpy as np
import pytest
from helpers.schedules import exponential, matchings, ring_with_chord

import ggtlib as ggt
from ggtlib import methods
from ggtlib.distributed import Node, traffic

K = np.diag([1, 0.5, 0.8]) + 0.1
WRAPPERS = [
    lambda method: method,
    lambda method: methods.predicted(methods.preconditioned(methods.filtered(method, 0.4, 0.7), K), [0.3], rate=0.8),
]


def run_nodes(method, problem):
    """The last actions, and for each call of `observe` the links that were used in each of its rounds."""
    nodes = [Node(method, i, np.full(3, i)) for i in range(problem.n)]
    used = []
    for k in range(problem.steps):
        gradients = problem.gradient(k, np.array([node.action for node in nodes]))
        for node, gradient in zip(nodes, gradients, strict=True):
            node.observe(gradient)
        used.append([])
        while nodes[0].waiting:
            sent = [node.send() for node in nodes]
            used[-1].append({(i, j) for j, packets in enumerate(sent) for i in packets})
            for node in nodes:
                node.receive({j: sent[j][node.label] for j in node.neighbours})
    return np.array([node.action for node in nodes]), used


def links_of(W):
    return {(i, j) for i, j in zip(*np.nonzero(W), strict=True) if i != j}


def simulated(method, problem):
    return ggt.simulate(method, problem, x0=np.outer(np.arange(problem.n), np.ones(3))).final


@pytest.mark.parametrize("wrap", WRAPPERS)
def test_push_pull_sends_only_along_the_arrows(wrap):
    network = ring_with_chord()
    method = wrap(ggt.variant("push-pull", network, 0.05))
    problem = helpers.least_squares(6, steps=8)
    actions, used = run_nodes(method, problem)
    assert np.allclose(actions, simulated(method, problem))
    assert all(links == links_of(network.W) for rounds in used for links in rounds)
    assert traffic(method, d=3).floats == 7 * 2 * 3


@pytest.mark.parametrize("wrap", WRAPPERS)
@pytest.mark.parametrize("name", ["d-extra", "d-nids", "d-ge", "d-atc-gt"])
def test_nodes_follow_a_cycle(name, wrap):
    graphs = [*exponential(4), np.eye(4), matchings(4)[0]]
    method = wrap(ggt.variant(name, ggt.Network.changing(graphs), 0.1))
    problem = helpers.least_squares(4, steps=10)
    actions, _ = run_nodes(method, problem)
    assert np.allclose(actions, simulated(method, problem))


def test_each_round_uses_the_graph_of_its_own_step():
    """After the gradient of step k, D-ATC-GT finishes step k, and then works out the action of step k + 1."""
    graphs = exponential()
    method = ggt.variant("d-atc-gt", ggt.Network.changing(graphs), 0.1)
    _, used = run_nodes(method, helpers.least_squares(8, steps=6))
    for k in range(1, 6):
        assert used[k] == [links_of(graphs[(k - 1) % 3]), links_of(graphs[k % 3])]


def test_gossip_sends_half_of_what_the_ring_does():
    ring = traffic(ggt.variant("d-nids", ggt.read_network("ring:6"), 0.1), d=3)
    gossip = traffic(ggt.variant("d-nids", ggt.Network.changing(matchings()), 0.1), d=3)
    assert gossip.floats == ring.floats / 2


@pytest.mark.parametrize("changes", [False, True])
def test_a_missing_packet_is_refused(changes):
    network = ggt.Network.changing(matchings()) if changes else ring_with_chord()
    node = Node(ggt.variant("push-pull", network, 0.05), 3, [0.0])
    node.observe([1.0])
    with pytest.raises(ValueError, match="needs one message from each"):
        node.receive({})


def test_a_node_cannot_follow_an_unknown_order():
    with pytest.raises(ValueError, match='order="cycle"'):
        Node(ggt.variant("d-nids", ggt.Network.changing(matchings(), "any"), 0.1), 0, [0.0])
