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


EDGES = rows("{} {}")
WORDS = ["ann", "bob", "cy", "dee", "eve"]
MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n% a comment\n5 5 6\n" + EDGES
VERTICES = "*Vertices 5\n" + "".join(f'{k} "site {k}" 0.1 0.2 box\n' for k in range(1, 6))
EDGE_TAGS = rows('<edge source="{}" target="{}"/>')
INNER = '<graph id="b">' + "".join(f'<node id="{k}"/>' for k in "12345") + EDGE_TAGS + "</graph>"
TWO_GRAPHS = graphml('<graph id="a"><node id="x"/></graph>', INNER)
