"""METIS graphs in each layout of the manual, and damaged ones."""

import networkx as nx
import pytest
from helpers.network_files import EDGES, connected_graph, edges_in, edges_of, metis

RING = "5 5\n2 5\n1 3\n2 4\n3 5\n1 4\n"


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize("fmt", ["", "0", "1", "001", "10", "011", "100", "101", "110", "111"])
def test_every_layout(read, name, fmt):
    for seed in range(6):
        graph = connected_graph(seed)
        lines = metis(graph, fmt, ncon=1 + seed % 3, gap=" \t"[seed % 2]).splitlines()
        lines.insert(seed, "% a comment, 1 2")
        network, said = read(name, "\n".join(lines))
        assert edges_of(network) == edges_in(graph)
        assert "METIS" in said


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize(
    "content",
    [RING.replace(" ", "\t"), RING.replace("\n", "\n% next\n"), RING.replace("\n", "\n\n"), "\n" + RING + "\n\n"],
)
def test_a_ring_is_no_edge_list(read, name, content):
    assert edges_of(read(name, content)[0]) == edges_in(nx.cycle_graph("12345"))


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize("fmt", ["", "11"])
@pytest.mark.parametrize("alone", [1, 3, 5])
def test_an_isolated_node_keeps_its_row(read, name, fmt, alone):
    graph = nx.cycle_graph([node for node in range(1, 6) if node != alone])
    graph.add_node(alone)
    with pytest.raises(ValueError, match="keeps 4 of the 5"):
        read(name, metis(graph, fmt))
    assert edges_of(read(name, metis(graph, fmt), largest_component=True)[0]) == edges_in(graph)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (RING.replace("5 5", "5 6"), "declares 5 nodes and 6 edges, but has 5 edges"),
        (RING[:-4], "not back"),
        (RING + "1 2\n", "6 rows follow"),
        (RING.replace("2 4", "2 9"), "row 4 has the neighbour '9'"),
        (RING.replace("2 4", "2 5"), "has 6 edges"),
        ("5 5\n1 4\n0 2\n1 3\n2 4\n0 3\n", "from 1 to 5"),
        ("3 2 1\n2 5\n1 5 3\n2 6\n", "row 3 must have a weight"),
        ("3 2 1\n2 5\n1 5 3 x\n2 6\n", "row 3 has a weight that is no number"),
        ("2 1 10 3\n1 1 1 2\n1 1\n", "row 3 must start with 3 numbers"),
        ("1000000000 1\n2\n1\n", "past the limit"),
    ],
)
def test_the_suffix_leaves_no_room_for_a_guess(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read("g.graph", content)


def test_a_damaged_ring_is_known_without_the_suffix(read):
    with pytest.raises(ValueError, match="METIS"):
        read("g.txt", metis(nx.cycle_graph(range(1, 10))).replace("9 9", "9 8"))


def test_it_is_never_an_adjacency_list(read):
    graph = connected_graph(0)
    assert edges_of(read("g.txt", metis(graph, "1"), format="adjlist")[0]) == edges_in(graph)


@pytest.mark.parametrize(
    "content",
    [EDGES, "5 6\n" + EDGES, "5 1\n" + EDGES.replace("5 1\n", ""), "source,target\n" + EDGES.replace(" ", ",")],
)
def test_what_cannot_be_metis_is_read_under_its_suffix(read, content):
    assert repr(read("g.graph", content)[0]) == "Network(n=5, edges=6)"
