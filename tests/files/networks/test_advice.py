"""Following a refusal's advice gives the graph that was written, or another refusal."""

import re

import networkx as nx
import numpy as np
import pytest
from helpers.network_files import connected_graph, csv, edges_in, edges_of, metis

ADVICE = re.compile(r"\b(format|undirected|directed|largest_component)=(?:'([\w-]+)'|True)")


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def edge_rows(graph, *more):
    return lines([*edge, *more] for edge in graph.edges)


def neighbour_rows(graph):
    return lines([node, *graph[node]] for node in graph)


def weighted(graph):
    return nx.to_numpy_array(graph) * np.add.outer(range(len(graph)), range(len(graph)))


def labelled(matrix, side):
    top = "," + ",".join(map(str, range(1, len(matrix) + 1)))
    return "\n".join([top, *map("{},{}".format, side, csv(matrix).split())])


def with_island(graph):
    return nx.union(graph, nx.path_graph([len(graph) + 1, len(graph) + 2]))


def without_last_row(text):
    return text[: text.rstrip().rindex("\n")]


# From a graph on the nodes 1 to n to a file. A suffix says what the file is called.
KINDS = {
    "metis-island.txt": lambda g: metis(with_island(g), "11"),
    "metis-miscounted.graph": lambda g: metis(g, "1").replace(f" {g.size()} ", f" {g.size() + 1} ", 1),
    "metis-miscounted.txt": lambda g: metis(g, "1").replace(f" {g.size()} ", f" {g.size() + 1} ", 1),
    "metis-cut.graph": lambda g: without_last_row(metis(g)),
    "metis-cut.txt": lambda g: without_last_row(metis(g, "11", 2)),
    "metis-listed-once.graph": lambda g: metis(nx.DiGraph(list(g.edges))),
    "metis-without-counts.txt": lambda g: metis(g, "1").partition("\n")[2],
    "lists.txt": neighbour_rows,
    "lists-once.txt": lambda g: "\n".join(nx.generate_adjlist(g)),
    "lists-counted.txt": lambda g: f"{len(g)} {g.size()}\n" + neighbour_rows(g),
    "lists-weighted.txt": lambda g: lines([node, *(f"{other} 0.5" for other in g[node])] for node in g),
    "lists-colon-weights.txt": lambda g: lines([node, *(f"{other}:5" for other in g[node])] for node in g),
    "edges-typed.txt": lambda g: edge_rows(g, "fibre"),
    "edges-wide.txt": lambda g: edge_rows(g, 0.5, 70, 1999),
    "edges-square.txt": lambda g: edge_rows(g, *range(20, 18 + g.size())),
    "edges-one-weight.txt": lambda g: edge_rows(g).rstrip() + " 0.5\n",
    "edges-stray-cell.txt": lambda g: edge_rows(g) + "end\n",
    "edges-island.txt": lambda g: edge_rows(with_island(g)),
    "market-without-sizes.mtx": lambda g: "%%MatrixMarket matrix coordinate real general\n" + edge_rows(g, 0.5),
    "market-dense.mtx": lambda g: "%%MatrixMarket matrix array real general\n" + lines(weighted(g)),
    "matrix-cut.csv": lambda g: csv(nx.to_numpy_array(g)[:-1]),
    "matrix-weighted-cut.csv": lambda g: csv(weighted(g)[:-1]),
    "matrix-half.csv": lambda g: labelled(np.triu(weighted(g)), g),
    "matrix-diagonal.csv": lambda g: labelled(weighted(g) + 3 * np.eye(len(g)), g),
    "matrix-mislabelled.csv": lambda g: labelled(weighted(g), [f"x{node}" for node in g]),
}


def outcomes(read, name, content, options):
    """Each network at the end of a chain of advice, with the options that led there."""
    try:
        yield read(name, content, **options)[0], options
    except ValueError as refusal:
        for argument, value in ADVICE.findall(str(refusal)):
            if argument not in options:
                yield from outcomes(read, name, content, {**options, argument: value or True})


@pytest.mark.parametrize("name", KINDS)
def test_advice_is_safe_to_follow(read, name):
    for seed in range(12):
        graph = connected_graph(seed)
        content = KINDS[name](graph)
        for network, options in outcomes(read, name, content, {}):
            assert edges_of(network) == edges_in(graph), f"{options} on\n{content}"


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("metis-island.txt", {"largest_component": True}),
        ("metis-listed-once.graph", {"undirected": True}),
        ("lists.txt", {"format": "adjlist"}),
        ("edges-wide.txt", {"format": "edges"}),
        ("edges-square.txt", {"format": "edges"}),
        ("matrix-diagonal.csv", {"format": "adjacency"}),
    ],
)
def test_the_advice_that_helps_is_given(read, name, advice):
    found = outcomes(read, name, KINDS[name](connected_graph(0)), {})
    assert [options for _, options in found] == [advice]
