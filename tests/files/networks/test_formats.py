"""Network files as public collections and other programs write them."""

import bz2
import gzip
import lzma

import networkx as nx
import numpy as np
import pytest
from helpers.network_files import (
    EDGES,
    GRAPH,
    INNER,
    MARKET,
    PAIRS,
    SIZE,
    VERTICES,
    WEIGHTED,
    WORDS,
    A,
    W,
    csv,
    gml,
    graphml,
    rows,
    saved,
    zipped,
)
from scipy import sparse
from scipy.io import mmwrite, savemat

DATUM = '><data key="k">unknown</data></node>'
SUITE = {"Problem": {"name": "x", "A": sparse.csc_array(np.eye(5) * 3 - WEIGHTED), "Zeros": sparse.csc_array((5, 5))}}
# The name, the content, and a part of the notice or "" if there must be none.
GOOD = [
    ("counts.txt", "5 6\n" + EDGES, "5 and 6 for the numbers of nodes and edges"),
    ("counts-weights.txt", "5 6\n" + rows("{} {} 2", "01234"), "5 and 6"),
    ("counts-both-ways.txt", "5 6\n" + EDGES + rows("{1} {0}"), "5 and 6"),
    ("counts-two-rows.txt", "5\n6\n" + EDGES, "5 and 6"),
    ("no-banner.mtx", "% a comment\n5 5 6\n" + EDGES, "5 and 6"),
    ("nodes.edges", "5\n" + EDGES, "5 for the number of nodes"),
    ("edges.edges", "6\n" + EDGES, "6 for the number of edges"),
    ("counted-matrix.csv", "5\n" + csv(A), "5 for the number of nodes"),
    ("dimacs.col", "c made up\nc\np edge 5 6\n" + rows("e {} {}"), "5 and 6"),
    ("dimacs.gr", "p sp 5 12\nc arcs\n" + rows("a {0} {1} 7\na {1} {0} 7"), "weights play no part"),
    ("header.csv", "u,v\n" + rows("{},{}"), "'u, v' for a header"),
    ("header-words.csv", "site_a,site_b\n" + rows("{},{}", "PQRST"), "for a header"),
    ("header-alike.csv", "sender,receiver\n" + rows("{},{}", WORDS), "for a header"),
    ("header-stem.csv", "persona,personb\n" + rows("{},{}", WORDS), "for a header"),
    ("header-wide.csv", "a,b,km,owner,year\n" + rows("{},{},0,x,1999", WORDS), "for a header"),
    ("header-index.csv", ",0,1\n" + rows("{k},{},{}"), "for a header"),
    ("header-hash.csv", "#id,source,target\n" + rows("{k},{},{}"), "only the two ends"),
    ("gephi.csv", "Source,Target,Type,Id,Label,Weight\n" + rows("{},{},Directed,{k},,2.0"), "two-way"),
    ("distance.csv", "from,to,distance\n" + rows("{},{},{k}"), "only the two ends"),
    ("keys.txt", rows("{} {} 0"), ""),
    ("signed.csv", rows("{},{},-1,13000{k}"), "6 negative weights"),
    ("snap.txt", "# Undirected graph: x.txt \n# Nodes: 5 Edges: 6\n#FromNodeId\tToNodeId\n" + rows("{}\t{}"), ""),
    ("remarks.txt", rows("{} {} # link {k}") + "# the end\n", ""),
    ("hashtags.csv", rows("#{},#{}", WORDS), ""),
    ("out.konect", "% sym unweighted\n% 6 5 5\n" + rows("{}\t{} 1"), ""),
    ("out.directed", "% asym positive\n" + rows("{} {} 1 1300{k}"), "two-way"),
    ("dicts.edgelist", rows("{} {} {{'weight': np.float64(2.5), 'a': 'b c'}}"), "weights play no part"),
    ("grid.edgelist", rows("(0, {}) (0, {}) {{}}"), ""),
    ("loops.txt", EDGES + "2 2\n", "to itself"),
    ("repeats.txt", EDGES + "1 2\n", "1 repeat"),
    ("zero.txt", rows("{} {} 1") + "1 3 0.0\n", "weight of 0"),
    ("zero.csv", "weight;from;to\n" + rows("0,5;{};{}") + "0,0;1;3\n", "weight of 0"),
    ("zero.edgelist", rows("{} {} {{}}") + "1 3 {'weight': 0}\n", "weight of 0"),
    ("g.adjlist", "#made up\n# GMT\n0 1 4\n1 2 3\n2 3\n3 4\n4\n", ""),
    ("colons.adjlist", "a: b e\nb: c d\nc: d\nd: e\n", ""),
    ("metis.graph", "% made up\n5 6 0\n2 5\n1 3 4\n2 4\n2 3 5\n1 4\n", "METIS"),
    ("typed.graphml", graphml('<key id="k" attr.type="int"/>', INNER.replace("/>", DATUM, 1)), ""),
    ("no-namespace.xml", f"<graphml>{INNER}</graphml>", ""),
    ("g.mtx", MARKET, ""),
    ("one-percent.mtx", MARKET[1:], ""),
    ("zero.mtx", "%%MatrixMarket matrix coordinate integer symmetric\n5 5 7\n3 1 0\n" + rows("{} {} 2.5"), "weighted"),
    ("general.mtx", saved(mmwrite, sparse.coo_array(np.eye(5) - WEIGHTED), symmetry="general"), "either sign"),
    ("W.mtx", saved(mmwrite, W), ""),
    ("g.gml", gml(["Köln", "a ] b", "graph [", "#4", "two\nlines"]), ""),
    ("zoo.gml", gml("aabcd", edge='id "e" key 0 speed 1e9 x NaN', pairs=[*PAIRS, (0, 1)]), "named by their ids"),
    ("newman.gml", gml(head="directed 1", edge="value 3", pairs=GRAPH.to_directed().edges), "weights play no part"),
    ("g.gexf", saved(lambda file: nx.write_gexf(GRAPH, file)), ""),
    ("g.net", "% made up\n*Network a ring\n" + VERTICES + "*Arcs\n*Edges\n" + rows("{} {} 1 c Blue"), ""),
    ("bare.net", "*vertices 5\n\n*edges\n" + EDGES, ""),
    ("twins.net", VERTICES.replace("site 2", "site 1") + "*Edges\n" + EDGES, "named by their ids"),
    ("lists.net", VERTICES + "*Edgeslist\n1 2 5\n2 3 4\n*Arcslist\n4 3 5\n*Arcs\n3 4\n5 4\n", ""),
    ("matrix.net", VERTICES + "*Matrix\n" + csv(A / 2).replace(",", " "), "weights play no part"),
    ("g.paj", "*Network g\n" + VERTICES + "*Edges\n" + EDGES + "*Partition p\n*Vertices 5\n1\n1\n2\n2\n2\n", ""),
    ("edges.net", EDGES, ""),
    ("weighted.csv", csv(WEIGHTED), "weighted adjacency"),
    ("labelled.csv", ",a,b,c,d,e\n" + "".join(map("{},{}\n".format, "abcde", csv(WEIGHTED).split())), "weighted"),
    ("laplacian.csv", csv(np.diag(WEIGHTED.sum(axis=1)) - WEIGHTED), "Laplacian"),
    ("struct.mat", saved(savemat, {"net": {"inner": {"Adj": A}, "P": 5}}), "net.inner.Adj"),
    ("suite.mat", saved(savemat, SUITE, do_compression=True), "Problem.A"),
    ("v4.mat", saved(savemat, {"W": sparse.csc_array(W)}, format="4"), ""),
    ("sparse.npz", saved(sparse.save_npz, sparse.csr_array(A)), ""),
    ("dense.npz", saved(np.savez_compressed, W=W, A=A), ""),
]


@pytest.mark.parametrize(("name", "content", "notice"), GOOD, ids=[case[0] for case in GOOD])
def test_the_ring_with_a_chord(read, name, content, notice):
    network, said = read(name, content)
    np.testing.assert_allclose(network.W, W, atol=1e-15)
    assert (notice in said and SIZE in said) if notice else not said
    if isinstance(content, str):
        windows = content.replace("\n", "\r\n").rstrip().encode("utf-8-sig")
        assert read(name.upper() + ".GZ", gzip.compress(windows))[0].labels == network.labels


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.gml.bz2", bz2.compress(gml().encode())),
        ("g.mat.xz", lzma.compress(saved(savemat, {"W": W}))),
        ("g.zip", zipped({"readme.html": "", "g.mtx": MARKET})),
    ],
    ids=["bz2", "xz", "zip"],
)
def test_compressed(read, name, content):
    np.testing.assert_allclose(read(name, content)[0].W, W, atol=1e-15)


def test_labels(read):
    assert read("g.gml", gml("edcba"))[0].labels == tuple("edcba")
    assert read("g.gml", gml("aabcd"))[0].labels == tuple("01234")
    assert read("g.net", VERTICES + "*Edges\n" + EDGES)[0].labels[0] == "site 1"
    assert read("g.mtx", MARKET)[0].labels == (0, 1, 2, 3, 4)
    assert read("one-edge.txt", "1 0\n")[0].labels == ("0", "1")
    two_modes = read("out.x", "% bip unweighted\n1 1\n1 2\n2 2\n")[0]
    assert (two_modes.labels, two_modes.degrees.tolist()) == (("L1", "L2", "R1", "R2"), [2, 1, 1, 2])
    assert read("g.net", "*Vertices 4 2\n*Matrix\n1 1\n0 1\n")[0].degrees.tolist() == [2, 1, 1, 2]
