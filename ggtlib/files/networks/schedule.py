"""The graphs of a changing network: each is read by itself, and then all get one order of nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..._arrays import Matrix
from ..._wording import Notify, warn
from ...network import TOLERANCE, Network
from ..text.node_labels import Aliases, plain, some
from .components import Mixing
from .in_memory import is_frame, is_graph
from .reader import is_name, network_by_name, read_mixing, reading_of
from .reading import LISTING_A_LONE_NODE, Reading


class Graphs(NamedTuple):
    matrices: list[Matrix]  # sparse and doubly stochastic, with their rows in the order of `labels`
    labels: tuple[Hashable, ...]
    aliases: dict[Hashable, Hashable]


class _Graph(NamedTuple):
    title: str  # such as "graph 2 of 3"
    mixing: Mixing
    aliases: Aliases


def read_graphs(
    sources: Iterable[Any],
    *,
    encoding: str | None = None,
    notify: Notify = warn,
    format: str | None = None,
    part: str | None = None,
    undirected: bool = False,
    directed: bool = False,
) -> Graphs:
    """The mixing matrices of sources that `read_network` takes, with its options. No graph need be connected.

    >>> graphs = read_graphs([[("a", "b"), ("c", "c")], [("b", "c"), ("a", "a")]])
    >>> graphs.labels, graphs.matrices[1].toarray().tolist()
    (('a', 'b', 'c'), [[1.0, 0.0, 0.0], [0.0, 0.5, 0.5], [0.0, 0.5, 0.5]])
    """
    listed = _as_list(sources)
    graphs = []
    for number, source in enumerate(listed, 1):
        reading = reading_of(source, format=format, part=part, undirected=undirected, directed=directed)
        title = f"graph {number} of {len(listed)}"
        graphs.append(_read_graph(source, title, replace(reading, in_schedule=True), encoding))
        for notice in reading.notices:
            notify(f"{title}: {notice}")
    first = graphs[0]
    matrices = [_in_order_of(first, graph) for graph in graphs]
    return Graphs(matrices, tuple(first.mixing.labels), dict(first.aliases))


def _as_list(sources: Any) -> list[Any]:
    wanted = "a changing network needs a list of graphs, such as [W1, W2]"
    is_one_source = isinstance(sources, str | bytes | Path | Network) or is_graph(sources) or is_frame(sources)
    if is_one_source or sparse.issparse(sources):
        raise ValueError(f"{wanted}, and not a single {type(sources).__name__}")
    if isinstance(sources, Mapping | set | frozenset) or not isinstance(sources, Iterable):
        raise ValueError(f"{wanted}, got {repr(sources)[:60]}")
    listed = list(sources)
    if not listed:
        raise ValueError(f"{wanted}, and this one is empty")
    if all(map(_is_row, listed)):
        raise ValueError(f"{wanted}, and not the rows of a single matrix or list of edges")
    return listed


def _is_row(item: Any) -> bool:
    """Whether this is a row of a matrix, or an edge."""
    if isinstance(item, np.ndarray):
        return item.ndim <= 1
    return isinstance(item, list | tuple) and len(item) > 0 and isinstance(item[0], Number | str)


def _read_graph(source: Any, title: str, reading: Reading, encoding: str | None) -> _Graph:
    try:
        if is_name(source):
            source = network_by_name(str(source), reading)
        if isinstance(source, Network):
            mixing, aliases = _mixing_of_network(source), source.aliases
        else:
            mixing, aliases = read_mixing(source, reading, encoding)
        _require_doubly_stochastic(mixing)
    except ValueError as error:
        raise ValueError(f"{title}: {error}") from None
    return _Graph(f"{title} ({reading.name})" if isinstance(source, str | Path) else title, mixing, aliases)


def _mixing_of_network(network: Network) -> Mixing:
    if network.changes:
        raise ValueError("is a changing network itself; list the graphs one by one")
    return Mixing(network.sparse, network.labels, is_given=True)


def _require_doubly_stochastic(mixing: Mixing) -> None:
    W = mixing.W
    if mixing.is_given:
        fault = "W is not doubly stochastic"
        advice = mixing.advice or "each graph of a changing network must keep the nodes' mean"
    else:
        fault = "it has one-way links, and their weights by in-link counts are not doubly stochastic"
        advice = "make the links two-way, or give a doubly stochastic matrix"

    if W.min() < -TOLERANCE:
        row, _ = np.unravel_index(W.argmin(), W.shape)
        raise ValueError(f"{fault}: node {mixing.labels[row]!r} has the negative weight {W.min():.9g}; {advice}")
    for line, sums in (("row", W.sum(axis=1)), ("column", W.sum(axis=0))):
        worst = int(np.argmax(abs(sums - 1)))
        if abs(sums[worst] - 1) > TOLERANCE:
            label = mixing.labels[worst]
            raise ValueError(f"{fault}: the {line} of node {label!r} sums to {sums[worst]:.9g}; {advice}")


def _in_order_of(first: _Graph, graph: _Graph) -> Matrix:
    """A graph's W, with its rows and columns in the order of the first graph's nodes."""
    wanted, found = _comparable_names(first, graph)
    if set(wanted) != set(found):
        raise ValueError(_differences(first, wanted, graph, found))
    place = {name: i for i, name in enumerate(found)}
    order = [place[name] for name in wanted]
    return sparse.csr_array(graph.mixing.W[order][:, order])


def _comparable_names(one: _Graph, other: _Graph) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """What two graphs call their nodes. Where both have aliases those decide, since ids are often mere positions."""
    labels = (_as_texts(one.mixing.labels), _as_texts(other.mixing.labels))
    aliases = (_alias_of_each_node(one), _alias_of_each_node(other))
    if all(aliases) or set(labels[0]) != set(labels[1]):
        return aliases[0] or labels[0], aliases[1] or labels[1]
    return labels


def _alias_of_each_node(graph: _Graph) -> Sequence[Hashable]:
    """Empty unless every node has one."""
    alias_of = {label: alias for alias, label in graph.aliases.items()}
    if len(alias_of) < len(graph.mixing.labels):
        return []
    return _as_texts([alias_of[label] for label in graph.mixing.labels])


def _as_texts(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """Node 3 of a matrix is node "3" of a file. Names that only their types tell apart stay as they are."""
    texts = [plain(name) for name in names]
    return texts if len(set(texts)) == len(texts) else names


def _differences(first: _Graph, wanted: Sequence[Hashable], graph: _Graph, found: Sequence[Hashable]) -> str:
    clauses = []
    for lacking, its_names, others_names in ((graph, set(found), wanted), (first, set(wanted), found)):
        missing = [name for name in others_names if name not in its_names]
        if missing:
            clauses.append(f"{lacking.title} lacks {some(missing)}")
    return f"the graphs differ in their nodes: {', and '.join(clauses)}; {LISTING_A_LONE_NODE}"
