"""What a list of links means: the one place that settles loops, weights, repeats and directions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._arrays import Array, Matrix
from ..._wording import argument
from ...network import NodeError, metropolis, weights_of_arrows
from ..text.node_labels import natural
from .components import Mixing
from .reading import Reading, counted


@dataclass(frozen=True)
class Links:
    """The m links among n nodes, as a source lists them."""

    labels: Sequence[Hashable]  # (n,)
    ends: Sequence[tuple[int, int]] | Array  # (m, 2): source and target, as positions in `labels`
    weights: float | Sequence[float] | Array = 1.0  # one for all, or (m,)
    directed: bool | Sequence[bool] | None = None  # one for all, or (m,), or None if the source does not say
    lines: Sequence[int] = ()  # (n,): the row of the file at which each node first appears, if that is known
    aliases: Mapping[Hashable, Hashable] = field(default_factory=dict)  # from other names of nodes to their labels
    lists_edges_twice: bool = False  # the format has no arrows, so a link that is listed one way is a fault


def numbered_in_order(labels: Iterable[str]) -> dict[str, int]:
    """The position of each label, for a file that gives its nodes no order. node2 comes before node10."""
    ordered = sorted(labels, key=lambda label: (natural(label.casefold()), label))
    return {label: position for position, label in enumerate(ordered)}


def mixing_from_links(links: Links, reading: Reading) -> Mixing:
    """Leave out loops, zero weights and repeats, settle the directions, and give weights by the nodes' degrees."""
    labels = links.labels
    if not labels:
        raise ValueError("has no nodes")
    ends = np.asarray(links.ends, dtype=np.int64).reshape(-1, 2)
    weights = np.broadcast_to(links.weights, len(ends))
    said = reading.directed if links.directed is None else links.directed
    directed = np.broadcast_to(said, len(ends)).astype(bool)

    is_loop = ends[:, 0] == ends[:, 1]
    is_zero = ~is_loop & (weights == 0)
    kept = ~is_loop & ~is_zero
    if not reading.in_schedule:  # there a loop is the way to list a node that has no link
        _note_loops(ends[is_loop], labels, reading)
    _note_zero_weights(ends[is_zero], labels, reading)
    _note_other_weights(weights[kept], reading)

    listed = _adjacency(ends[kept], len(labels))
    repeats = int(kept.sum()) - listed.nnz
    if repeats:
        reading.note(f"an edge counts once, so left out {counted(repeats, 'repeat')}")

    implied = _adjacency(ends[kept & ~directed], len(labels)).T  # the way back along each undirected link
    adjacency = listed + implied
    if links.lists_edges_twice or not reading.keeps_arrows:
        return Mixing(metropolis(_two_way(adjacency, links, reading)), labels)
    if reading.directed and kept.any() and not directed.any():
        reading.note(f"its links are undirected, so they stay two-way in spite of {argument('directed', True)}")
    return Mixing(weights_of_arrows(adjacency), labels)


def both_ways_on(adjacency: Matrix) -> str:
    """The advice after a refusal of one-way links."""
    two_way = _two_way_advice()
    one_way = f"{argument('directed', True)} keeps them one-way"
    components, _ = connected_components(adjacency, connection="strong")
    if components > 1:
        return f"{two_way}; {one_way}, but needs a path from each node to every other, which this graph lacks"
    return f"{two_way}; {one_way}, for the method push-pull"


def _two_way_advice() -> str:
    return f"{argument('undirected', True)} makes every link two-way"


def _note_loops(loops: Array, labels: Sequence[Hashable], reading: Reading) -> None:
    if len(loops):
        node = labels[loops[0, 0]]
        reading.note(f"an edge from a node to itself plays no part ({len(loops):,} of them, the first at {node!r})")


def _note_zero_weights(ends: Array, labels: Sequence[Hashable], reading: Reading) -> None:
    if len(ends):
        source, target = ends[0]
        first = f"the first from {labels[source]!r} to {labels[target]!r}"
        reading.note(f"a weight of 0 means no link, so left out {counted(len(ends), 'edge')}, {first}")


def _note_other_weights(weights: Array, reading: Reading) -> None:
    if (weights == 1).all():
        return
    unused = "edge weights play no part"
    negatives = int((weights < 0).sum())
    if negatives:
        unused += f", nor does the sign of {counted(negatives, 'negative weight')}"
    reading.note(f"{unused}; give a mixing matrix to choose W")


def _adjacency(ends: Array, n: int) -> Matrix:
    """A sparse boolean (n, n) matrix that is true at each (source, target)."""
    sources, targets = ends.T
    return sparse.csr_array((np.ones(len(ends)), (sources, targets)), shape=(n, n)) > 0


def _two_way(adjacency: Matrix, links: Links, reading: Reading) -> Matrix:
    """The adjacency matrix made symmetric. That it is not so already takes the user's consent."""
    one_way = sparse.coo_array(adjacency > adjacency.T)
    if one_way.nnz:
        count = counted(one_way.nnz, "one-way link")
        if not reading.undirected:
            source = int(one_way.row[0])
            target = int(one_way.col[0])
            example = f"{links.labels[source]!r} links to {links.labels[target]!r} and not back"
            if links.lists_edges_twice:
                advice = f"this format has no one-way links; {_two_way_advice()}"
            else:
                advice = both_ways_on(adjacency)
            raise NodeError(f"links must be two-way, but {example} ({count}); {advice}", source)
        reading.note(f"made {count} two-way")
    return adjacency + adjacency.T
