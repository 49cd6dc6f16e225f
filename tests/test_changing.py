"""Networks that change or point one way: what is accepted, and what is refused."""

import pickle

import networkx as nx
import numpy as np
import pytest
from helpers.schedules import exponential, matchings, ring_with_chord, shuffled

import ggtlib as ggt
from ggtlib.changing import ChangingNetwork


def test_a_directed_graph_gives_each_node_the_mean_of_what_it_hears():
    network = ring_with_chord()
    assert network.directed
    assert np.allclose(network.W[3], [1 / 3, 0, 1 / 3, 1 / 3, 0, 0])
    assert np.allclose(network.W[0], [1 / 2, 0, 0, 0, 0, 1 / 2])


def test_links_that_are_all_two_way_give_an_ordinary_network():
    network = ggt.Network.from_graph(nx.star_graph(3).to_directed(), directed=True)
    assert not network.directed
    assert np.array_equal(network.W, ggt.Network.from_graph(nx.star_graph(3)).W)


def test_the_default_refuses_one_way_links_and_names_both_ways_on():
    with pytest.raises(ValueError, match=r"to_undirected.*directed=True"):
        ggt.Network.from_graph(nx.cycle_graph(3, nx.DiGraph))


def test_the_parts_of_a_graph_that_is_not_strongly_connected_are_named():
    graph = nx.DiGraph(["ab", "bc", "ca", "cd", "de", "ed"])
    with pytest.raises(ValueError, match=r"not strongly connected.*\{'a', 'b', 'c'\}, \{'d', 'e'\}"):
        ggt.Network.from_graph(graph, directed=True)


def test_only_the_union_must_be_connected():
    assert ggt.Network.changing(matchings()).n == 6
    with pytest.raises(ValueError, match=r"union.*not connected"):
        ggt.Network.changing([matchings()[0], np.eye(6)])


@pytest.mark.parametrize(
    ("graphs", "order", "cause"),
    [
        ([], "cycle", "at least one"),
        (matchings(), "random", "order"),
        ([np.eye(2), np.eye(3)], "cycle", "differ"),
        ([np.eye(2), [[0.5, 0.5], [0.2, 0.8]]], "cycle", "graph 2 is not doubly stochastic: its column"),
        ([[[1.5, -0.5], [-0.5, 1.5]]], "any", "negative"),
    ],
)
def test_a_bad_schedule_is_refused(graphs, order, cause):
    with pytest.raises(ValueError, match=cause):
        ChangingNetwork(graphs, None, order)


def test_small_errors_in_unsymmetric_weights_are_repaired():
    rng = np.random.default_rng(0)
    rough = [W * (1 + 1e-9 * rng.normal(size=W.shape)) for W in exponential()]
    network = ggt.Network.changing(rough)
    for W, given in zip(network.graphs, rough, strict=True):
        assert abs(W.sum(axis=0) - 1).max() < 1e-14
        assert abs(W.sum(axis=1) - 1).max() < 1e-14
        assert abs(W - given).max() < 1e-8
    assert ggt.certify(ggt.variant("d-nids", network, 0.05), ggt.Curvature(1, 10)).verify()


def test_a_changing_network_has_no_W():
    with pytest.raises(ValueError, match="no single W"):
        _ = ggt.Network.changing(matchings()).W


def test_any_order_is_drawn_from_the_seed_and_survives_a_pickle():
    def sequence(network):
        return [network.graph_at(k) for k in range(1, 3000)]

    first, other = (ggt.Network.changing(exponential(), "any", seed=seed) for seed in (0, 1))
    assert sequence(first) == sequence(pickle.loads(pickle.dumps(first)))
    assert sequence(first) != sequence(other)
    assert np.bincount(sequence(first)) == pytest.approx([1000] * 3, abs=100)


@pytest.mark.parametrize("one_way", [False, True])
def test_sigma_is_the_least_over_all_scales(one_way):
    W = exponential(4)[0] if one_way else ggt.read_network("path:4").W
    graphs = [*shuffled(W, 2), (np.eye(4) + W) / 2]
    on_grid = min(
        max(np.linalg.norm(np.eye(4) - 1 / 4 - scale * (np.eye(4) - W), 2) for W in graphs)
        for scale in np.linspace(0, 3, 601)
    )
    assert on_grid - 2e-3 < ggt.Network.changing(graphs, "any").mixing.sigma <= on_grid + 1e-9
