"""GML. networkx parses it, once it is rewritten in networkx's strict dialect."""

import re

from ..network_from_links import Links
from ..reading import Reading
from .networkx_graph import labels_or_ids, parsing, weighted_links_of_graph

_TOKEN = re.compile(r'"[^"]*"|#.*|[^\s\[\]"]+')  # a string, a comment, or a key or number
_STRING_OR_GRAPH_START = re.compile(r'(?P<string>"[^"]*")|\bgraph\s*\[')
_INTEGER_BEFORE_EXPONENT = re.compile(r"^([+-]?\d+)(?=[eE][+-]?\d+$)")
_NOT_FINITE = ("NaN", "nan", "Inf", "inf", "Infinity")  # as igraph and Gephi write them


def parse_gml(text: str, reading: Reading) -> Links:
    import networkx as nx

    strict = _TOKEN.sub(_strict_token, text)
    multigraph = _STRING_OR_GRAPH_START.sub(_declare_multigraph, strict)
    with parsing("GML"):
        graph = nx.parse_gml(multigraph.split("\n"), label=None)
    labels = [attributes.get("label", attributes.get("name")) for _, attributes in graph.nodes(data=True)]
    return weighted_links_of_graph(graph, labels_or_ids(labels, list(graph), reading))


def _strict_token(match: re.Match[str]) -> str:
    token = match[0]
    if token.startswith('"'):
        return token.replace("\n", " ")
    if token.startswith("#"):
        return ""
    if token == "key" or token.startswith("_"):  # the keys of edges could clash, and a name must start with a letter
        return "x" + token
    if token.lstrip("+-") in _NOT_FINITE:
        return "NAN"
    return _INTEGER_BEFORE_EXPONENT.sub(r"\1.0", token)  # 1e9 must be 1.0e9


def _declare_multigraph(match: re.Match[str]) -> str:
    """Edges repeat in files that never say "multigraph", and networkx would refuse those."""
    if match["string"]:
        return match[0]
    return match[0] + " multigraph 1 "
