"""The graphs of a changing network: each may be disconnected, and all are aligned by label."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers.network_files import put, saved
from scipy import sparse

import ggtlib as ggt
from ggtlib.files.networks.schedule import read_graphs

EYE = np.eye(4)
SHIFT = np.roll(EYE, 1, axis=0)  # node i + 1 hears node i
PAIR = np.array([[0.5, 0.5, 0, 0], [0.5, 0.5, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])  # nodes 0 and 1 average
BACKWARDS = nx.empty_graph([3, 2, 1, 0])
BACKWARDS.add_edge(0, 1)


def second(source, first="ring:4", **options):
    return read_graphs([first, source], **options).matrices[1].toarray()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (PAIR, PAIR),
        (sparse.csr_array(PAIR), PAIR),
        ((PAIR == 0.5) * (1 - EYE), PAIR),
        ([(0, 1), (2, 2), (3, 3)], PAIR),
        (BACKWARDS, PAIR),
        (nx.empty_graph(4), EYE),
        (np.zeros((4, 4)), EYE),
        (EYE, EYE),
        (0.75 * EYE + 0.25 * SHIFT, 0.75 * EYE + 0.25 * SHIFT),
        (nx.cycle_graph(4, nx.DiGraph), (EYE + SHIFT) / 2),
        (SHIFT.T, (EYE + SHIFT) / 2),
        (ggt.read_network("ring:4", directed=True), (EYE + SHIFT) / 2),
        ("complete:4", np.full((4, 4), 0.25)),
    ],
)
def test_any_source_may_be_a_graph(source, expected):
    said = []
    np.testing.assert_allclose(second(source, notify=said.append), expected)
    assert not said


def test_files(tmp_path):
    np.testing.assert_allclose(second(put(tmp_path, "g.txt", "1 0\n3 3\n2 2\n")), PAIR)
    cycle = saved(lambda file: nx.write_graphml(nx.cycle_graph(4, nx.DiGraph), file))
    np.testing.assert_allclose(second(put(tmp_path, "g.graphml", cycle)), (EYE + SHIFT) / 2)
    edges = put(tmp_path, "g.csv", "source,target\n0,1\n1,2\n2,3\n3,0\n")
    np.testing.assert_allclose(second(edges, directed=True), (EYE + SHIFT) / 2)
    with pytest.raises(ValueError, match=r"graph 2 of 2: .*only 2 have an edge.*from itself to itself"):
        second(put(tmp_path, "counted.txt", "4\n0 1\n"))


def test_titled_matrices_are_aligned_by_their_titles():
    frame = pd.DataFrame(PAIR, index=list("abcd"), columns=list("abcd"))
    graphs = read_graphs([frame, frame.iloc[::-1, ::-1], [("a", "b"), ("c", "c"), ("d", "d")], PAIR])
    assert graphs.aliases == {"a": 0, "b": 1, "c": 2, "d": 3}
    for W in graphs.matrices:
        np.testing.assert_allclose(W.toarray(), PAIR)
    with pytest.raises(ValueError, match="graph 2 of 2 lacks 'd', and graph 1 of 2 lacks 'e'"):
        read_graphs([frame, frame.rename(index={"d": "e"}, columns={"d": "e"})])


def test_a_rounded_matrix_is_balanced():
    exact = (EYE + SHIFT + EYE[[1, 0, 3, 2]]) / 3
    with pytest.warns(UserWarning, match="graph 2 of 2: .*repaired"):
        W = second(exact.round(4))
    np.testing.assert_allclose(W, exact, atol=2e-4)
    np.testing.assert_allclose([W.sum(axis=0), W.sum(axis=1)], 1, atol=1e-12)


CHORDED = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ([(0, 1), (1, 2)], "graph 2 of 2 lacks '3'; .*from itself to itself"),
        ("ring:5", "graph 1 of 2 lacks '4'"),
        (CHORDED, "graph 2 of 2: it has one-way links.*not doubly stochastic"),
        (ggt.read_network(CHORDED, directed=True), "graph 2 of 2: W is not doubly stochastic: the column of node"),
        (0.95 * PAIR, "graph 2 of 2: W is not doubly stochastic: the row of node"),
        (1.5 * EYE - 0.5 * SHIFT, "negative weight -0.5"),
        ("missing.csv", "graph 2 of 2: missing.csv: no such file"),
        (ggt.Network.changing(["ring:4"]), "graph 2 of 2: is a changing network itself"),
    ],
)
def test_a_refusal_says_which_graph(source, complaint):
    with pytest.raises(ValueError, match=complaint):
        second(source, notify=print)


@pytest.mark.parametrize(
    "sources",
    [
        "ring:4",
        PAIR,
        PAIR.tolist(),
        sparse.csr_array(PAIR),
        BACKWARDS,
        [(0, 1), (1, 2)],
        [("a", "b")],
        [],
        None,
        {"a": PAIR},
    ],
)
def test_one_graph_is_no_list_of_graphs(sources):
    with pytest.raises(ValueError, match="needs a list of graphs"):
        read_graphs(sources)


def test_a_stack_or_a_generator_is_one():
    assert len(read_graphs(np.stack([PAIR, EYE])).matrices) == len(read_graphs(W for W in (PAIR, EYE)).matrices) == 2


def test_a_changing_network_is_read_as_it_is():
    network = ggt.Network.changing([[(0, 1), (2, 3)], [(1, 2), (3, 0)]])
    assert ggt.read_network(network) is network
