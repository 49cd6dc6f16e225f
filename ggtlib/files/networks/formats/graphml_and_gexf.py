"""The two XML formats, GraphML and GEXF."""

import io
import re
from dataclasses import replace
from xml.etree import ElementTree

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from .networkx_graph import labels_or_ids, parsing, weighted_links_of_graph

_DECLARATION = re.compile(r"^\s*(<\?xml[^>]*>)?")
_OPENING_LENGTH = 2000  # the root element stands at the top, after a comment at most


def parse_xml(text: str, reading: Reading) -> Links:
    if "<!ENTITY" in text:  # nested entities can expand to any size
        raise Unreadable("defines XML entities, which are not expanded")
    document = _DECLARATION.sub("", text, count=1)  # it may name an encoding, and the text is decoded already
    if "<gexf" in document[:_OPENING_LENGTH]:
        return _parse_gexf(document, reading)
    return _parse_graphml(document, reading)


def _parse_gexf(document: str, reading: Reading) -> Links:
    import networkx as nx

    with parsing("GEXF"):
        graph = nx.read_gexf(io.StringIO(document))
    labels = [label for _, label in graph.nodes("label")]
    return weighted_links_of_graph(graph, labels_or_ids(labels, list(graph), reading))


def _parse_graphml(document: str, reading: Reading) -> Links:
    import networkx as nx

    with parsing("GraphML"):
        root = ElementTree.fromstring(document)
    _declare_attributes_as_text(root)
    _keep_one_graph(root, reading)
    with parsing("GraphML"):
        graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"))
    names = {name: node for node, name in graph.nodes("name") if name}
    are_distinct = len(names) == len(graph) and not any(name in graph for name in names)
    return replace(weighted_links_of_graph(graph), aliases=names if are_distinct else {})


def _declare_attributes_as_text(root: ElementTree.Element) -> None:
    """An attribute that plays no part must not stop the reading by its type, or by its lack of a name."""
    for key in root.iterfind("{*}key"):
        key.set("attr.type", "string")
        key.attrib.setdefault("attr.name", key.get("id", ""))


def _keep_one_graph(root: ElementTree.Element, reading: Reading) -> None:
    """Remove all graphs but the chosen one. They go by their ids if those tell them apart, or else by 1, 2, ..."""
    graphs = root.findall("{*}graph")
    if not graphs:
        return  # networkx says so
    names = [graph.get("id", "") for graph in graphs]
    if "" in names or len(set(names)) < len(names):
        names = [str(k) for k in range(1, len(graphs) + 1)]
    chosen = graphs[reading.choose_part(names, "graphs")]
    _check_flat(chosen)
    for graph in graphs:
        if graph is not chosen:
            root.remove(graph)


def _check_flat(graph: ElementTree.Element) -> None:
    """networkx opens the groups of yEd, and would pass over any other graph inside a node."""
    nodes_with_graph = graph.iterfind(".//{*}node/{*}graph/..")
    if any(node.get("yfiles.foldertype") != "group" for node in nodes_with_graph):
        raise Unreadable("has a graph nested in a node; save it as one flat graph")
