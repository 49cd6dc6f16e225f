"""One network, as networkx, pandas, numpy and scipy save it."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

import ggtlib as ggt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the readers' notices
GRAPH = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (2, 5), (2, 6)])
W = ggt.Network.from_graph(GRAPH).W
ADJACENCY = nx.to_numpy_array(GRAPH)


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
    "W.mat": lambda p: savemat(p, {"W": W, "Z": ADJACENCY, "d": 6}),
    "sparse.mat": lambda p: savemat(p, {"links": sparse.csc_matrix(ADJACENCY)}),
    "labelled.csv": lambda p: frame(W)[::-1].to_csv(p, sep=";", decimal=","),
    "header.csv": lambda p: frame(ADJACENCY).to_csv(p, index=False),
    "side.csv": lambda p: frame(W).to_csv(p, header=False),
    "numbered.csv": lambda p: pd.DataFrame(W).to_csv(p),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_network(tmp_path, name):
    WRITERS[name](tmp_path / name)
    np.testing.assert_allclose(ggt.read_network(tmp_path / name).W, W, atol=1e-15)
