"""The two XML formats, GraphML and GEXF. Only ids, names, ends, weights and directions are looked at."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from .attributed_graph import Edge, labels_or_ids, links_between, weight_among

_DECLARATION = re.compile(r"^\s*(<\?xml[^>]*>)?")
_YED_GROUPS = ("group", "folder")  # open and closed
_TIMES = {"start", "end", "startopen", "endopen", "timestamp"}  # a GEXF value with one of these holds only for a while


def parse_xml(text: str, reading: Reading) -> Links:
    if not text.strip():
        raise Unreadable("is empty")
    root = _root(text)
    if root.tag not in ("graphml", "gexf"):
        raise Unreadable(f"is XML, but neither GraphML nor GEXF: it starts with <{root.tag[:60]}>")
    graphs = root.findall("graph")
    if not graphs:
        raise Unreadable("holds no <graph>")
    graph = graphs[reading.choose_named_part([graph.get("id", "") for graph in graphs], "graphs")]
    try:
        return _gexf_links(graph, reading) if root.tag == "gexf" else _graphml_links(graph, root)
    except RecursionError:
        raise Unreadable("has nodes nested too deeply; save it as one flat graph") from None


def _root(text: str) -> Element:
    """The document's tree. Namespaces are not resolved, so an old, a missing or an undeclared one does no harm."""
    if "<!ENTITY" in text:  # nested entities can expand to any size
        raise Unreadable("defines XML entities, which are not expanded")
    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(_DECLARATION.sub("", text, count=1), True)  # it may name an encoding, and the text is decoded
    except expat.ExpatError as error:
        raise Unreadable(f"is not readable {'GEXF' if '<gexf' in text else 'GraphML'} ({error})") from None

    root = builder.close()
    prefix, colon, _ = root.tag.rpartition(":")
    for element in root.iter():
        element.tag = element.tag.removeprefix(prefix + colon)
    return root


def _required(element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise Unreadable(f"has a <{element.tag}> without its {attribute}")
    return element.attrib[attribute]


def _edge(element: Element, attributes: dict[str, str], directed: bool) -> Edge:
    return Edge(_required(element, "source"), _required(element, "target"), weight_among(attributes), directed)


def _add_ends(nodes: dict[str, dict[str, str]], edge: Edge) -> None:
    """Some writers declare no nodes, and leave them to the edges."""
    nodes.setdefault(edge.source, {})
    nodes.setdefault(edge.target, {})


def _graphml_links(graph: Element, root: Element) -> Links:
    titles = {key.get("id", ""): key.attrib["attr.name"] for key in root.iterfind("key[@attr.name]")}
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for element, by_default in _graphml_elements(graph, "undirected"):
        attributes = _graphml_attributes(element, titles)
        if element.tag == "node":
            nodes.setdefault(_required(element, "id"), {}).update(attributes)
        else:
            said = element.get("directed", "").lower()
            directed = said in ("true", "1") if said else by_default == "directed"
            edges.append(_edge(element, attributes, directed))
            _add_ends(nodes, edges[-1])
    return links_between(nodes, edges, list(nodes))


def _graphml_elements(graph: Element, outer_default: str) -> Iterator[tuple[Element, str]]:
    """The nodes and then the edges, with yEd's groups opened. Each comes with the `edgedefault` of its graph."""
    if graph.find("hyperedge") is not None:
        raise Unreadable("has hyperedges; save it with edges between two nodes each")
    default = graph.get("edgedefault", outer_default)
    for node in graph.iterfind("node"):
        yield node, default
        for inner in node.iterfind("graph"):
            if node.get("yfiles.foldertype") not in _YED_GROUPS:
                raise Unreadable("has a graph nested in a node; save it as one flat graph")
            yield from _graphml_elements(inner, default)
    for edge in graph.iterfind("edge"):
        yield edge, default


def _graphml_attributes(element: Element, titles: dict[str, str]) -> dict[str, str]:
    attributes = {}
    for datum in element.iterfind("data"):
        key = datum.get("key", "")
        attributes[titles.get(key, key)] = datum.text or ""
        for drawn in datum.iter("y:NodeLabel"):  # yEd keeps the label in the node's picture
            attributes.setdefault("label", drawn.text or "")
    return attributes


def _gexf_links(graph: Element, reading: Reading) -> Links:
    node_titles = _gexf_titles(graph, "node")
    nodes = {_required(node, "id"): _gexf_attributes(node, node_titles) for node in _gexf_nodes(graph)}

    edge_titles = _gexf_titles(graph, "edge")
    edges = []
    for element in graph.iterfind(".//edges/edge"):
        kind = element.get("type", graph.get("defaultedgetype", "undirected"))
        edges.append(_edge(element, _gexf_attributes(element, edge_titles), kind.lower() == "directed"))
        _add_ends(nodes, edges[-1])

    labels = [attributes.get("label") for attributes in nodes.values()]
    return links_between(nodes, edges, labels_or_ids(labels, list(nodes), reading))


def _gexf_nodes(parent: Element) -> Iterator[Element]:
    """Each node, after any nodes within it."""
    for node in parent.iterfind("nodes/node"):
        yield from _gexf_nodes(node)
        yield node


def _gexf_titles(graph: Element, kind: str) -> dict[str, str]:
    declared = graph.iterfind(f"attributes[@class='{kind}']/attribute[@title]")
    return {attribute.get("id", ""): attribute.attrib["title"] for attribute in declared}


def _gexf_attributes(element: Element, titles: dict[str, str]) -> dict[str, str]:
    """The lasting values of the declared attributes, and GEXF's own label and weight."""
    attributes = {}
    for value in element.iterfind("attvalues/attvalue"):
        key = value.get("for", value.get("id", ""))  # version 1.0 says id
        if _TIMES.isdisjoint(value.attrib):
            attributes[titles.get(key, key)] = value.get("value", "")
    attributes["label"] = element.get("label", "")
    if "weight" in element.attrib:
        attributes["weight"] = element.attrib["weight"]
    return attributes
