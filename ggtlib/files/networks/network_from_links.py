"""What a list of links means: the one place that settles loops, weights, repeats and directions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..._arrays import Array, Matrix
from ..._wording import argument
from ...network import Network, NodeError, metropolis
from ..text.node_labels import natural
from .components import network_of_stochastic
from .reading import Reading, counted


@dataclass(frozen=True)
class Links:
    """The m links among n nodes, as a source lists them."""

    labels: Sequence[Hashable]  # (n,)
    ends: Sequence[tuple[int, int]] | Array  # (m, 2): source and target, as positions in `labels`
    weights: float | Sequence[float] | Array = 1.0  # one for all, or (m,)
    directed: bool | Sequence[bool] = False  # one for all, or (m,)
    lines: Sequence[int] = ()  # (n,): the row of the file at which each node first appears, if that is known
    aliases: Mapping[Hashable, Hashable] = field(default_factory=dict)  # from other names of nodes to their labels


def numbered_in_order(labels: Iterable[str]) -> dict[str, int]:
    """The position of each label, for a file that gives its nodes no order. node2 comes before node10."""
    ordered = sorted(labels, key=lambda label: (natural(label.casefold()), label))
    return {label: position for position, label in enumerate(ordered)}


def network_from_links(links: Links, reading: Reading) -> Network:
    """Leave out loops, zero weights and repeats, see that every link is two-way, and give Metropolis weights."""
    labels = links.labels
    if not labels:
        raise ValueError("has no nodes")
    ends = np.asarray(links.ends, dtype=np.int64).reshape(-1, 2)
    weights = np.broadcast_to(links.weights, len(ends))
    directed = np.broadcast_to(links.directed, len(ends)).astype(bool)

    is_loop = ends[:, 0] == ends[:, 1]
    is_zero = ~is_loop & (weights == 0)
    kept = ~is_loop & ~is_zero
    _note_loops(ends[is_loop], labels, reading)
    _note_zero_weights(ends[is_zero], labels, reading)
    _note_other_weights(weights[kept], reading)

    listed = _adjacency(ends[kept], len(labels))
    repeats = int(kept.sum()) - listed.nnz
    if repeats:
        reading.note(f"an edge counts once, so left out {counted(repeats, 'repeat')}")

    implied = _adjacency(ends[kept & ~directed], len(labels)).T  # the way back along each undirected link
    adjacency = _two_way(listed + implied, labels, reading)
    return network_of_stochastic(metropolis(adjacency), labels, reading)


def undirected_advice() -> str:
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


def _two_way(adjacency: Matrix, labels: Sequence[Hashable], reading: Reading) -> Matrix:
    """The adjacency matrix made symmetric. That it is not so already takes the user's consent."""
    one_way = sparse.coo_array(adjacency > adjacency.T)
    if one_way.nnz:
        count = counted(one_way.nnz, "one-way link")
        if not reading.undirected:
            source = int(one_way.row[0])
            target = int(one_way.col[0])
            example = f"{labels[source]!r} links to {labels[target]!r} and not back"
            raise NodeError(f"links must be two-way, but {example} ({count}); {undirected_advice()}", source)
        reading.note(f"made {count} two-way")
    return adjacency + adjacency.T
