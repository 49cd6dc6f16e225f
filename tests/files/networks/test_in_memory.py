"""Lists of edges, arrays and DataFrames."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers.network_files import GRAPH, PAIRS, A, W, connected_graph, edges_in, edges_of

import ggtlib as ggt


def read(source, **options):
    notices = []
    return ggt.read_network(source, notify=notices.append, **options), "\n".join(notices)


def frame(graph, *titles):
    return pd.DataFrame(list(graph.edges), columns=list(titles) or None)


FORMS = {
    "tuples": lambda g: list(g.edges),
    "set": lambda g: set(map(frozenset, g.edges)),
    "generator": lambda g: (edge for edge in g.edges),
    "view": lambda g: g.edges,
    "view with data": lambda g: g.edges(data=True),
    "view with keys": lambda g: nx.MultiGraph([*g.edges, *g.edges]).edges,
    "mapping": lambda g: dict.fromkeys(g.edges, 2.5),
    "array": lambda g: np.array(g.edges),
    "weighted": lambda g: [(a, b, 0.7) for a, b in g.edges],
    "networkx's frame": nx.to_pandas_edgelist,
    "untitled": frame,
    "other titles": lambda g: frame(g, "u", "v").assign(km=0, edges="x").reset_index(),
    "ends last": lambda g: frame(g, "To", "From").assign(weight=2.0, year=1999).iloc[:, ::-1],
    "categories": lambda g: frame(g, "a", "b").astype("category"),
    "nullable": lambda g: frame(g, "a", "b").astype({"a": "Int64", "b": float}),
}


@pytest.mark.parametrize("form", FORMS)
def test_edges_in_any_form(form):
    for seed in range(8):
        graph = connected_graph(seed)
        network, _ = read(FORMS[form](graph))
        assert repr(network.labels) == repr(tuple(graph))  # plain integers, in order
        assert edges_of(network) == edges_in(graph)


@pytest.mark.parametrize("labels", [list("abcde"), list("12345"), [(0, k) for k in range(5)], [1, 2.5, "a", "b", "c"]])
def test_labels_keep_their_types(labels):
    graph = nx.relabel_nodes(GRAPH, dict(enumerate(labels)))
    for source in (list(graph.edges), frame(graph, "source", "target")):
        network, _ = read(source)
        assert network.labels == tuple(labels)
        np.testing.assert_allclose(network.W, W)


def test_a_weight_of_zero_is_no_link():
    rows = [*((a, b, 2) for a, b in PAIRS), (0, 2, 0)]
    for source in (rows, np.array(rows, float), pd.DataFrame(rows, columns=["u", "v", "weight"])):
        network, said = read(source)
        np.testing.assert_allclose(network.W, W)
        assert "weight of 0" in said


@pytest.mark.parametrize(
    ("source", "degrees", "notice"),
    [
        ([(0, 1)], [1, 1], ""),
        ([(0, 1), (1, 0)], [1, 1], ""),
        ([(0, 1), (1, 2)], [1, 2, 1], "read as 2 edges"),
        ([(0, 1), (2, 0)], [1, 1], "read as a 2 x 2 matrix; format='edges'"),
        ([(0, 1, 0.5), (1, 2, 0.5), (2, 3, 2)], [1, 2, 2, 1], "read as 3 edges"),
        ([(0, 1, 1), (1, 2, 1), (2, 0, 1)], [2, 2, 2], "read as 3 edges"),
        ([(0, 1, 0), (1, 0, 1), (0, 1, 0)], [1, 2, 1], ""),
        ([(0, 1, 2), (1, 0, 3), (2, 3, 0)], [2, 2, 2], "read as a 3 x 3 matrix"),
        (pd.DataFrame({"source": [0, 2], "target": [1, 0]}), [2, 1, 1], ""),
        (pd.DataFrame({"weight": [0.5, 0.2, 0.1], "u": [1, 2, 3], "v": [2, 3, 4]}), [1, 2, 2, 1], "'u' and 'v'"),
        (np.array([("a", "b", 1.5), ("b", "c", 0), ("a", "c", 2)]), [2, 1, 1], "weight of 0"),
        (pd.DataFrame({"u": [0, 1], "v": [1, 2]}), [1, 2, 1], "read as 2 edges"),
    ],
)
def test_square_edges(source, degrees, notice):
    network, said = read(source)
    assert network.degrees.tolist() == degrees
    assert notice in said if notice else not said


@pytest.mark.parametrize("source", [np.array([[0, 1], [1, 2]]), [[0, 1], [1, 2]], np.array([[0, 1, 2], [1, 2, 3]])])
def test_an_array_in_doubt_is_refused(source):
    with pytest.raises(ValueError, match="format='edges'"):
        read(source)
    assert read(source, format="edges")[0].degrees.tolist() == [1, 2, 1]


def test_a_square_frame_stays_a_matrix():
    names = list("edcba")
    labelled = pd.DataFrame(W, names, names)
    for source in (labelled, labelled[::-1], labelled.reset_index(), labelled.reset_index(drop=True)):
        network, said = read(source)
        np.testing.assert_array_equal(network.W, W)
        assert (network.labels, network.aliases, said) == (
            (0, 1, 2, 3, 4),
            {name: i for i, name in enumerate(names)},
            "",
        )
    assert read(pd.DataFrame(A))[0].labels == (0, 1, 2, 3, 4)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([], "empty"),
        (["ab", "bc"], "two ends each"),
        ([("a", "b"), ("c",)], "two ends each"),
        ([("a", "b", "c"), ("b", "c", "d")], "perhaps a weight"),
        ([("a", "b"), ("b", None)], "position 1 lacks an end"),
        (pd.DataFrame({"source": [1, 2], "target": pd.array([2, None])}), "position 1 lacks an end"),
        ([(1, "2"), (2, "3"), (3, "1")], "differ only in type"),
        ([([1], "a")], "cannot name a node"),
        ({"a": ["b"]}, "networkx.Graph"),
        ({(0, 0): [(0, 1)], (0, 1): [(0, 0)]}, "perhaps a weight"),
        (pd.DataFrame({"a": ["x"]}), "two columns"),
        (pd.DataFrame(columns=["source", "target"]), "no edges"),
        (A[:, :3], "must be square"),
        (W[:, :2], "must be square"),
        (pd.DataFrame(A[:4], columns=list("abcde")), "must be square"),
        (pd.DataFrame(A, index=list("abcde")).reset_index(), "first column does not repeat"),
        (np.array(PAIRS).T, "must be square"),
        ([[0, 1, 0], [1, 0], [0, 1, 0]], "differ in length"),
        ([(0.5, 0.4), (0.4, 0.5)], "not doubly stochastic"),
        (np.array(3.0), "must be square"),
    ],
)
def test_refused_with_the_cause(source, cause):
    with pytest.raises(ValueError, match=cause):
        read(source)
