"""METIS graphs without weights: the numbers of nodes and edges, and then row k lists the neighbours of node k."""

import re

from ..network_from_links import Links
from ..reading import Reading

# Comments, the two counts, and perhaps the code 0 for "no weights".
_HEAD = re.compile(r"(?:%.*\n)*+ *(?P<nodes>[0-9]{1,7}) +(?P<edges>[0-9]{1,7})(?: +0+)? *\n")


def parse_if_metis(text: str, reading: Reading) -> Links | None:
    """None unless both counts fit and every link is two-way, since an edge list can start in the same way."""
    head = _HEAD.match(text)
    if head is None:
        return None
    n = int(head["nodes"])
    entries = 2 * int(head["edges"])  # each edge stands in the rows of both its ends
    body = text[head.end() :].rstrip()
    if entries == 0 or body.count("\n") + 1 != n or len(body.split(maxsplit=entries)) != entries:
        return None

    import networkx as nx

    labels = [str(k) for k in range(1, n + 1)]
    lists = [f"{label} {neighbours}" for label, neighbours in zip(labels, body.split("\n"), strict=True)]
    graph = nx.parse_adjlist(lists, create_using=nx.DiGraph)
    if len(graph) != n or graph.size() != entries:
        return None
    if any(source == target or not graph.has_edge(target, source) for source, target in graph.edges):
        return None
    reading.note("read as METIS: counts, and then the neighbours of each node")
    return Links(labels, [(int(source) - 1, int(target) - 1) for source, target in graph.edges])
