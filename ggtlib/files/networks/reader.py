"""A network from a file, a name, a matrix or a networkx graph."""

import re
from pathlib import Path
from typing import Any

from ..._checks import one_of
from ..._wording import Notify, warn
from ...network import Network, NodeError
from ...topologies import FORMS, named
from ..text import decoding as text
from . import arrays
from .edges import from_table
from .links import Reading, counted
from .matrices import from_matrix
from .preamble import without_comments

FORMATS = ("edges", "counted-edges", "adjlist", "adjacency")
_BINARY = {".npy": arrays.from_npy, ".npz": arrays.from_npz, ".mat": arrays.from_mat}


def read_network(
    source: Any,
    *,
    encoding: str | None = None,
    notify: Notify = warn,
    format: str | None = None,
    part: str | None = None,
    undirected: bool = False,
    largest_component: bool = False,
) -> Network:
    """A file of edges, a matrix or a graph; a name such as "ring:20"; or a graph or matrix in memory.

    Graphs get Metropolis weights. `notify` receives a sentence on anything that was guessed, repaired or left aside.
    `format` is one of FORMATS, for a file that could be read in two ways, and `part` names one of several matrices or
    graphs in it. One-way links are refused without `undirected`, and several components without `largest_component`.

    >>> read_network("ring:20")
    Network(n=20, edges=20)
    """
    if isinstance(source, Network):
        return source
    if format is not None:
        one_of("format", format, FORMATS)
    is_path = isinstance(source, str | Path)
    reading = Reading(str(source) if is_path else "W", format, part, undirected, largest_component)
    if is_path and not Path(source).exists():
        if re.match(r"\w{2,}:", reading.name):
            return named(reading.name)
        raise ValueError(f"{source}: no such file, and not a network name ({FORMS})")
    network = _located(reading, encoding) if is_path else _in_memory(source, reading)
    size = f"{counted(network.n, 'node')} and {counted(network.adjacency.nnz // 2, 'edge')}"
    for notice in reading.notices:
        notify(f"{notice} (the network has {size})")
    return network


def _in_memory(source: Any, reading: Reading) -> Network:
    if not hasattr(source, "edges"):
        return from_matrix(source, None, reading)
    if not (reading.undirected or reading.largest_component):
        return Network.from_graph(source)
    from .graphs import from_graph

    reading.name = "graph"
    return from_graph(source, reading, weighted=False)


def _located(reading: Reading, encoding: str | None) -> Network:
    """Every error names the file, and the row where that is known."""
    name = reading.name
    try:
        return _from_file(reading, encoding)
    except ValueError as error:
        row = f", row {reading.lines[error.node]}" if reading.lines and isinstance(error, NodeError) else ""
        message = str(error)
        raise ValueError(message if message.startswith((f"{name}:", f"{name},")) else f"{name}{row}: {error}") from None


def _from_file(reading: Reading, encoding: str | None) -> Network:
    """Text is known by how it starts, since .net, .txt and .edges each stand for several formats."""
    suffix = text.suffix(reading.name)
    if suffix in (".pkl", ".pickle", ".gpickle"):
        raise ValueError(f"{suffix} files are not read; save an edge list, GraphML, or one matrix as .npy")
    content = text.read_bytes(reading.name)
    if suffix in _BINARY:
        return _BINARY[suffix](content, reading)
    from . import graphs

    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", content, re.IGNORECASE)
    encoding = encoding or (declared[1].decode() if declared else None)
    whole = text.decode(content, reading.name, encoding, reading.notices.append)
    whole = whole.replace("\r\n", "\n").replace("\r", "\n")
    if suffix in (".graphml", ".xml", ".gexf") or re.match(r"\s*<(\?xml|graphml|gexf)", whole):
        return graphs.from_xml(whole, reading)
    if re.match(r"(?i)\s*%+ ?MatrixMarket", whole) and reading.format in (None, "adjacency"):
        return arrays.from_matrix_market(whole, reading)
    start = without_comments(whole[:100_000])[0].lstrip()
    if re.search(r"(?im)^[ \t]*\*vertices\b", start):
        return graphs.from_pajek(whole, reading)
    if re.search(r"(?<!\S)graph\s*\[", start) and re.search(r"\bnode\s*\[", start):
        return graphs.from_gml(whole, reading)
    if re.match(r'(strict )?(di)?graph\b[^\n,;]*\{|\{\s*"', start):
        raise ValueError("is DOT or JSON, which are not read; save an edge list, GraphML or GML")
    if reading.format == "adjlist" or (reading.format is None and suffix == ".adjlist"):
        return graphs.from_adjlist(without_comments(whole)[0], reading)
    return (reading.format is None and graphs.from_metis(whole, reading)) or from_table(whole, reading)
