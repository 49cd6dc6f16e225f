"""Network files that are damaged, too large or unsafe."""

import pickle
import struct
import zlib

import numpy as np
import pytest
from helpers.network_files import (
    EDGES,
    GRAPH,
    INNER,
    MARKET,
    TWO_GRAPHS,
    A,
    W,
    csv,
    gml,
    graphml,
    put,
    rows,
    saved,
    zipped,
)
from scipy import sparse
from scipy.io import savemat

import ggtlib as ggt
from ggtlib.files.networks import size_limits
from ggtlib.files.text import decoding

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the readers' notices


def reshaped(variables, old, new):
    """A MAT file whose array of the shape `old` claims the shape `new`."""
    return saved(savemat, variables).replace(struct.pack("<4i", 5, 8, *old), struct.pack("<4i", 5, 8, *new))


def npy(shape):
    return saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})


HUGE = 10**9
PACKED = zlib.compress(struct.pack("<II", 14, 2 * 10**9) + bytes(1000))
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
    ("two.gml", gml() + gml(), "holds 2 graphs"),
    ("cut-matrix.csv", csv(A[:4]), "neither a square matrix"),
    ("g.dot", "graph G {\n1 -- 2\n}\n", "DOT"),
]


@pytest.mark.parametrize(("name", "content", "message"), BAD, ids=[case[0] for case in BAD])
def test_refused_with_the_cause(read, name, content, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(name, content)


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


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(decoding.MAX_BYTES + 1)
    monkeypatch.setattr(size_limits, "MAX_DENSE_NODES", len(W) - 1)
    np.save(tmp_path / "W.npy", W)
    for source, message in (
        (tmp_path / "big.csv", "256 MB"),
        (tmp_path / "W.npy", "edge list"),
        ("ring:999999999", "at most"),
    ):
        with pytest.raises(ValueError, match=message):
            ggt.read_network(source)


def test_the_name_of_a_file_does_not_choose_the_advice(read):
    with pytest.raises(ValueError, match=r"fields\.csv: is empty$"):
        read("fields.csv", "")
