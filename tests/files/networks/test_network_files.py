"""Network files as public collections and other programs write them. Most hold a ring of five nodes with a chord."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile
import zlib

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

import ggtlib as ggt
from ggtlib.cli import main
from ggtlib.cli.parser import NETWORK_FORMATS
from ggtlib.files.networks import reader as networks

PAIRS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3)]
GRAPH = nx.Graph(PAIRS)
A, W = nx.to_numpy_array(GRAPH), ggt.Network.from_graph(GRAPH).W
WEIGHTED = A * np.add.outer(range(5), range(5))
SIZE = "5 nodes and 6 edges"


def rows(form, names="12345", pairs=PAIRS):
    return "".join(form.format(names[a], names[b], k=k) + "\n" for k, (a, b) in enumerate(pairs))


def csv(matrix):
    return "".join(",".join(f"{x:g}" for x in row) + "\n" for row in matrix)


def saved(write, *args, **more):
    write(file := io.BytesIO(), *args, **more)
    return file.getvalue()


def gml(labels="abcde", head="", edge="", pairs=PAIRS):
    nodes = "".join(f'node [ id {i} label "{label}" ]\n' for i, label in enumerate(labels))
    links = rows("edge [ source {} target {} " + edge + " ]", "01234", pairs)
    return f'Creator "someone"\ngraph\n[\n{head}\n{nodes}{links}]\n'


def graphml(*graphs):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{"".join(graphs)}</graphml>'


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        notices = []
        return ggt.read_network(tmp_path / name, notify=notices.append, **options), "\n".join(notices)

    return read


EDGES, WORDS = rows("{} {}"), ["ann", "bob", "cy", "dee", "eve"]
MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n% a comment\n5 5 6\n" + EDGES
VERTICES = "*Vertices 5\n" + "".join(f'{k} "site {k}" 0.1 0.2 box\n' for k in range(1, 6))
INNER = rows('<edge source="{}" target="{}"/>')
INNER = '<graph id="b">' + "".join(f'<node id="{k}"/>' for k in "12345") + INNER + "</graph>"
DATUM = '><data key="k">unknown</data></node>'
TWO_GRAPHS = graphml('<graph id="a"><node id="x"/></graph>', INNER)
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


@pytest.mark.parametrize("first", ["5 7", "4 6"])
def test_a_near_miss_is_an_edge(read, first):
    network, said = read("g.txt", f"{first}\n{EDGES}")
    assert repr(network) == "Network(n=6, edges=7)"
    assert "as an edge and not as counts" in said


def test_a_row_that_may_be_counts_or_an_edge(read):
    content = "4 3\n1 2\n2 3\n4 1\n"
    with pytest.raises(ValueError, match="may be an edge, or the numbers"):
        read("g.txt", content)
    assert read("g.txt", content, format="edges")[0].degrees.tolist() == [2, 2, 2, 2]
    assert read("g.txt", content, format="counted-edges")[0].degrees.tolist() == [2, 2, 1, 1]


@pytest.mark.parametrize("content", ["4,3\n1,2\n2,3\n4,1\n", "4 3\n5 1\n4 5\n1 2\n"])
def test_counts_that_fit_by_chance_stay_an_edge(read, content):
    network, said = read("g.txt", content)
    assert network.degrees.sum() == 8
    assert "--network-format counted-edges" in said


def test_two_nodes_under_a_header_are_a_matrix(read):
    assert read("W.csv", "a,b\n0.5,0.5\n0.5,0.5\n")[0].labels == ("a", "b")


UNDIRECTED, LARGEST = {"undirected": True}, {"largest_component": True}
# The name, the content, a part of the message, and what settles it.
SETTLED = [
    ("two.graphml", TWO_GRAPHS, "2 graphs .*--network-part", {"part": "b"}),
    ("two.paj", f"*Network a\n*Vertices 1\n*Network b\n{VERTICES}*Edges\n{EDGES}", "2 networks", {"part": "b"}),
    ("two.mat", saved(savemat, {"A": A, "B": np.eye(3)}), "2 matrices .*--network-part", {"part": "A"}),
    ("bad.mat", saved(savemat, {"W": np.ones((5, 4)), "A": A}), r"W must be square.*\(5, 4\)", {"part": "A"}),
    ("stack.mat", saved(savemat, {"W": np.ones((5, 5, 2)), "A": A}), r"shape \(5, 5, 2\)", {"part": "A"}),
    ("arcs.net", VERTICES + "*Arcs\n" + EDGES, "6 one-way links.*--undirected", UNDIRECTED),
    ("arcs.gml", gml(head="directed 1"), "'a' links to 'b' and not back", UNDIRECTED),
    ("half.mtx", MARKET.replace("symmetric", "general"), "not symmetric.*--undirected", UNDIRECTED),
    ("half.csv", csv(np.triu(WEIGHTED)), "--undirected", UNDIRECTED),
    ("parts.csv", "x,y\n" + rows("{},{}", "abcde"), "--largest-component keeps 5 of the 7", LARGEST),
    ("alone.gml", gml("abcdef"), "not connected", LARGEST),
    ("alone.txt", "7\n" + EDGES, "only 5 have an edge.*--largest-component", LARGEST),
    ("alone.mtx", MARKET.replace("5 5 6", "9 9 6"), "keeps 5 of the 9", LARGEST),
    ("W.csv", csv(np.pad(W, (0, 1)) + np.diag([0] * 5 + [1])), "not connected", LARGEST),
    ("lists.txt", "0 1 4\n1 2 3\n2 3\n3 4\n4\n", "--network-format adjlist", {"format": "adjlist"}),
    ("uneven.txt", "0 1 4\n1 2 3\n2 3\n4 3\n", "weights or neighbours", {"format": "adjlist"}),
    ("wide.txt", rows("{} {} 1 2 3 4 5 6"), "--network-format edges", {"format": "edges"}),
    ("typed.txt", rows("{} {} fibre"), "no edge weight", {"format": "edges"}),
    ("diagonal.csv", csv(WEIGHTED + np.eye(5)), "--network-format adjacency", {"format": "adjacency"}),
    ("walk.csv", csv(A / A.sum(axis=0)), "W is not symmetric", {"format": "adjacency"}),
]


@pytest.mark.parametrize(("name", "content", "message", "options"), SETTLED, ids=[case[0] for case in SETTLED])
def test_refused_until_the_user_says(read, name, content, message, options):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(name, content)
    np.testing.assert_allclose(read(name, content, **options)[0].W, W, atol=1e-5)


def test_a_w_with_a_zero_diagonal_stays_a_w(read):
    ring = nx.to_numpy_array(nx.cycle_graph(5))
    assert read("W.csv", csv(ring / 2))[0].W.tolist() == (ring / 2).tolist()
    with pytest.raises(ValueError, match="not doubly stochastic"):
        read("W.csv", csv(ring * 0.49))


def reshaped(variables, old, new):
    """A MAT file whose array of the shape `old` claims the shape `new`."""
    return saved(savemat, variables).replace(struct.pack("<4i", 5, 8, *old), struct.pack("<4i", 5, 8, *new))


def npy(shape):
    return saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})


HUGE, PACKED = 10**9, zlib.compress(struct.pack("<II", 14, 2 * 10**9) + bytes(1000))
BAD = [
    ("nodes.mtx", MARKET.replace("5 5 6", f"{HUGE} {HUGE} 6"), "past the limit"),
    ("entries.mtx", MARKET.replace("5 5 6", f"5 5 {HUGE}"), "past the limit"),
    ("dense.mtx", "%%MatrixMarket matrix array real general\n90000 90000\n1\n", "dense matrix may have"),
    ("short.mtx", MARKET.replace("5 5 6", "5 5 7"), "declares 7 entries, but has 6"),
    ("oblong.mtx", MARKET.replace("5 5 6", "5 7 6"), "must be square"),
    ("outside.mtx", MARKET.replace("5 5 6", "4 4 6"), "not a readable Matrix Market"),
    ("huge.net", f"*Vertices {HUGE}\n*Edges\n1 2\n", "past the limit"),
    ("outside.net", "*Vertices 4\n*Edges\n" + EDGES, "vertex '5'"),
    ("huge.txt", f"{HUGE}\n{EDGES}", "past the limit"),
    ("huge-both.txt", f"{HUGE} {HUGE}\n{EDGES}", "not connected"),
    ("few.txt", f"3\n{EDGES}", "declares 3 nodes"),
    ("huge.col", f"p edge {HUGE} 1\ne 1 2\n", "past the limit"),
    ("short.col", "p edge 5 9\n" + rows("e {} {}"), "declares 9 edges, but 6 follow"),
    ("huge.npy", npy((HUGE, HUGE)), "does not hold"),
    ("huge.npz", zipped({"W.npy": npy((HUGE, HUGE))}), "does not hold"),
    ("sparse.npz", saved(sparse.save_npz, sparse.coo_array((HUGE, HUGE))), "past the limit"),
    ("cell.mat", reshaped({"s": {"c": np.zeros((2, 3), object)}}, (2, 3), (HUGE, 9)), "does not hold"),
    ("sparse.mat", reshaped({"W": sparse.csc_array(A)}, (5, 5), (HUGE, 5)), "must be square"),
    ("packed.mat", saved(savemat, {}) + struct.pack("<II", 15, len(PACKED)) + PACKED, "limit of 256 MB"),
    ("complex.mat", saved(savemat, {"W": W, "A": A}).replace(b"\x08\0\0\0\x06\0", b"\x08\0\0\0\x06\x08", 1), "damaged"),
    ("octave.mat", "# Created by Octave 9\n# name: W\n# type: matrix\n", "-v7"),
    ("entities.graphml", '<!DOCTYPE g [<!ENTITY a "aa">]>' + TWO_GRAPHS, "entities"),
    ("nested.graphml", graphml(f'<graph><node id="x">{INNER}</node></graph>'), "nested"),
    ("cut.gml", gml()[:-9], "not readable GML"),
    ("two.gml", gml() + gml(), "more than one graph"),
    ("cut-matrix.csv", csv(A[:4]), "neither a square matrix"),
    ("g.dot", "graph G {\n1 -- 2\n}\n", "DOT"),
]


@pytest.mark.parametrize(("name", "content", "message"), BAD, ids=[case[0] for case in BAD])
def test_refused_with_the_cause(read, name, content, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(name, content)


def test_the_options_serve_a_graph_in_memory():
    with pytest.warns(UserWarning, match=SIZE):
        network = ggt.read_network(nx.DiGraph([*PAIRS, (7, 8)]), undirected=True, largest_component=True)
    np.testing.assert_allclose(network.W, W)


def test_the_flags(tmp_path, capsys):
    (tmp_path / "g.mat").write_bytes(saved(savemat, {"A": np.pad(np.triu(WEIGHTED + np.eye(5)), 1), "B": A}))
    flags = ["--network-part", "A", "--network-format", "adjacency", "--undirected", "--largest-component"]
    step = ["--mu", "1", "--L", "4", "--method", "d-nids", "--eta", "0.1", "--json"]
    assert main(["certify", "--network", str(tmp_path / "g.mat"), *flags, *step]) == 0
    out, err = capsys.readouterr()
    expected = ggt.certify(ggt.variant("d-nids", ggt.Network(W), 0.1), ggt.Curvature(1, 4))
    assert json.loads(out)["rho"] == pytest.approx(expected.rho)
    assert SIZE in err
    assert NETWORK_FORMATS == networks.FORMATS
