"""Which tables are matrices, and which matrices are a W."""

import networkx as nx
import numpy as np
import pytest
from helpers.network_files import csv, put

import ggtlib as ggt
from ggtlib.topologies import named

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the readers' notices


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


def test_two_nodes_under_a_header_are_a_matrix(read):
    assert read("W.csv", "a,b\n0.5,0.5\n0.5,0.5\n")[0].labels == ("a", "b")


def test_a_w_with_a_zero_diagonal_stays_a_w(read):
    ring = nx.to_numpy_array(nx.cycle_graph(5))
    assert read("W.csv", csv(ring / 2))[0].W.tolist() == (ring / 2).tolist()
    with pytest.raises(ValueError, match="not doubly stochastic"):
        read("W.csv", csv(ring * 0.49))


@pytest.mark.parametrize("weights", ["metropolis", "authors"])
@pytest.mark.parametrize("graph", ["random:30:0.4", "star:7"])
def test_a_rounded_w_is_repaired_with_a_notice(tmp_path, graph, weights):
    exact, notes = named(graph, weights).W, []
    np.savetxt(tmp_path / "W.csv", exact, "%.4f", ",")
    np.testing.assert_allclose(ggt.read_network(tmp_path / "W.csv", notify=notes.append).W, exact, atol=1e-3)
    assert "repaired" in notes[0]
    with pytest.warns(UserWarning, match="repaired"):
        ggt.read_network(tmp_path / "W.csv")


def test_a_fault_in_the_largest_component_names_its_row_in_the_file(read):
    content = "1,0,0,0\n0,0.5,0.5,0\n0,0.5,0.2,0.2\n0,0,0.2,0.8\n"
    with pytest.raises(ValueError, match="row 3: W is not doubly stochastic"):
        read("W.csv", content, largest_component=True)
