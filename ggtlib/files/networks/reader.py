"""A network from a file, a name, a matrix, a list of edges or a networkx graph."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._checks import one_of
from ..._wording import Notify, argument, warn
from ...network import Network, NodeError
from ...topologies import FORMS, named, one_way_ring
from ..text.node_labels import Aliases
from .components import Mixing, network_of
from .formats.detection import parse_file
from .in_memory import is_graph, links_of_graph, parse_object
from .network_from_links import Links, mixing_from_links
from .network_from_matrix import SquareMatrix, mixing_from_matrix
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
    directed: bool = False,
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
    directed : bool, default False
        Keep one-way links. An edge (a, b), or an entry in row a and column b of an adjacency matrix, means that b hears
        a, and each node weighs itself and all that it hears alike. Row i of a mixing matrix is what node i takes from
        others. "ring:N" is the one-way ring. Links that the source declares undirected stay two-way.
    largest_component : bool, default False
        Keep the largest connected component, and leave out the other nodes. With `directed`, that is the largest part
        in which every node has a path to every other.

    Returns
    -------
    Network
        With the source's labels for its nodes, or 0 to n - 1 if it has none. Names beside a file's ids become aliases.

    Raises
    ------
    ValueError
        If the source is unreadable, ambiguous or too large, has one-way links without `directed` or several
        components, or holds a faulty W. The message names the file, the row where that is known, and any argument that
        would settle the matter.

    Examples
    --------
    >>> ggt.read_network("ring:20")
    Network(n=20, edges=20)
    >>> ggt.read_network([("hall", "attic"), ("hall", "office")]).labels
    ('attic', 'hall', 'office')
    >>> ggt.read_network([[0, 1, 0], [0, 0, 1], [0, 0, 0]], undirected=True, notify=print).degrees.tolist()
    W: made 2 one-way links two-way (the network has 3 nodes and 2 edges)
    [1.0, 2.0, 1.0]
    >>> ggt.read_network([("a", "b"), ("b", "c"), ("c", "a")], directed=True).W[0]  # a hears c
    array([0.5, 0. , 0.5])
    """
    reading = reading_of(source, format=format, part=part, undirected=undirected, directed=directed)
    reading = replace(reading, largest_component=largest_component)
    if isinstance(source, Network):
        return source
    if is_name(source):
        network = network_by_name(str(source), reading)
    elif is_graph(source) and not _needs_reader(source, reading):
        network = Network.from_graph(source)
    else:
        network = _network(source, reading, encoding)

    links = counted(network.adjacency.nnz, "arrow") if network.directed else counted(network.adjacency.nnz // 2, "edge")
    for notice in reading.notices:
        notify(f"{notice} (the network has {counted(network.n, 'node')} and {links})")
    return network


def reading_of(source: Any, *, format: str | None, part: str | None, undirected: bool, directed: bool) -> Reading:
    """The user's options, once they are checked."""
    if format is not None:
        one_of("format", format, FORMATS)
    if directed not in (True, False):
        raise ValueError(f"{argument('directed')} must be True or False, got {directed!r}")
    if directed and undirected:
        raise ValueError(f"give either {argument('directed', True)} or {argument('undirected', True)}, and not both")
    return Reading(_name_in_messages(source), format, part, undirected, directed=bool(directed))


def is_name(source: Any) -> bool:
    """Whether a source can only be a name, since there is no such file."""
    return isinstance(source, str | Path) and not Path(source).exists()


def network_by_name(name: str, reading: Reading) -> Network:
    if not _NETWORK_NAME.match(name):
        raise ValueError(f"{name}: no such file, and not a network name ({FORMS})")
    if not reading.directed:
        return named(name)
    ring = one_way_ring(name)
    if ring is not None:
        return ring
    reading.note("of the names, only ring:N has a one-way form, so these links stay two-way")
    return named(name)


def read_mixing(source: Any, reading: Reading, encoding: str | None) -> tuple[Mixing, Aliases]:
    """What a file or an object means, be its graph connected or not."""
    parsed, reading = _parsed(source, reading, encoding)
    with _naming_the_file(source, parsed, reading):
        return _mixing(parsed, reading), parsed.aliases


def _network(source: Any, reading: Reading, encoding: str | None) -> Network:
    parsed, reading = _parsed(source, reading, encoding)
    with _naming_the_file(source, parsed, reading):
        return _with_aliases(network_of(_mixing(parsed, reading), reading), parsed.aliases)


def _mixing(parsed: Links | SquareMatrix, reading: Reading) -> Mixing:
    return mixing_from_links(parsed, reading) if isinstance(parsed, Links) else mixing_from_matrix(parsed, reading)


def _with_aliases(network: Network, aliases: Aliases) -> Network:
    """Only the nodes that were kept keep their other names."""
    if not aliases:
        return network
    kept = set(network.labels)
    theirs = {alias: label for alias, label in aliases.items() if label in kept}
    return Network(network.sparse, network.labels, aliases=theirs, directed=network.directed)


def _name_in_messages(source: Any) -> str:
    if isinstance(source, str | Path):
        return str(source)
    return "graph" if is_graph(source) else "W"


def _needs_reader(graph: Any, reading: Reading) -> bool:
    """Whether there is an option to heed, or a one-way link to give advice on."""
    if reading.undirected or reading.directed or reading.largest_component:
        return True
    is_directed = hasattr(graph, "is_directed") and graph.is_directed()
    return is_directed and not all(graph.has_edge(target, source) for source, target in graph.edges())


def _parsed(source: Any, reading: Reading, encoding: str | None) -> tuple[Links | SquareMatrix, Reading]:
    """What the source lists, and the reading under the name that fits that."""
    if isinstance(source, str | Path):
        return _parsed_file(reading, encoding), reading
    if is_graph(source):
        return links_of_graph(source), reading  # its attributes play no part, not even a weight of 0
    as_edges = replace(reading, name="edges")  # it shares the list of notices
    parsed = parse_object(source, as_edges)
    return parsed, as_edges if isinstance(parsed, Links) else reading


def _parsed_file(reading: Reading, encoding: str | None) -> Links | SquareMatrix:
    try:
        # numpy and scipy warn of old headers and of new defaults. As errors, those would refuse a good file.
        with warnings.catch_warnings(action="ignore"):
            return parse_file(reading, encoding)
    except Unreadable as error:  # the errors of text/ and of matlab.py name the file themselves
        raise ValueError(f"{reading.name}: {error}") from None


@contextmanager
def _naming_the_file(source: Any, parsed: Links | SquareMatrix, reading: Reading) -> Iterator[None]:
    """If the source is a file, every error in this block names it, and the row where that is known."""
    try:
        yield
    except ValueError as error:
        if not isinstance(source, str | Path):
            raise
        row = parsed.lines[error.node] if isinstance(error, NodeError) and parsed.lines else None
        raise ValueError(f"{reading.place(row)}: {error}") from None
