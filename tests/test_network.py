import pickle

import networkx as nx
import numpy as np
import pytest

import ggtlib as ggt


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("weights", "offset"), [("authors", 0), ("metropolis", 1)])
def test_random_networks_are_connected_and_carry_their_weights(seed, weights, offset):
    net = ggt.Network.random(9, 0.3, seed, weights)
    links = net.W - np.diag(np.diag(net.W))
    graph = nx.from_numpy_array(links)
    assert nx.is_connected(graph)
    for i, j in graph.edges:
        assert links[i, j] == links[j, i] == pytest.approx(1 / (offset + max(graph.degree[i], graph.degree[j])))
    np.testing.assert_allclose(net.W.sum(axis=0), 1)
    np.testing.assert_array_equal(net.W, ggt.Network.random(9, 0.3, seed, weights).W)


def test_edges_appear_with_probability_p():
    assert ggt.Network.random(200, 0.3).degrees.mean() / 199 == pytest.approx(0.3, abs=0.015)


def test_only_the_authors_weights_oscillate_on_an_even_ring():
    assert ggt.Network.from_graph(nx.cycle_graph(6), "authors").spectrum[0][0] == pytest.approx(-1)
    assert ggt.Network.from_graph(nx.cycle_graph(6)).spectrum[0][0] == pytest.approx(-1 / 3)


@pytest.mark.parametrize(
    ("W", "cause"),
    [
        (np.eye(3), "not connected"),
        ([[0.5, 0.5, 0], [0, 0.5, 0.5], [0.5, 0, 0.5]], "not symmetric"),
        ([[0.5, 0.4], [0.4, 0.5]], "not doubly stochastic"),
        ([[1.5, -0.5], [-0.5, 1.5]], "negative"),
        ([[np.nan, 1], [1, 0]], "NaN"),
        (np.ones((2, 3)), "square"),
        ([[1], [1, 0]], "regular shape"),
    ],
)
def test_a_bad_matrix_is_named(W, cause):
    with pytest.raises(ValueError, match=cause):
        ggt.Network(W)


def test_each_arc_knows_its_reverse():
    for n in (9, 80):  # dense and sparse
        network = ggt.Network.random(n, 0.3)
        listener, speaker, reverse = network.arcs
        assert len(listener) == network.degrees.sum()
        np.testing.assert_array_equal(listener[reverse], speaker)
        np.testing.assert_array_equal(speaker[reverse], listener)


def test_aliases_are_copied_read_only_and_survive_pickling():
    given = {"hall": "n0"}
    network = ggt.Network(np.full((2, 2), 0.5), ["n0", "n1"], aliases=given)
    given["attic"] = "n1"
    assert pickle.loads(pickle.dumps(network)).aliases == {"hall": "n0"}
    with pytest.raises(TypeError):
        network.aliases["attic"] = "n1"
    assert ggt.Network([[1]]).aliases == {}


@pytest.mark.parametrize(
    ("aliases", "cause"), [({"hall": 2}, "no label"), ({0: 1}, "label of another node"), (["hall"], "mapping")]
)
def test_a_bad_alias_is_named(aliases, cause):
    with pytest.raises(ValueError, match=cause):
        ggt.Network(np.full((2, 2), 0.5), aliases=aliases)
