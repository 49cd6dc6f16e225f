"""Adjacency lists: each row is a node, and then its neighbours."""

import re

from ...text.delimiters import split
from ...text.node_labels import plain
from ..network_from_links import Links, numbered_in_order
from ..reading import Reading
from ..size_limits import check_size
from .comments import without_comments

_NODE_WITH_COLON = re.compile(r"^[ \t]*(?P<node>[^\s:]+):(?=\s|$)", re.MULTILINE)  # as in "a: b c"


def parse_adjacency_list(text: str, reading: Reading) -> Links:
    import networkx as nx

    bare = _NODE_WITH_COLON.sub(r"\g<node>", without_comments(text))
    rows, _ = split(bare, reading.name)
    lists = [_labels(cells) for _, cells in rows]
    check_size(entries=sum(len(labels) - 1 for labels in lists))

    graph = nx.DiGraph()
    for node, *neighbours in lists:
        graph.add_node(node)
        graph.add_edges_from((node, neighbour) for neighbour in neighbours)
    position = numbered_in_order(graph)
    return Links(list(position), [(position[source], position[target]) for source, target in graph.edges])


def _labels(cells: list[str]) -> list[str]:
    return [plain(cell) for cell in cells if cell]
