"""Which format a network file has. Text is known by how it starts, since .net, .txt and .edges each name several."""

import re

from ...text import decoding
from ..network_from_links import Links
from ..network_from_matrix import SquareMatrix
from ..reading import Reading, Unreadable
from .adjacency_list import parse_adjacency_list
from .array_files import parse_mat_file, parse_npy, parse_npz
from .comments import without_comments
from .gml import parse_gml
from .graphml_and_gexf import parse_xml
from .matrix_market import parse_matrix_market
from .metis import parse_if_metis
from .pajek import parse_pajek
from .text_table import parse_text_table

_BINARY_PARSERS = {".npy": parse_npy, ".npz": parse_npz, ".mat": parse_mat_file}
_PICKLE_SUFFIXES = (".pkl", ".pickle", ".gpickle")  # unpickling can run any code
_XML_SUFFIXES = (".graphml", ".xml", ".gexf")
_OPENING_LENGTH = 100_000  # the characters searched for a format's keywords, so that a long edge list stays quick

_XML_CODE_PAGE = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)
_XML_START = re.compile(r"\s*<(\?xml|graphml|gexf)")
_MATRIX_MARKET_BANNER = re.compile(r"\s*%+ ?MatrixMarket", re.IGNORECASE)
_PAJEK_VERTICES = re.compile(r"^[ \t]*\*vertices\b", re.IGNORECASE | re.MULTILINE)
_GML_GRAPH = re.compile(r"(?<!\S)graph\s*\[")
_GML_NODE = re.compile(r"\bnode\s*\[")
_DOT_START = re.compile(r"(strict )?(di)?graph\b[^\n,;]*\{")
_JSON_START = re.compile(r'\{\s*"')


def parse_file(reading: Reading, encoding: str | None) -> Links | SquareMatrix:
    suffix = decoding.suffix(reading.name)
    if suffix in _PICKLE_SUFFIXES:
        raise Unreadable(f"{suffix} files are not read; save an edge list, GraphML, or one matrix as .npy")
    content = decoding.read_bytes(reading.name)
    if suffix in _BINARY_PARSERS:
        return _BINARY_PARSERS[suffix](content, reading)
    return _parse_text(_decoded(content, encoding, reading), suffix, reading)


def _decoded(content: bytes, encoding: str | None, reading: Reading) -> str:
    """The text, with Unix line ends. An XML file may declare its own code page."""
    declared = _XML_CODE_PAGE.match(content)
    if declared and not encoding:
        encoding = declared[1].decode()
    text = decoding.decode(content, reading.name, encoding or None, reading.notices.append)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse_text(text: str, suffix: str, reading: Reading) -> Links | SquareMatrix:
    """The formats that announce themselves come first, and a plain table last."""
    if suffix in _XML_SUFFIXES or _XML_START.match(text):
        return parse_xml(text, reading)
    if _MATRIX_MARKET_BANNER.match(text) and reading.format in (None, "adjacency"):
        return parse_matrix_market(text)

    opening = without_comments(text[:_OPENING_LENGTH]).lstrip()
    if _PAJEK_VERTICES.search(opening):
        return parse_pajek(text, reading)
    if _GML_GRAPH.search(opening) and _GML_NODE.search(opening):
        return parse_gml(text, reading)
    if _DOT_START.match(opening) or _JSON_START.match(opening):
        raise Unreadable("is DOT or JSON, which are not read; save an edge list, GraphML or GML")

    if reading.format == "adjlist" or (reading.format is None and suffix == ".adjlist"):
        return parse_adjacency_list(text, reading)
    if reading.format is None:
        metis = parse_if_metis(text, reading)
        if metis is not None:
            return metis
    return parse_text_table(text, reading)
