"""The makings of small network files. Most hold one graph: a ring of five nodes with a chord."""

import io
import zipfile

import networkx as nx
import numpy as np

import ggtlib as ggt

PAIRS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3)]
GRAPH = nx.Graph(PAIRS)
A = nx.to_numpy_array(GRAPH)
W = ggt.Network.from_graph(GRAPH).W
WEIGHTED = A * np.add.outer(range(5), range(5))
SIZE = "5 nodes and 6 edges"


def put(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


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


def edges_of(network):
    """The edges as sets of two labels, each as text."""
    return {frozenset((str(network.labels[i]), str(network.labels[j]))) for i, j in np.argwhere(np.triu(network.W, 1))}


def edges_in(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges()}


def connected_graph(seed):
    """A tree with some more edges, on the nodes 1 to n."""
    rng = np.random.default_rng(seed)
    nodes = (1 + rng.permutation(rng.integers(4, 12))).tolist()
    graph = nx.empty_graph(sorted(nodes))
    graph.add_edges_from((node, nodes[rng.integers(k)]) for k, node in enumerate(nodes[1:], 1))
    graph.add_edges_from(rng.choice(nodes, 2, replace=False).tolist() for _ in range(rng.integers(len(nodes))))
    return graph


def metis(graph, fmt="", ncon=1, gap=" "):
    """A graph on the nodes 1 to n, as the manual of METIS lays it out."""
    size, node_weights, edge_weights = map(int, fmt.zfill(3))
    lines = [[len(graph), graph.size(), fmt, ncon if node_weights and ncon > 1 else ""]]
    for node in sorted(graph):
        lines.append([2] * size + [node % 3 + 1] * node_weights * ncon)
        for other in graph[node]:
            lines[-1] += [other] + [(node + other) % 4 + 1] * edge_weights
    return "".join(gap.join(map(str, line)).strip() + "\n" for line in lines)


EDGES = rows("{} {}")
WORDS = ["ann", "bob", "cy", "dee", "eve"]
MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n% a comment\n5 5 6\n" + EDGES
VERTICES = "*Vertices 5\n" + "".join(f'{k} "site {k}" 0.1 0.2 box\n' for k in range(1, 6))
EDGE_TAGS = rows('<edge source="{}" target="{}"/>')
INNER = '<graph id="b">' + "".join(f'<node id="{k}"/>' for k in "12345") + EDGE_TAGS + "</graph>"
TWO_GRAPHS = graphml('<graph id="a"><node id="x"/></graph>', INNER)


def strong_digraph(seed):
    """A one-way cycle in a random order with some more arrows, on the nodes 0 to n - 1. Not all links are two-way."""
    rng = np.random.default_rng(seed)
    nodes = rng.permutation(rng.integers(5, 12)).tolist()
    graph = nx.empty_graph(len(nodes), nx.DiGraph)
    nx.add_cycle(graph, nodes)
    graph.add_edges_from(rng.choice(nodes, 2, replace=False).tolist() for _ in range(rng.integers(1, len(nodes))))
    return graph


def in_link_weights(graph):
    """R by its definition, in the graph's order of nodes."""
    heard = {node: {node, *graph.predecessors(node)} for node in graph}
    return np.array([[(j in heard[i]) / len(heard[i]) for j in graph] for i in graph])
