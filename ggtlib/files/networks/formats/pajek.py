"""Pajek networks and projects: sections that each start with a star."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ..network_from_links import Links
from ..reading import Reading, Unreadable, counted
from ..size_limits import COUNT, check_size
from .attributed_graph import labels_or_ids, weight_among

_SECTION_START = re.compile(r"^[ \t]*\*", re.MULTILINE)
# A network of two modes gives a second number: how many of its vertices are of the first mode.
_VERTICES_HEAD = re.compile(rf"vertices\s+(?P<n>{COUNT})(?:\s+(?P<first_mode>{COUNT}))?(?:\s*[%#].*)?")
_VERTEX = re.compile(r'(?P<id>\S+)\s*(?:"(?P<quoted>[^"]*)"|(?P<bare>\S*))')
_CELL = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")
_LINK_SECTIONS = ("edge", "arc", "matrix")  # how their names start
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")  # each has a *Vertices of its own


class _Section(NamedTuple):
    head: str  # what follows the star, in lower case
    lines: list[str]


@dataclass
class _PajekNetwork:
    name: str
    sections: list[_Section] = field(default_factory=list)

    def has_vertices(self) -> bool:
        return any(section.head.startswith("vertices") for section in self.sections)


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
        found = _section_links(section, first_mode)
        links += found
        directed += [not section.head.startswith("edge")] * len(found)

    _check_known(label_of, position, n)
    _check_known((end for link in links for end in (link.source, link.target)), position, n)
    ends = [(position[link.source], position[link.target]) for link in links]
    weights = [link.weight for link in links]
    return Links(labels_or_ids(labels, ids, reading), ends, weights, directed)


def _chosen_sections(text: str, reading: Reading) -> list[_Section]:
    """The vertices of the chosen network, and its sections of links."""
    networks = _networks(text)
    if not networks:
        raise Unreadable("a Pajek network starts with *Vertices and their number, and this file has none")
    chosen = networks[reading.choose_named_part([network.name for network in networks], "networks")]
    used = []
    for section in chosen.sections:
        if section.head.startswith(("vertices", *_LINK_SECTIONS)):
            used.append(section)
        elif section.lines and not section.head.startswith("description"):  # they may be links under a misspelt name
            reading.note(f"passed over the section *{section.head[:60]}, with {counted(len(section.lines), 'row')}")
    if not used:
        raise Unreadable("a Pajek network starts with *Vertices and their number, not with *Network alone")
    return used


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
        if head.startswith("vertices") and (not networks or (in_network and networks[-1].has_vertices())):
            networks.append(_PajekNetwork(name=""))  # *Network may be left out
            in_network = True
        if head.startswith(_OTHER_OBJECTS):
            in_network = False
        if in_network:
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
    if section.head.startswith("matrix"):
        return _links_of_matrix(section.lines, first_mode)
    if section.head.split()[0].partition(":")[0].endswith("list"):
        lists = map(_cells, section.lines)
        return [_Link(source, target, 1.0) for source, *targets in lists for target in targets]
    return [_link_of_pair(line) for line in section.lines]


def _cells(line: str) -> list[str]:
    """The words and the quoted labels before any remark."""
    found = takewhile(lambda cell: not cell[0].startswith(("%", "#")), _CELL.finditer(line))
    return ["".join(cell.groups("")) for cell in found]


def _link_of_pair(line: str) -> _Link:
    """Two ends, and then perhaps a weight and how to draw the link."""
    cells = _cells(line)
    if len(cells) < 2:
        raise Unreadable(f"the line {line[:60]!r} has only one end of an edge")
    weight = weight_among({"weight": cells[2]}) if len(cells) > 2 else 1.0
    return _Link(cells[0], cells[1], weight)


def _links_of_matrix(lines: list[str], first_mode: int) -> list[_Link]:
    """With two modes, the rows are the first and the columns the second, and each entry links both ways."""
    try:
        matrix = np.loadtxt(lines, ndmin=2)
    except ValueError as error:
        raise Unreadable(f"has a *Matrix that is not readable ({str(error).partition(';')[0][:200]})") from None
    links = [_Link(str(i + 1), str(first_mode + j + 1), matrix[i, j]) for i, j in np.argwhere(matrix)]
    if first_mode:
        links += [_Link(link.target, link.source, link.weight) for link in links]
    return links
