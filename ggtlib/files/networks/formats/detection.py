"""Which format a network file has. A suffix or a header that names one settles it; .net and .txt name several."""

import re
from dataclasses import replace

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
from .metis import is_plainly_edge_list, is_plainly_metis, parse_metis, split_if_metis
from .pajek import parse_pajek
from .text_table import parse_text_table

_BINARY_PARSERS = {".npy": parse_npy, ".npz": parse_npz, ".mat": parse_mat_file}
_PICKLE_SUFFIXES = (".pkl", ".pickle", ".gpickle")  # unpickling can run any code
_XML_SUFFIXES = (".graphml", ".xml", ".gexf")
_METIS_SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")
_UNREAD_SUFFIXES = (".dot", ".gv", ".json", ".gdf", ".tgf", ".dl", ".vna", ".tlp", ".hgr")  # their rows pass for edges
_OPENING_LENGTH = 100_000  # the characters searched for a format's keywords, so that a long edge list stays quick

_XML_CODE_PAGE = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)
_XML_START = re.compile(r"\s*<(\?xml|!--|graphml|gexf)")
_MATRIX_MARKET_BANNER = re.compile(r"\s*%+ ?MatrixMarket", re.IGNORECASE)
_MATRIX_MARKET_SIZES = re.compile(r"(?!1\s)(\d+)[ \t]+\1[ \t]+\d+[ \t]*\n")  # "1 1 1" is an entry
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
    named_by = suffix if reading.format is None else ""  # what the user says overrules a suffix
    if _PAJEK_VERTICES.search(opening) or named_by == ".paj":
        return parse_pajek(text, reading)
    if (_GML_GRAPH.search(opening) and _GML_NODE.search(opening)) or named_by == ".gml":
        return parse_gml(text, reading)
    if _DOT_START.match(opening) or _JSON_START.match(opening):
        raise Unreadable("is DOT or JSON, which are not read; save an edge list, GraphML or GML")
    if named_by in _UNREAD_SUFFIXES:
        raise Unreadable(f"{suffix} files are not read; save an edge list, GraphML or GML")
    if named_by == ".adjlist":
        return parse_adjacency_list(text, reading)
    if named_by == ".mtx" and _MATRIX_MARKET_SIZES.match(opening):  # it has lost its banner
        return parse_text_table(text, replace(reading, format="counted-edges"))
    return _parse_rows(text, named_by in _METIS_SUFFIXES, reading)


def _parse_rows(text: str, has_metis_suffix: bool, reading: Reading) -> Links | SquareMatrix:
    """METIS, an adjacency list or a table. The rows of METIS do not start with their node, so it is never a list."""
    metis = split_if_metis(text) if reading.format in (None, "adjlist") else None
    if metis is not None:
        is_named = has_metis_suffix and not is_plainly_edge_list(metis)  # many programs call their files .graph
        if is_named or is_plainly_metis(metis):
            return parse_metis(metis, reading)
    if reading.format == "adjlist":
        return parse_adjacency_list(text, reading)
    return parse_text_table(text, reading)
