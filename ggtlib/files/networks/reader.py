"""A network from a file, a name, a matrix, a list of edges or a networkx graph."""

import re
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._checks import one_of
from ..._wording import Notify, warn
from ...network import Network, NodeError
from ...topologies import FORMS, named
from .formats.detection import parse_file
from .in_memory import is_graph, links_of_graph, parse_object
from .network_from_links import Links, network_from_links
from .network_from_matrix import SquareMatrix, network_from_matrix
from .reading import Reading, Unreadable, counted

FORMATS = ("edges", "counted-edges", "adjlist", "adjacency")
_NETWORK_NAME = re.compile(r"\w{2,}:")  # one letter before the colon is a drive of Windows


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
    """Read a network from a file, a name, a matrix, a list of edges or a networkx graph.

    A mixing matrix W is kept. A graph gets the Metropolis weights W_ij = 1/(1 + max(d_i, d_j)), where d_i is the degree
    of node i. docs/own-network.md lists the formats and the names.

    Parameters
    ----------
    source : str, Path, array_like, sparse matrix, iterable of edges, DataFrame, networkx graph or Network
        A file of edges, of a matrix or of a graph; a name such as "ring:20"; or one of those three in memory. An edge
        is two labels and perhaps a weight. An array that could be a matrix is one. A `Network` is returned as it is.
    encoding : str, optional
        The code page of a text file that is not Unicode. Without it, such a file is read as Windows-1252.
    notify : callable, optional
        Receives a sentence on each thing that was guessed, repaired or left out. By default each is a warning.
    format : {"edges", "counted-edges", "adjlist", "adjacency"}, optional
        Settles a source that could be read in two ways: as edges from the first row on, as edges below the numbers of
        nodes and edges, as rows of a node and its neighbours, or as a matrix with a link for each entry that is not 0.
    part : str, optional
        The name of one of several matrices or graphs in the file.
    undirected : bool, default False
        Make one-way links two-way.
    largest_component : bool, default False
        Keep the largest connected component, and leave out the other nodes.

    Returns
    -------
    Network
        With the source's labels for its nodes, or 0 to n - 1 if it has none. Names beside a file's ids become aliases.

    Raises
    ------
    ValueError
        If the source is unreadable, ambiguous or too large, has one-way links or several components, or holds a faulty
        W. The message names the file, the row where that is known, and any argument that would settle the matter.

    Examples
    --------
    >>> read_network("ring:20")
    Network(n=20, edges=20)
    >>> read_network([("hall", "attic"), ("hall", "office")]).labels
    ('attic', 'hall', 'office')
    >>> read_network([[0, 1, 0], [0, 0, 1], [0, 0, 0]], undirected=True, notify=print).degrees.tolist()
    W: made 2 one-way links two-way (the network has 3 nodes and 2 edges)
    [1.0, 2.0, 1.0]
    """
    if isinstance(source, Network):
        return source
    if format is not None:
        one_of("format", format, FORMATS)

    reading = Reading(_name_in_messages(source), format, part, undirected, largest_component)
    if isinstance(source, str | Path):
        if not Path(source).exists():
            return _from_name(str(source))
        network = _from_file(reading, encoding)
    elif is_graph(source):
        network = _from_graph(source, reading)
    else:
        network = _from_object(source, reading)

    size = f"{counted(network.n, 'node')} and {counted(network.adjacency.nnz // 2, 'edge')}"
    for notice in reading.notices:
        notify(f"{notice} (the network has {size})")
    return network


def _built(parsed: Links | SquareMatrix, reading: Reading) -> Network:
    if isinstance(parsed, Links):
        return _with_aliases(network_from_links(parsed, reading), parsed.aliases)
    return _with_aliases(network_from_matrix(parsed, reading), parsed.aliases)


def _with_aliases(network: Network, aliases: Mapping[Hashable, Hashable]) -> Network:
    """Only the nodes that were kept keep their other names."""
    if not aliases:
        return network
    kept = set(network.labels)
    theirs = {alias: label for alias, label in aliases.items() if label in kept}
    return Network(network.sparse, network.labels, aliases=theirs)


def _name_in_messages(source: Any) -> str:
    if isinstance(source, str | Path):
        return str(source)
    return "graph" if is_graph(source) else "W"


def _from_name(name: str) -> Network:
    if not _NETWORK_NAME.match(name):
        raise ValueError(f"{name}: no such file, and not a network name ({FORMS})")
    return named(name)


def _from_graph(graph: Any, reading: Reading) -> Network:
    """The attributes of a networkx graph in memory play no part, not even a weight of 0."""
    if reading.undirected or reading.largest_component:
        return network_from_links(links_of_graph(graph), reading)
    return Network.from_graph(graph)


def _from_object(source: Any, reading: Reading) -> Network:
    as_edges = replace(reading, name="edges")  # it shares the list of notices
    parsed = parse_object(source, as_edges)
    return _built(parsed, as_edges if isinstance(parsed, Links) else reading)


def _from_file(reading: Reading, encoding: str | None) -> Network:
    """Parse the file, then build its network. Every error names the file, and the row where that is known."""
    try:
        # numpy and scipy warn of old headers and of new defaults. As errors, those would refuse a good file.
        with warnings.catch_warnings(action="ignore"):
            parsed = parse_file(reading, encoding)
    except Unreadable as error:  # the errors of text/ and of matlab.py name the file themselves
        raise ValueError(f"{reading.name}: {error}") from None

    try:
        return _built(parsed, reading)
    except NodeError as error:
        row = parsed.lines[error.node] if parsed.lines else None
        raise ValueError(f"{reading.place(row)}: {error}") from None
    except ValueError as error:
        raise ValueError(f"{reading.name}: {error}") from None
