"""What the user can say about a network, and how messages name it in Python and under `ggt`."""

import json

import networkx as nx
import numpy as np
import pytest
from helpers.network_files import (
    EDGES,
    MARKET,
    PAIRS,
    SIZE,
    TWO_GRAPHS,
    VERTICES,
    WEIGHTED,
    A,
    W,
    csv,
    gml,
    put,
    rows,
    saved,
)
from scipy.io import savemat

import ggtlib as ggt
from ggtlib.cli import main
from ggtlib.cli.parser import NETWORK_FORMATS
from ggtlib.files.networks import reader

STEP = ["--mu", "1", "--L", "4", "--method", "d-nids", "--eta", "0.1"]
UNDIRECTED = {"undirected": True}
LARGEST = {"largest_component": True}
# The name, the content, a part of the message, and what settles it.
SETTLED = [
    ("two.graphml", TWO_GRAPHS, "2 graphs .*part='NAME'", {"part": "b"}),
    ("two.paj", f"*Network a\n*Vertices 1\n*Network b\n{VERTICES}*Edges\n{EDGES}", "2 networks", {"part": "b"}),
    ("two.mat", saved(savemat, {"A": A, "B": np.eye(3)}), "2 matrices .*part='NAME'", {"part": "A"}),
    ("bad.mat", saved(savemat, {"W": np.ones((5, 4)), "A": A}), r"W must be square.*\(5, 4\)", {"part": "A"}),
    ("stack.mat", saved(savemat, {"W": np.ones((5, 5, 2)), "A": A}), r"shape \(5, 5, 2\)", {"part": "A"}),
    ("arcs.net", VERTICES + "*Arcs\n" + EDGES, "6 one-way links.*undirected=True", UNDIRECTED),
    ("arcs.gml", gml(head="directed 1"), "'a' links to 'b' and not back", UNDIRECTED),
    ("half.mtx", MARKET.replace("symmetric", "general"), "not symmetric.*undirected=True", UNDIRECTED),
    ("half.csv", csv(np.triu(WEIGHTED)), "undirected=True", UNDIRECTED),
    ("parts.csv", "x,y\n" + rows("{},{}", "abcde"), "largest_component=True keeps 5 of the 7", LARGEST),
    ("alone.gml", gml("abcdef"), "not connected", LARGEST),
    ("alone.txt", "7\n" + EDGES, "only 5 have an edge.*largest_component=True", LARGEST),
    ("alone.mtx", MARKET.replace("5 5 6", "9 9 6"), "keeps 5 of the 9", LARGEST),
    ("W.csv", csv(np.pad(W, (0, 1)) + np.diag([0] * 5 + [1])), "not connected", LARGEST),
    ("lists.txt", "0 1 4\n1 2 3\n2 3\n3 4\n4\n", "format='adjlist'", {"format": "adjlist"}),
    ("uneven.txt", "0 1 4\n1 2 3\n2 3\n4 3\n", "weights or neighbours", {"format": "adjlist"}),
    ("wide.txt", rows("{} {} 1 2 3 4 5 6"), "format='edges'", {"format": "edges"}),
    ("typed.txt", rows("{} {} fibre"), "no edge weight", {"format": "edges"}),
    ("diagonal.csv", csv(WEIGHTED + np.eye(5)), "format='adjacency'", {"format": "adjacency"}),
    ("walk.csv", csv(A / A.sum(axis=0)), "W is not symmetric", {"format": "adjacency"}),
]


@pytest.mark.parametrize(("name", "content", "message", "options"), SETTLED, ids=[case[0] for case in SETTLED])
def test_refused_until_the_user_says(read, name, content, message, options):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(name, content)
    np.testing.assert_allclose(read(name, content, **options)[0].W, W, atol=1e-5)


def test_the_options_serve_a_graph_in_memory():
    with pytest.warns(UserWarning, match=SIZE):
        network = ggt.read_network(nx.DiGraph([*PAIRS, (7, 8)]), undirected=True, largest_component=True)
    np.testing.assert_allclose(network.W, W)


def test_the_flags(tmp_path, capsys):
    (tmp_path / "g.mat").write_bytes(saved(savemat, {"A": np.pad(np.triu(WEIGHTED + np.eye(5)), 1), "B": A}))
    flags = ["--network-part", "A", "--network-format", "adjacency", "--undirected", "--largest-component"]
    assert main(["certify", "--network", str(tmp_path / "g.mat"), *flags, *STEP, "--json"]) == 0
    out, err = capsys.readouterr()
    expected = ggt.certify(ggt.variant("d-nids", ggt.Network(W), 0.1), ggt.Curvature(1, 4))
    assert json.loads(out)["rho"] == pytest.approx(expected.rho)
    assert SIZE in err
    assert NETWORK_FORMATS == reader.FORMATS


AS_EDGES = ("format='edges'", "--network-format edges")
AS_ADJLIST = ("format='adjlist'", "--network-format adjlist")
TWO_WAY = ("undirected=True", "--undirected")
ONLY_LARGEST = ("largest_component=True", "--largest-component")
# One file for each refusal that gives advice: the name, the content, the argument and the flag.
ADVISED = [
    ("two.graphml", TWO_GRAPHS, "part='NAME'", "--network-part NAME"),
    ("oblong.mat", saved(savemat, {"W": np.ones((5, 4)), "A": A}), "part='A'", "--network-part A"),
    ("arcs.gml", gml(head="directed 1"), *TWO_WAY),
    ("half.csv", csv(np.triu(A)), *TWO_WAY),
    ("parts.txt", "1 2\n3 4\n4 5\n", *ONLY_LARGEST),
    ("alone.txt", "7\n" + EDGES, *ONLY_LARGEST),
    ("diagonal.csv", csv(WEIGHTED + np.eye(5)), "format='adjacency'", "--network-format adjacency"),
    ("counts.txt", "4 3\n1 2\n2 3\n4 1\n", *AS_EDGES),
    ("wide.txt", rows("{} {} 1 2 3 4 5 6"), *AS_EDGES),
    ("typed.txt", rows("{} {} fibre"), *AS_EDGES),
    ("labels.csv", "u,v,km,year\n1,2,7,1999\n2,3,4,2004\n3,4,9,2011\n", *AS_EDGES),
    ("no-sizes.mtx", MARKET.replace("5 5 6\n", ""), *AS_EDGES),
    ("uneven.txt", "0 1 4\n1 2 3\n2 3\n4 3\n", *AS_ADJLIST),
    ("lone.txt", "0 1 4\n1 2 3\n2 3\n3 4\n4\n", *AS_ADJLIST),
    ("long-row.txt", "0 1\n1 2 3 4\n2 3\n3 4\n", *AS_ADJLIST),
]


@pytest.mark.parametrize(("name", "content", "keyword", "flag"), ADVISED, ids=[case[0] for case in ADVISED])
def test_a_refusal_names_the_argument_in_python_and_the_flag_under_ggt(tmp_path, capsys, name, content, keyword, flag):
    path = put(tmp_path, name, content)
    with pytest.raises(ValueError, match=keyword) as refusal:
        ggt.read_network(path)
    assert " --" not in str(refusal.value)

    assert main(["certify", "--network", str(path), *STEP]) == 2
    printed = capsys.readouterr().err
    assert flag in printed
    assert keyword not in printed


def test_so_does_a_notice(read, tmp_path, capsys):
    _, said = read("g.txt", "5 7\n" + EDGES)
    assert "format='counted-edges' says otherwise" in said
    assert main(["certify", "--network", str(tmp_path / "g.txt"), *STEP]) == 0
    assert "--network-format counted-edges says otherwise" in capsys.readouterr().err
