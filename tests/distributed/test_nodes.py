"""Separate node objects against the single recursion."""

import gc
import tracemalloc

import helpers
import numpy as np
import pytest
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import methods
from ggtlib.distributed import Node, traffic
from ggtlib.topologies import named

NET, PROBLEM = helpers.network(6, seed=1), helpers.least_squares(n=6, steps=40)
W, I, ONE = NET.W, np.eye(6), np.ones(6)
X0 = np.random.default_rng(0).normal(size=(6, 3))


def blocks():
    H = [np.kron(M, np.eye(3)) for M in (W, 0.1 * W, 0 * I, W, W, 0 * ONE[None], ONE[None], ONE[None])]
    H[1] = np.kron(0.1 * W, [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.5]])
    return ggt.GGT(NET, *H)


LINKS = np.diag(NET.degrees) - NET.adjacency.toarray()
# (rounds, vectors per neighbour)
COST = {"d-extra": (1, 1), "d-nids": (1, 1), "d-pgpda": (1, 1), "d-ge": (1, 2), "d-gt": (1, 2), "doo-gt": (1, 2)}
CASES = [(helpers.method(name, NET, 0.1), COST.get(name, (2, 2))) for name in ggt.VARIANTS] + [
    (ggt.variant("oggt", NET, [0.2, 0, 0.1, 0.4]), (1, 2)),
    (methods.extra(NET, 0.1, (I + W) / 2 - 0.01 * LINKS), (1, 1)),
    (methods.dlm(NET, 1, 2), (1, 1)),
    (ggt.GGT(NET, W, W * np.linspace(0.05, 0.1, 6), 0 * I, W, I, 0 * ONE, ONE, ONE), (1, 2)),
    (blocks(), (2, 2)),
]


@pytest.mark.parametrize(("method", "cost"), CASES, ids=lambda case: getattr(case, "name", ""))
def test_nodes_give_the_same_actions_and_send_no_more_than_needed(method, cost):
    nodes = [Node(method, i, X0[i]) for i in range(6)]
    for k, expected in enumerate(ggt.simulate(method, PROBLEM, x0=X0).x):
        actions = np.array([node.action for node in nodes])
        np.testing.assert_allclose(actions, expected, atol=1e-12)
        sizes = np.array(step(nodes, PROBLEM.gradient(k, actions)))
    assert sizes.shape == (cost[0], NET.adjacency.nnz)
    assert set(sizes.sum(axis=0)) == {3 * cost[1]}
    counted = traffic(method, d=3)
    assert (counted.rounds, counted.floats_per_link, counted.floats) == (cost[0], 3 * cost[1], sizes.sum())


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_the_units_of_the_loss_do_not_matter(name, unit):
    nodes = [Node(helpers.method(name, NET, 0.1 / unit), i, X0[i]) for i in range(6)]
    for k in range(PROBLEM.steps):
        step(nodes, unit * PROBLEM.gradient(k, np.array([node.action for node in nodes])))
    expected = ggt.simulate(helpers.method(name, NET, 0.1), PROBLEM, x0=X0).final
    np.testing.assert_allclose([node.action for node in nodes], expected, atol=1e-11)


def held(work):
    gc.collect()
    tracemalloc.start()
    result = work()
    gc.collect()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return size, result


def test_memory_grows_with_neither_the_stream_nor_the_network():
    nodes = [Node(helpers.method("oggt", NET, 0.1), i, X0[i]) for i in range(6)]
    assert held(lambda: all(step(nodes, [node.action for node in nodes]) for _ in range(500)))[0] < 10_000
    assert held(lambda: Node(ggt.variant("d-gt", named("ring:5000"), 0.1), 7, X0[0]))[0] < 100_000


def test_the_protocol_is_enforced():
    node = Node(ggt.variant("d-gt", named("path:3"), 0.1), 0, [0.0, 0.0])
    with pytest.raises(ValueError, match="must first observe"):
        node.send()
    with pytest.raises(ValueError, match="mismatched shapes"):
        node.observe([1.0])
    node.observe([1.0, 2.0])
    with pytest.raises(ValueError, match="must first send"):
        _ = node.action
    with pytest.raises(ValueError, match="and no other"):
        node.receive({1: node.send()[1], 2: node.send()[1]})
