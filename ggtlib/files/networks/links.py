"""From the links that a file lists to a network: the one place that settles loops, weights, directions and parts."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._arrays import Matrix
from ...network import Network, NodeError, metropolis
from ...topologies import MAX_EDGES
from ..text.labels import natural, some

MAX_NODES = 1_000_000


@dataclass
class Reading:
    """What the user said about a network file, and what there is to tell them once it has proved good."""

    name: str
    format: str | None = None
    part: str | None = None
    undirected: bool = False
    largest_component: bool = False
    notices: list[str] = field(default_factory=list)
    lines: Sequence[int] = ()  # the row at which each node first appears

    def note(self, message: str, row: int | None = None) -> None:
        self.notices.append(f"{self.name}{f', row {row}' if row else ''}: {message}")

    def pick(self, names: Sequence[str], what: str) -> int:
        """The part that the user named, or the only one."""
        if self.part in names:
            return names.index(self.part)
        if self.part is not None:
            raise ValueError(f"has no part {self.part!r}; its {what} are {some(names)}")
        if len(names) > 1:
            raise ValueError(f"holds {len(names)} {what} ({some(names)}); choose one with --network-part NAME")
        return 0


def check_size(nodes: int, edges: int = 0) -> None:
    """Refuse a declared size before anything of that size is made. An edge may be listed both ways."""
    if nodes > MAX_NODES:
        raise ValueError(f"declares {nodes:,} nodes, past the limit of {MAX_NODES:,}")
    if edges > 2 * MAX_EDGES:
        raise ValueError(f"has {edges:,} entries, past the limit of {MAX_EDGES:,} edges")


def in_order(labels: Iterable[str]) -> list[str]:
    return sorted(labels, key=lambda label: (natural(label.casefold()), label))


def counted(count: Any, thing: str) -> str:
    return f"{count:,} {thing}{'s' * int(count != 1)}"


def from_links(
    labels: Sequence[Hashable], ends: Any, reading: Reading, weights: Any = 1.0, directed: Any = False
) -> Network:
    """`ends` holds pairs of positions in `labels`. `weights` and `directed` are one value, or one for each pair."""
    i, j = np.asarray(ends, dtype=np.int64).reshape(-1, 2).T
    weights, directed = np.broadcast_to(weights, i.shape), np.broadcast_to(directed, i.shape).astype(bool)
    if not labels:
        raise ValueError("has no nodes")
    if (loops := i == j).any():
        node = labels[i[loops.argmax()]]
        reading.note(f"an edge from a node to itself plays no part ({loops.sum():,} of them, the first at {node!r})")
    if (zero := ~loops & (weights == 0)).any():
        first = f"{labels[i[zero.argmax()]]!r} to {labels[j[zero.argmax()]]!r}"
        reading.note(f"a weight of 0 means no link, so left out {counted(zero.sum(), 'edge')}, the first from {first}")
    i, j, weights, directed = (column[~loops & ~zero] for column in (i, j, weights, directed))
    if (weights != 1).any():
        signs = f", nor does the sign of {counted((weights < 0).sum(), 'negative weight')}" * bool((weights < 0).any())
        reading.note(f"edge weights play no part{signs}; give a mixing matrix to choose W")
    shape = (len(labels),) * 2
    links = sparse.csr_array((np.ones(len(i)), (i, j)), shape=shape)
    if repeats := len(i) - links.nnz:
        reading.note(f"an edge counts once, so left out {counted(repeats, 'repeat')}")
    links = (links + sparse.csr_array((1.0 - directed, (j, i)), shape=shape)) > 0
    if (one_way := sparse.coo_array(links > links.T)).nnz:
        a, b, count = int(one_way.row[0]), int(one_way.col[0]), counted(one_way.nnz, "one-way link")
        if not reading.undirected:
            raise NodeError(
                f"links must be two-way, but {labels[a]!r} links to {labels[b]!r} and not back ({count}); "
                "--undirected makes every link two-way",
                a,
            )
        reading.note(f"made {count} two-way")
    return connected(metropolis(links + links.T), labels, reading)


def connected(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    """The network of W or, if the user allows it, of its largest component."""
    parts, part = connected_components(W > 0, directed=False)
    if parts > 1 and reading.largest_component:
        keep = np.flatnonzero(part == np.bincount(part).argmax()).tolist()
        reading.note(f"kept the largest of {parts:,} components, and left out {counted(len(part) - len(keep), 'node')}")
        W, labels = W[keep][:, keep], [labels[i] for i in keep]
        reading.lines = reading.lines and [reading.lines[i] for i in keep]
    try:
        return Network(W, labels)
    except NodeError as error:
        if "not connected" not in str(error):
            raise
        kept = f"{np.bincount(part).max():,} of the {len(part):,} nodes"
        raise NodeError(f"{error}; --largest-component keeps {kept}", error.node) from None
