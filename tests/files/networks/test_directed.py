"""One-way links from every reader: the arrows point as they were written, and nothing is guessed in silence."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers.network_files import (
    EDGES,
    MARKET,
    VERTICES,
    W,
    csv,
    gml,
    in_link_weights,
    put,
    rows,
    saved,
    strong_digraph,
)
from scipy import sparse
from scipy.io import mmwrite, savemat

import ggtlib as ggt

GRAPH = strong_digraph(0)
R = in_link_weights(GRAPH)


def arrows(graph, form="{} {}", first=0):
    return "".join(form.format(a + first, b + first) + "\n" for a, b in graph.edges)


def matrix(graph):
    return nx.to_numpy_array(graph)


def labelled(graph):
    return nx.to_pandas_adjacency(graph).rename(index="n{}".format, columns="n{}".format)


FILES = {
    "edges.txt": arrows,
    "edges.csv": lambda g: "source,target\n" + arrows(g, "{},{}"),
    "swapped.csv": lambda g: "to,km,from\n" + arrows(g, "{1},7,{0}"),
    "gephi.csv": lambda g: "Source,Target,Type\n" + arrows(g, "{},{},Directed"),
    "counted.txt": lambda g: f"{len(g)} {g.size()}\n" + arrows(g),
    "snap.txt": lambda g: "# Directed graph: g.txt\n# FromNodeId\tToNodeId\n" + arrows(g, "{}\t{}"),
    "out.konect": lambda g: "% asym unweighted\n" + arrows(g, first=1),
    "dimacs.gr": lambda g: f"p sp {len(g)} {g.size()}\n" + arrows(g, "a {} {} 1", first=1),
    "g.edgelist": lambda g: saved(lambda file: nx.write_edgelist(g, file)),
    "g.adjlist": lambda g: saved(lambda file: nx.write_adjlist(g, file)),
    "adjacency.csv": lambda g: csv(matrix(g)),
    "weighted.csv": lambda g: csv(2.5 * matrix(g)),
    "labelled.csv": lambda g: labelled(g).to_csv(),
    "mixing.csv": lambda g: saved(np.savetxt, in_link_weights(g), delimiter=","),
    "g.mtx": lambda g: saved(mmwrite, sparse.coo_array(matrix(g))),
    "g.npy": lambda g: saved(np.save, matrix(g)),
    "g.npz": lambda g: saved(sparse.save_npz, sparse.csr_array(matrix(g))),
    "g.mat": lambda g: saved(savemat, {"W": in_link_weights(g)}),
    "g.gml": lambda g: saved(lambda file: nx.write_gml(g, file)),
    "g.graphml": lambda g: saved(lambda file: nx.write_graphml(g, file)),
    "g.gexf": lambda g: saved(lambda file: nx.write_gexf(g, file)),
    "g.net": lambda g: saved(lambda file: nx.write_pajek(g, file)),
    "matrix.net": lambda g: f"*Vertices {len(g)}\n*Matrix\n" + csv(matrix(g)).replace(",", " "),
}
OBJECTS = {
    "graph": lambda g: g,
    "multigraph": nx.MultiDiGraph,
    "view of edges": lambda g: g.edges,
    "list": lambda g: list(g.edges),
    "array of edges": lambda g: np.array(g.edges),
    "frame of edges": lambda g: nx.to_pandas_edgelist(g)[["target", "source"]],
    "frame": labelled,
    "adjacency": matrix,
    "sparse": nx.to_scipy_sparse_array,
    "mixing": in_link_weights,
}


@pytest.mark.parametrize("name", FILES)
def test_files_keep_their_arrows(read, name):
    for graph in map(strong_digraph, range(6)):
        network, _ = read(name, FILES[name](graph), directed=True)
        assert network.directed
        np.testing.assert_allclose(network.W, in_link_weights(graph))


@pytest.mark.parametrize("kind", OBJECTS)
def test_objects_keep_their_arrows(kind):
    for graph in map(strong_digraph, range(6)):
        np.testing.assert_allclose(ggt.read_network(OBJECTS[kind](graph), directed=True).W, in_link_weights(graph))


@pytest.mark.parametrize("name", ["adjacency.csv", "mixing.csv", "g.mtx", "g.gml", "g.graphml", "g.gexf", "g.net"])
def test_a_refusal_names_both_ways_on_and_both_work(read, name):
    content = FILES[name](GRAPH)
    with pytest.raises(ValueError, match=r"\bdirected=True") as refusal:
        read(name, content)
    assert "undirected=True" in str(refusal.value)
    also = {"format": "adjacency"} if "format='adjacency' with" in str(refusal.value) else {}
    two_way, _ = read(name, content, undirected=True, **also)
    np.testing.assert_allclose(two_way.W, ggt.Network.from_graph(GRAPH.to_undirected()).W)


def test_a_refusal_says_if_the_arrows_would_not_do():
    with pytest.raises(
        ValueError, match=r"undirected=True.*directed=True keeps them one-way, for the method push-pull"
    ):
        ggt.read_network(GRAPH)
    with pytest.raises(ValueError, match=r"undirected=True.*directed=True.*which this graph lacks"):
        ggt.read_network(nx.path_graph(4, nx.DiGraph))


UNDIRECTED = {
    "g.gml": gml(),
    "g.net": VERTICES + "*Edges\n" + EDGES,
    "out.konect": "% sym unweighted\n" + EDGES,
    "snap.txt": "# Undirected graph: g.txt\n" + EDGES,
    "g.col": "p edge 5 6\n" + rows("e {} {}"),
    "gephi.csv": "Source,Target,Type\n" + rows("{},{},Undirected"),
}


@pytest.mark.parametrize("name", UNDIRECTED)
def test_a_file_that_declares_itself_undirected_stays_so(read, name):
    network, said = read(name, UNDIRECTED[name], directed=True)
    np.testing.assert_allclose(network.W, W)
    assert "stay two-way" in said


def test_links_that_all_go_both_ways_give_an_ordinary_network(read):
    both_ways = rows("{0} {1}\n{1} {0}")
    for network in (read("g.txt", both_ways, directed=True)[0], read("g.mtx", MARKET, directed=True)[0]):
        assert not network.directed
        np.testing.assert_allclose(network.W, W)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("mixed.net", "*Vertices 3\n*Arcs\n1 2\n2 3\n*Edges\n1 3\n"),
        ("mixed.csv", "Source,Target,Type\n1,2,Directed\n2,3,Directed\n1,3,Undirected\n"),
    ],
)
def test_arcs_beside_edges(read, name, content):
    assert read(name, content, directed=True)[0].adjacency.toarray().tolist() == [[0, 0, 1], [1, 0, 0], [1, 1, 0]]


def test_names():
    ring = ggt.read_network("ring:6", directed=True)
    np.testing.assert_allclose(ring.W, in_link_weights(nx.cycle_graph(6, nx.DiGraph)))
    assert [ggt.read_network(f"ring:{n}", directed=True).directed for n in (1, 2, 3)] == [False, False, True]
    with pytest.warns(UserWarning, match="only ring:N has a one-way form"):
        assert not ggt.read_network("grid:2x3", directed=True).directed
    with pytest.raises(ValueError, match="at most 2,000,000 edges"):
        ggt.read_network("ring:99999999", directed=True)


def test_titles_that_are_not_the_usual_ones_get_a_notice(read):
    assert (
        "from the column 'receiver' to 'sender'"
        in read("g.csv", "receiver,sender\n" + arrows(GRAPH, "{},{}"), directed=True)[1]
    )
    with pytest.warns(UserWarning, match="from the column 'talks' to 'hears'"):
        ggt.read_network(pd.DataFrame(list(GRAPH.edges), columns=["talks", "hears"]), directed=True)


def test_matrices_that_could_point_either_way(read):
    walk = matrix(GRAPH) / matrix(GRAPH).sum(axis=1, keepdims=True)
    network, said = read("walk.npy", saved(np.save, walk), directed=True)
    np.testing.assert_allclose(network.W, walk)
    assert "row i is what node i takes from others" in said

    laplacian = np.diag(matrix(GRAPH).sum(axis=1)) - matrix(GRAPH)
    with pytest.raises(ValueError, match=r"does not say which way.*format='adjacency'.*from its row to its column"):
        read("L.csv", csv(laplacian), directed=True)
    np.testing.assert_allclose(read("L.csv", csv(laplacian), directed=True, format="adjacency")[0].W, R)

    with pytest.raises(ValueError, match=r"not stochastic.*give its transpose"):
        ggt.read_network(R.T, directed=True)


def test_a_rounded_matrix_is_repaired_and_keeps_its_arrows(read):
    network, said = read("R.csv", csv(R.round(4)), directed=True)
    assert "repaired" in said
    np.testing.assert_allclose(network.W, R, atol=1e-4)
    np.testing.assert_array_equal(network.W > 0, R > 0)
    faint = [[0.49995, 0.5, 0.00005], [0.5, 0.25, 0.25], [0, 0.25, 0.75]]
    np.testing.assert_allclose(ggt.read_network(faint, directed=True).W, faint)


WITH_TAILS = nx.DiGraph([*GRAPH.edges, (20, 0), (1, 21)])


def test_a_graph_that_is_not_strongly_connected(read):
    with pytest.raises(ValueError, match=r"g.txt, row \d+: .*not strongly connected.*\{'2[01]'\}.*largest_component"):
        read("g.txt", arrows(WITH_TAILS), directed=True)
    network, said = read("g.txt", arrows(WITH_TAILS), directed=True, largest_component=True)
    np.testing.assert_allclose(network.W, R)
    assert "largest of 3 strongly connected components, and left out 2 nodes" in said


def test_the_largest_part_of_a_mixing_matrix_sums_to_one_again():
    ordered = nx.empty_graph(sorted(WITH_TAILS), nx.DiGraph)
    ordered.add_edges_from(WITH_TAILS.edges)
    said = []
    network = ggt.read_network(in_link_weights(ordered), directed=True, largest_component=True, notify=said.append)
    np.testing.assert_allclose(network.W, R)
    assert "scaled to sum to 1" in said[1]


@pytest.mark.parametrize("largest", [False, True])
def test_arrows_without_a_cycle_do_not_shrink_to_one_node(tmp_path, largest):
    with pytest.raises(ValueError, match="no two nodes reach each other") as refusal:
        ggt.read_network(put(tmp_path, "g.txt", "a b\nb c\na c\n"), directed=True, largest_component=largest)
    assert "largest_component" not in str(refusal.value)


def test_aliases_stay():
    assert ggt.read_network(labelled(GRAPH), directed=True).aliases["n2"] == 2


@pytest.mark.parametrize(
    ("options", "complaint"),
    [({"directed": True, "undirected": True}, "not both"), ({"directed": "no"}, "True or False")],
)
def test_bad_options(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        ggt.read_network("ring:4", **options)
