"""Files as people really save them."""

import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

import ggtlib as ggt
from ggtlib.files import load_certificate, read_curvature, save_certificate
from ggtlib.files.networks import matrices
from ggtlib.files.tables.samples import Layout, read_samples
from ggtlib.files.text import decoding as text
from ggtlib.methods import dlm
from ggtlib.paper.download import PARTS
from ggtlib.paper.occupancy import load_occupancy
from ggtlib.topologies import named

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the readers' notices
GRAPH = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (2, 5), (2, 6)])
W, ADJACENCY = ggt.Network.from_graph(GRAPH).W, nx.to_numpy_array(GRAPH)
EDGES = "source,target\nBonn,Köln\nKöln,Zürich\n"
CURVATURE = "node,mu,L\nZürich,0.5,4\nBonn,1.25,2\nKöln,0,3.5\n"
DATA = "date,site,x,größe,y\n2015-02-02 14:19,Bonn,0.5,1,yes\n14:20,Zürich,-1.25,2,no\n2015-02-03,Köln,1e-3,3,yes\n"


def german(content):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", content.replace(",", ";"))


SAVED = {
    "BOM": lambda s: s.encode("utf-8-sig"),
    "UTF-16": lambda s: s.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a BOM": lambda s: s.encode("utf-16-be"),
    "code page": lambda s: german(s).encode("cp1252"),
    "old Mac": lambda s: s.replace("\n", "\r").encode(),
    "empty rows": lambda s: ("\n" + s.replace("\n", "\n,,\n\n")).encode(),
    "title": lambda s: ("Export of May, draft\n\n" + s).encode(),
    "padded title": lambda s: ("Export;;\n" + german(s)).encode(),
    "upper-case header": lambda s: (s[: s.index("\n")].upper() + s[s.index("\n") :]).encode(),
    "spaces": lambda s: s.replace(",", " , ").rstrip().encode(),
}


def put(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


@pytest.mark.parametrize("way", SAVED)
def test_every_table_reads_like_its_clean_form(tmp_path, way):
    network = ggt.read_network(put(tmp_path, "e.csv", SAVED[way](EDGES)))
    assert network.labels == ("Bonn", "Köln", "Zürich")
    assert network.degrees.tolist() == [1, 2, 1]
    curvature = read_curvature(put(tmp_path, "c.csv", SAVED[way](CURVATURE)), network)
    assert (curvature.mu.tolist(), curvature.L.tolist()) == ([1.25, 0, 0.5], [2, 3.5, 4])
    samples = read_samples(put(tmp_path, "d.csv", SAVED[way](DATA)), Layout("y", True, "site"), network.labels, print)
    assert samples.rows.tolist() == [[0.5, 1, 1], [-1.25, 2, -1], [1e-3, 3, 1]]
    assert samples.nodes.tolist() == [0, 2, 1]


@pytest.mark.parametrize("way", ["UTF-16", "code page", "title", "upper-case header", "empty rows"])
def test_so_do_the_occupancy_files(tmp_path, data_dir, way):
    for part in PARTS:
        put(tmp_path, f"{part}.txt", SAVED[way]((data_dir / f"{part}.txt").read_text()))
    assert load_occupancy(tmp_path).checksum == load_occupancy(data_dir).checksum


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("1", "-1"), ("TRUE", "False"), ("Yes", "NO"), ("1.0", "0.0")])
def test_label_spellings(tmp_path, yes, no):
    path = put(tmp_path, "d.csv", f"x,y\n1,{yes}\n2,{no}\n")
    assert read_samples(path, Layout("y", True), [0], print).rows[:, -1].tolist() == [1, -1]


def test_another_code_page(tmp_path):
    path = put(tmp_path, "e.csv", "Москва,Тула\n".encode("cp1251"))
    assert ggt.read_network(path, encoding="cp1251").labels == ("Москва", "Тула")


def frame(matrix):
    return pd.DataFrame(matrix, index=list("abcdefg"), columns=list("abcdefg"))


WRITERS = {
    "once.csv": lambda p: nx.write_edgelist(GRAPH, p, delimiter=",", data=False),
    "both.txt": lambda p: nx.write_edgelist(GRAPH.to_directed(), p),
    "pandas.csv": lambda p: nx.to_pandas_edgelist(GRAPH)[::-1].to_csv(p),
    "floats.txt": lambda p: np.savetxt(p, list(GRAPH.edges)),
    "graph.graphml": lambda p: nx.write_graphml(GRAPH, p),
    "adjacency.csv": lambda p: np.savetxt(p, ADJACENCY, "%d", ","),
    "loops.npy": lambda p: np.save(p, ADJACENCY + np.eye(7) > 0),
    "W.txt": lambda p: np.savetxt(p, W),
    "W.npy": lambda p: np.save(p, W),
    "W.mat": lambda p: io.savemat(p, {"W": W, "Z": ADJACENCY, "d": 6}),
    "sparse.mat": lambda p: io.savemat(p, {"links": sparse.csc_matrix(ADJACENCY)}),
    "labelled.csv": lambda p: frame(W)[::-1].to_csv(p, sep=";", decimal=","),
    "header.csv": lambda p: frame(ADJACENCY).to_csv(p, index=False),
    "side.csv": lambda p: frame(W).to_csv(p, header=False),
    "numbered.csv": lambda p: pd.DataFrame(W).to_csv(p),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_network(tmp_path, name):
    WRITERS[name](tmp_path / name)
    np.testing.assert_allclose(ggt.read_network(tmp_path / name).W, W, atol=1e-15)


@pytest.mark.parametrize(
    ("content", "degrees"),
    [
        ("0,1\n1,2\n", [1, 2, 1]),
        ("0.5,0.5\n0.5,0.5\n", [1, 1]),
        (",a,b\na,0,1\nb,1,0\n", [1, 1]),
        ("0,1,0\n1,0,1\n0,1,0\n", [1, 2, 1]),
        ("0,1,2.5\n1,2,1\n2,0,4\n", [2, 2, 2]),
        ("a,b,1\nb,c,1\nc,d,1\n", [1, 2, 2, 1]),
    ],
)
def test_small_tables_that_could_be_either(tmp_path, content, degrees):
    assert ggt.read_network(put(tmp_path, "n.csv", content)).degrees.tolist() == degrees


@pytest.mark.parametrize("weights", ["metropolis", "authors"])
@pytest.mark.parametrize("graph", ["random:30:0.4", "star:7"])
def test_a_rounded_w_is_repaired_with_a_notice(tmp_path, graph, weights):
    exact, notes = named(graph, weights).W, []
    np.savetxt(tmp_path / "W.csv", exact, "%.4f", ",")
    np.testing.assert_allclose(ggt.read_network(tmp_path / "W.csv", notify=notes.append).W, exact, atol=1e-3)
    assert "repaired" in notes[0]
    with pytest.warns(UserWarning, match="repaired"):
        ggt.read_network(tmp_path / "W.csv")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("n.csv", "a,b\nb,c\n\nd,e\n", "row 4: the graph is not connected"),
        ("n.csv", "source,target\na,b\nb,\n", "row 3: missing value"),
        ("n.csv", "0.5,0.5,0\n0.5,0.2,0.2\n0,0.2,0.8\n", "row 2: W is not doubly stochastic"),
        ("n.csv", "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,0,0\n", "row 3: the matrix is not symmetric"),
        ("n.csv", "0,1,0,0\n1,0,x,0\n0,1,0,1\n0,0,1,0\n", "row 2: text 'x'"),
        ("n.csv", "", "is empty"),
        ("n.pkl", pickle.dumps(GRAPH), "not read"),
        ("n.npy", pickle.dumps(W), "nothing is unpickled"),
        ("n.mat", "text", "not a readable MAT file"),
        ("n.graphml", "<graphml>", "not readable GraphML"),
    ],
)
def test_a_bad_network_names_file_row_and_cause(tmp_path, name, content, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        ggt.read_network(put(tmp_path, name, content))


def test_an_array_of_objects_is_not_unpickled(tmp_path):
    np.save(tmp_path / "W.npy", W.astype(object))
    with pytest.raises(ValueError, match="nothing is unpickled"):
        ggt.read_network(tmp_path / "W.npy")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,mu,L\n0,1,2\n7,1,2\n", "row 3: unknown node '7'"),
        ("node,mu,L\n0,1,2\n", "no row for node 1"),
        ("node,mu,L\n0,1,2\n1,1,2\n0,1,2\n", "row 4: node '0' appears a second time"),
        ("node,mu,L\n0,1,2\n1,3,2\n", "row 3: needs 0 <= mu <= L"),
        ("node;mu;L\n0;0,5;1.200\n1;0.5;2\n", "row 2: '1.200' in column 'L' is ambiguous"),
    ],
)
def test_a_bad_curvature_names_file_row_and_cause(tmp_path, content, message):
    path = put(tmp_path, "c.csv", content)
    with pytest.raises(ValueError, match=f"c.csv.*{message}"):
        read_curvature(path, named("path:2"))


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    monkeypatch.setattr(matrices, "MAX_MATRIX", 6)
    np.save(tmp_path / "W.npy", W)
    for source, message in (
        (tmp_path / "big.csv", "256 MB"),
        (tmp_path / "W.npy", "edge list"),
        ("ring:999999999", "at most"),
    ):
        with pytest.raises(ValueError, match=message):
            ggt.read_network(source)


@pytest.mark.parametrize(
    "curvature", [ggt.Curvature(1, 5), ggt.Curvature([1, 0, 2, 1], 5), ggt.Curvature([np.eye(2)] * 4, 5)]
)
@pytest.mark.parametrize(
    "build", [lambda net: ggt.variant("oggt", net, [0.01, 0.02, 0.5, 0.5]), lambda net: dlm(net, 2, 4)]
)
def test_a_certificate_survives_its_file(tmp_path, curvature, build):
    certificate = ggt.certify(build(ggt.Network.from_graph(nx.grid_2d_graph(2, 2))), curvature, per_node=True)
    loaded = load_certificate(save_certificate(certificate, tmp_path / "c.json"))
    assert loaded.verify()
    assert (loaded.rho, loaded.method.eta) == (certificate.rho, certificate.method.eta)
    np.testing.assert_array_equal(loaded.witness, certificate.witness)


def test_certificates_of_format_1_still_open():
    from helpers import ROOT

    paths = sorted((ROOT / "tests" / "stored").glob("certificate-v1-*.json"))
    assert [load_certificate(path).verify() for path in paths] == [True, True]
