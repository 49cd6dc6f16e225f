"""Pajek networks and projects.

networkx parses one section of links at a time. Given the whole file, it would merge nodes that share a label, and take
"*Arcs" for a node.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from ..size_limits import COUNT, check_size
from .networkx_graph import labels_or_ids, parsing

_SECTION_START = re.compile(r"^[ \t]*\*", re.MULTILINE)
# A network of two modes gives a second number: how many of its vertices are of the first mode.
_VERTICES_HEAD = re.compile(rf"vertices\s+(?P<n>{COUNT})(?:\s+(?P<first_mode>{COUNT}))?")
_VERTEX = re.compile(r'(?P<id>\S+)\s*(?:"(?P<quoted>[^"]*)"|(?P<bare>\S*))')
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")  # each has a *Vertices of its own


class _Section(NamedTuple):
    head: str  # what follows the star, in lower case
    lines: list[str]


@dataclass
class _PajekNetwork:
    name: str
    sections: list[_Section] = field(default_factory=list)


class _Link(NamedTuple):
    source: str
    target: str
    weight: float


def parse_pajek(text: str, reading: Reading) -> Links:
    """Choose a network, read its vertices, and then read each section of links."""
    vertices, *link_sections = _chosen_sections(text, reading)
    sizes = _VERTICES_HEAD.fullmatch(vertices.head)
    if sizes is None:
        raise Unreadable(f"a Pajek network starts with *Vertices and their number, not with *{vertices.head[:60]}")
    n = int(sizes["n"])
    first_mode = int(sizes["first_mode"] or 0)
    check_size(n, sum(len(section.lines) for section in link_sections))

    label_of = _vertex_labels(vertices.lines)
    ids = list(label_of) if len(label_of) == n else [str(k) for k in range(1, n + 1)]
    labels = [label_of.get(vertex) for vertex in ids]
    # A link may name a vertex by its label or by its id, and the id wins.
    position = {label: i for i, label in enumerate(labels) if label}
    position.update({vertex: i for i, vertex in enumerate(ids)})

    links: list[_Link] = []
    directed: list[bool] = []
    for section in link_sections:
        with parsing("Pajek"):
            found = _section_links(section, first_mode)
        links += found
        directed += [not section.head.startswith("edge")] * len(found)

    _check_known(label_of, position, n)
    _check_known((end for link in links for end in (link.source, link.target)), position, n)
    ends = [(position[link.source], position[link.target]) for link in links]
    weights = [link.weight for link in links]
    return Links(labels_or_ids(labels, ids, reading), ends, weights, directed)


def _chosen_sections(text: str, reading: Reading) -> list[_Section]:
    networks = _networks(text)
    names = [network.name or str(k) for k, network in enumerate(networks, 1)]
    chosen = networks[reading.choose_part(names, "networks")]
    if not chosen.sections:
        raise Unreadable("a Pajek network starts with *Vertices and their number, not with *Network alone")
    return chosen.sections


def _networks(text: str) -> list[_PajekNetwork]:
    """The networks in a file. A project has several, and other objects between them."""
    networks: list[_PajekNetwork] = []
    in_network = False
    for block in _SECTION_START.split(text)[1:]:
        title, *lines = (line.strip() for line in block.split("\n"))
        head = title.lower()
        if head.startswith("network"):
            networks.append(_PajekNetwork(name=title[len("network ") :].strip()))
            in_network = True
            continue
        if head.startswith("vertices") and not networks:  # the only network of a file needs no *Network
            networks.append(_PajekNetwork(name=""))
            in_network = True
        if head.startswith(_OTHER_OBJECTS):
            in_network = False
        if in_network and not head.startswith("description"):
            filled = [line for line in lines if line and not line.startswith(("%", "#"))]
            networks[-1].sections.append(_Section(head, filled))
    return networks


def _vertex_labels(lines: list[str]) -> dict[str, str | None]:
    """The label of each id that has a line."""
    vertices = filter(None, map(_VERTEX.match, lines))
    return {vertex["id"]: vertex["quoted"] or vertex["bare"] for vertex in vertices}


def _check_known(vertices: Iterable[str], position: dict[str, int], n: int) -> None:
    for vertex in vertices:
        if vertex not in position:
            raise Unreadable(f"has the vertex {vertex[:60]!r}, which is not among its {n:,} vertices")


def _section_links(section: _Section, first_mode: int) -> list[_Link]:
    if section.head.startswith(("edgeslist", "arcslist")):
        return _links_of_lists(section.lines)
    if section.head.startswith(("edges", "arcs")):
        return _links_of_pairs(section.lines)
    if section.head.startswith("matrix"):
        return _links_of_matrix(section.lines, first_mode)
    raise ValueError(f"the section *{section.head} is not known")


def _links_of_lists(lines: list[str]) -> list[_Link]:
    import networkx as nx

    graph = nx.parse_adjlist(lines, create_using=nx.MultiDiGraph)
    return [_Link(source, target, 1.0) for source, target in graph.edges()]


def _links_of_pairs(lines: list[str]) -> list[_Link]:
    import networkx as nx

    for line in lines:
        if len(line.split()) < 2:  # networkx would pass over it
            raise ValueError(f"the line {line!r} has only one end of an edge")
    graph = nx.parse_pajek(["*vertices 0", "*arcs", *lines])
    return [_Link(*edge) for edge in graph.edges(data="weight", default=1.0)]


def _links_of_matrix(lines: list[str], first_mode: int) -> list[_Link]:
    """With two modes, the rows are the first and the columns the second, and each entry links both ways."""
    matrix = np.loadtxt(lines, ndmin=2)
    links = [_Link(str(i + 1), str(first_mode + j + 1), matrix[i, j]) for i, j in np.argwhere(matrix)]
    if first_mode:
        links += [_Link(link.target, link.source, link.weight) for link in links]
    return links
