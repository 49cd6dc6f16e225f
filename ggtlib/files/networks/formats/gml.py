"""GML: keys with values, where a value is a number, a string, or a list of more keys in brackets."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from .attributed_graph import Edge, labels_or_ids, links_between, weight_among

_STRING_WITH_ESCAPES = r'"(?:[^"\\\n]|\\.)*+"(?![^\s\]])'  # GML has no \", but some writers use it
_TOKEN = re.compile(rf'{_STRING_WITH_ESCAPES}|"[^"]*"|#.*|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w+;")


@dataclass
class _List:
    values: dict[str, Any] = field(default_factory=dict)  # the first number or string under each key
    lists: dict[str, list["_List"]] = field(default_factory=dict)


def parse_gml(text: str, reading: Reading) -> Links:
    graphs = _document(text).lists.get("graph")
    if not graphs:
        raise Unreadable("is not readable GML (it has no 'graph [')")
    names = [str(graph.values.get("name", graph.values.get("label", ""))) for graph in graphs]
    graph = graphs[reading.choose_named_part(names, "graphs")]

    nodes: dict[str, dict[str, Any]] = {}
    for node in graph.lists.get("node", []):
        node_id = _required(node, "a node", "id")
        if node_id in nodes:
            raise Unreadable(f"has two nodes with the id {node_id[:60]!r}")
        nodes[node_id] = node.values
    edges = [_edge(edge, graph) for edge in graph.lists.get("edge", [])]
    labels = [attributes.get("label", attributes.get("name")) for attributes in nodes.values()]
    return links_between(nodes, edges, labels_or_ids(labels, list(nodes), reading))


def _edge(edge: _List, graph: _List) -> Edge:
    """Gephi gives the edges of a mixed graph a direction each."""
    said = edge.values.get("directed", graph.values.get("directed", 0))
    directed = str(said).lower() not in ("0", "0.0", "false", "")
    source = _required(edge, "an edge", "source")
    target = _required(edge, "an edge", "target")
    return Edge(source, target, weight_among(edge.values), directed)


def _required(item: _List, what: str, key: str) -> str:
    if key not in item.values:
        raise Unreadable(f"has {what} without its {key}")
    return str(item.values[key])


def _document(text: str) -> _List:
    """The outermost list. Any word may be a key or a value, so that no attribute stops the reading."""
    open_lists = [_List()]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token.startswith("#"):
            continue
        if token == '"' or (token == "[" and key is None) or (token == "]" and len(open_lists) == 1):
            row = text.count("\n", 0, match.start()) + 1
            raise Unreadable(f"is not readable GML (row {row} has a stray {token})")
        if token == "]":
            open_lists.pop()
            key = None
        elif key is None:
            key = token
        elif token == "[":
            inner = _List()
            open_lists[-1].lists.setdefault(key, []).append(inner)
            open_lists.append(inner)
            key = None
        else:
            open_lists[-1].values.setdefault(key, _value(token))
            key = None
    if len(open_lists) > 1:
        raise Unreadable("is not readable GML (it ends before its last ])")
    return open_lists[0]


def _value(token: str) -> int | float | str:
    if token.startswith('"'):
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace("\n", " "))
    for kind in (int, float):
        try:
            return kind(token)
        except ValueError:
            continue
    return token
