"""GraphML, GEXF, GML, Pajek, METIS and adjacency lists. networkx parses them, once they are in its dialect."""

import io
import re
import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import numpy as np

from ...network import Network
from ..text.decoding import split
from ..text.labels import plain
from .links import Reading, check_size, from_links, in_order

_GML_TOKEN = re.compile(r'"[^"]*"|#.*|[^\s\[\]"]+')
_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"|(\S*))')


@contextmanager
def _parsing(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # on ports and the types of attributes, which play no part
            yield
    except Exception as error:  # the XML parser and networkx raise many unrelated classes
        raise ValueError(f"is not readable {kind} ({' '.join(str(error).split())[:200]})") from None


def from_graph(
    graph: Any, reading: Reading, labels: Sequence[Hashable] | None = None, weighted: bool = True
) -> Network:
    check_size(0, graph.number_of_edges())
    index = {node: i for i, node in enumerate(graph)}
    ends = [(index[a], index[b]) for a, b in graph.edges()]
    weights = [_weight(data) for *_, data in graph.edges(data=True)] if weighted else 1.0
    return from_links(labels or list(graph), ends, reading, weights, graph.is_directed())


def _weight(data: dict[str, Any]) -> float:
    try:
        return float(next(data[key] for key in ("weight", "Weight", "value") if key in data))
    except (StopIteration, TypeError, ValueError, OverflowError):
        return 1.0


def _names(ids: Sequence[Any], labels: Sequence[Any], reading: Reading) -> list[str]:
    """The labels if they tell the nodes apart, and otherwise the file's own numbers."""
    given = [str(label) for label in labels if label not in (None, "")]
    if len(set(given)) == len(ids):
        return given
    if given:
        reading.note("some labels are repeated or missing, so nodes are named by their ids")
    return [str(node) for node in ids]


def from_xml(text: str, reading: Reading) -> Network:
    if "<!ENTITY" in text:
        raise ValueError("defines XML entities, which are not expanded")
    text = re.sub(r"^\s*(<\?xml[^>]*>)?", "", text, count=1)
    if "<gexf" in text[:2000]:
        with _parsing("GEXF"):
            graph = nx.read_gexf(io.StringIO(text))
        return from_graph(graph, reading, _names(list(graph), [label for _, label in graph.nodes("label")], reading))
    with _parsing("GraphML"):
        root = ElementTree.fromstring(text)
    for key in root.iterfind("{*}key"):  # an attribute that plays no part must not stop the reading by its type
        key.attrib.update({"attr.type": "string", "attr.name": key.get("attr.name", key.get("id", ""))})
    if graphs := root.findall("{*}graph"):
        ids = [each.get("id", "") for each in graphs]
        names = ids if all(ids) and len(set(ids)) == len(ids) else [str(k + 1) for k in range(len(ids))]
        chosen = graphs.pop(reading.pick(names, "graphs"))
        # networkx opens the groups of yEd, and would pass over any other inner graph.
        if any(node.get("yfiles.foldertype") != "group" for node in chosen.iterfind(".//{*}node/{*}graph/..")):
            raise ValueError("has a graph nested in a node; save it as one flat graph")
        for other in graphs:
            root.remove(other)
    with _parsing("GraphML"):
        graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"))
    return from_graph(graph, reading)


def from_gml(text: str, reading: Reading) -> Network:
    def regular(match: re.Match[str]) -> str:
        """Strings on one line, no edge keys to clash, and the numbers that igraph and Gephi write."""
        token = match[0]
        if token[0] in '"#':
            return token.replace("\n", " ") if token[0] == '"' else ""
        if token == "key" or token[0] == "_":
            return "x" + token
        if token.lstrip("+-") in ("NaN", "nan", "Inf", "inf", "Infinity"):
            return "NAN"
        return re.sub(r"^([+-]?\d+)(?=[eE][+-]?\d+$)", r"\1.0", token)

    # Edges repeat in files that never say "multigraph".
    text = re.sub(r'("[^"]*")|\bgraph\s*\[', lambda m: m[1] or m[0] + " multigraph 1 ", _GML_TOKEN.sub(regular, text))
    with _parsing("GML"):
        graph = nx.parse_gml(text.split("\n"), label=None)
    labels = [data.get("label", data.get("name")) for _, data in graph.nodes(data=True)]
    return from_graph(graph, reading, _names(list(graph), labels, reading))


def from_adjlist(text: str, reading: Reading) -> Network:
    rows, _ = split(re.sub(r"(?m)^[ \t]*([^\s:]+):(?=\s|$)", r"\1", text), reading.name)  # "a: b c" is common too
    lines = ["\0".join(plain(cell) for cell in cells if cell) for _, cells in rows]
    check_size(0, sum(line.count("\0") for line in lines))
    graph = nx.parse_adjlist(lines, comments="\0\0", delimiter="\0", create_using=nx.DiGraph)
    index = {label: i for i, label in enumerate(in_order(graph))}
    return from_links(list(index), [(index[a], index[b]) for a, b in graph.edges], reading)


def from_metis(text: str, reading: Reading) -> Network | None:
    """Counts, and then row k lists the neighbours of node k. None unless both counts fit and every link is two-way."""
    if not (head := re.match(r"(?:%.*\n)*+ *([0-9]{1,7}) +([0-9]{1,7})(?: +0+)? *\n", text)):
        return None
    n, m, body = int(head[1]), int(head[2]), text[head.end() :].rstrip()
    if not m or body.count("\n") + 1 != n or len(body.split(maxsplit=2 * m)) != 2 * m:
        return None
    graph = nx.parse_adjlist([f"{k} {line}" for k, line in enumerate(body.split("\n"), 1)], create_using=nx.DiGraph)
    if len(graph) != n or graph.size() != 2 * m or not all(a != b and graph.has_edge(b, a) for a, b in graph.edges):
        return None
    reading.note("read as METIS: counts, and then the neighbours of each node")
    return from_links([str(k + 1) for k in range(n)], [(int(a) - 1, int(b) - 1) for a, b in graph.edges], reading)


def from_pajek(text: str, reading: Reading) -> Network:
    # networkx reads one section of links rightly. It would merge nodes of one label, and take "*Arcs" for a node.
    (head, vertices), *sections = _pajek_sections(text, reading)
    if not (sizes := re.fullmatch(r"vertices\s+([0-9]{1,30})(?:\s+([0-9]{1,30}))?", head)):
        raise ValueError(f"a Pajek network starts with *Vertices and their number, not with *{head[:60]}")
    check_size(n := int(sizes[1]), sum(len(lines) for _, lines in sections))
    listed = {m[1]: m[2] or m[3] for m in map(_VERTEX.match, vertices) if m}
    ids = list(listed) if len(listed) == n else [str(k + 1) for k in range(n)]
    index = {label: i for i, label in enumerate(map(listed.get, ids)) if label} | {k: i for i, k in enumerate(ids)}
    links: list[tuple[str, str, float, bool]] = []
    for head, lines in sections:
        with _parsing("Pajek"):
            links += [(*edge, not head.startswith("edge")) for edge in _pajek_links(head, lines, int(sizes[2] or 0))]
    for node in (node for nodes in (listed, *(link[:2] for link in links)) for node in nodes if node not in index):
        raise ValueError(f"has the vertex {node[:60]!r}, which is not among its {n:,} vertices")
    labels = _names(ids, list(map(listed.get, ids)), reading)
    ends = [(index[a], index[b]) for a, b, *_ in links]
    return from_links(labels, ends, reading, [link[2] for link in links], [link[3] for link in links])


def _pajek_sections(text: str, reading: Reading) -> list[tuple[str, list[str]]]:
    """The sections of one network. A project file has several, and also partitions and vectors."""
    networks: list[tuple[str, list[tuple[str, list[str]]]]] = []
    inside = False
    for section in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, *lines = (line.strip() for line in section.split("\n"))
        word = head.lower()
        if word.startswith("network") or (word.startswith("vertices") and not networks):
            networks.append((head[8:].strip() if word.startswith("network") else "", []))
            inside = True
        inside &= not word.startswith(("partition", "vector", "permutation", "cluster", "hierarchy"))
        if inside and not word.startswith(("network", "description")):
            networks[-1][1].append((word, [line for line in lines if line and line[0] not in "%#"]))
    names = [name or str(k) for k, (name, _) in enumerate(networks, 1)]
    return networks[reading.pick(names, "networks")][1] or [("Network alone", [])]


def _pajek_links(head: str, lines: list[str], first_mode: int) -> list[tuple[str, str, float]]:
    if head.startswith(("edgeslist", "arcslist")):
        return [(a, b, 1.0) for a, b in nx.parse_adjlist(lines, create_using=nx.MultiDiGraph).edges()]
    if head.startswith(("edges", "arcs")):
        if short := next((line for line in lines if len(line.split()) < 2), None):
            raise ValueError(f"the line {short!r} has only one end of an edge")
        return list(nx.parse_pajek(["*vertices 0", "*arcs", *lines]).edges(data="weight", default=1.0))
    if not head.startswith("matrix"):
        raise ValueError(f"the section *{head} is not known")
    matrix = np.loadtxt(lines, ndmin=2)
    links = [(str(i + 1), str(first_mode + j + 1), matrix[i, j]) for i, j in np.argwhere(matrix)]
    return links + [(b, a, weight) for a, b, weight in links if first_mode]  # two modes: rows against columns
