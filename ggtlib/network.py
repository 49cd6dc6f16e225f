"""Connected graphs and their mixing matrices."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ._arrays import Array, Matrix, frozen
from ._checks import finite, number, one_of, whole_number

TOLERANCE = 1e-8
# What each rule adds to max(d_i, d_j). "authors" has eigenvalue -1 on regular bipartite graphs.
WEIGHTS = {"metropolis": 1, "authors": 0}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """A connected graph with a symmetric, doubly stochastic mixing matrix W, dense or sparse.

    >>> Network([[0.5, 0.5], [0.5, 0.5]])
    Network(n=2, edges=1)
    """

    sparse: Matrix
    labels: tuple[Hashable, ...]

    def __init__(self, W: Any, labels: Sequence[Hashable] | None = None) -> None:
        if sparse.issparse(W):
            finite("W", np.append(sparse.coo_array(W).data, 0))
        else:
            W = finite("W", W)
        if W.ndim != 2 or W.shape[0] != W.shape[1]:
            raise ValueError(f"W must be a square matrix, got shape {W.shape}")
        names = tuple(range(W.shape[0]) if labels is None else labels)
        if len(names) != W.shape[0] or len(set(names)) != len(names):
            raise ValueError(f"labels must name each of the {W.shape[0]} nodes once")
        object.__setattr__(self, "labels", names)
        object.__setattr__(self, "sparse", _checked(sparse.csr_array(W, dtype=float, copy=True), names))

    @classmethod
    def from_graph(cls, graph: Any, weights: str = "metropolis") -> "Network":
        """Weigh each edge of a networkx graph by 1/(1 + max(d_i, d_j)), or 1/max(d_i, d_j) for "authors".

        Nodes keep the graph's order. Self-loops, parallel edges and edge attributes play no part.
        """
        import networkx as nx

        one_of("weights", weights, WEIGHTS)
        if not isinstance(graph, nx.Graph) or len(graph) == 0:
            raise ValueError("from_graph needs a networkx graph with at least one node")
        if graph.is_directed():
            for a, b in graph.edges():
                if not graph.has_edge(b, a):
                    raise ValueError(f"links must be two-way, but the directed graph has only {a!r} -> {b!r}")
        return cls(metropolis(nx.to_scipy_sparse_array(graph, weight=None), weights), list(graph))

    @classmethod
    def random(cls, n: int, p: float, seed: int = 0, weights: str = "authors") -> "Network":
        """An Erdos-Renyi graph with edge probability p, redrawn until it is connected."""
        import networkx as nx

        n, p = whole_number("n", n), number("p", p)
        if not 0 < p <= 1:
            raise ValueError(f"the edge probability p must lie in (0, 1], got {p:g}")
        rng = np.random.default_rng(whole_number("seed", seed, 0))
        for _ in range(max(20, 20_000 // n)):
            graph = nx.empty_graph(n)
            for i in range(n - 1):
                graph.add_edges_from((i, int(j)) for j in i + 1 + np.flatnonzero(rng.random(n - 1 - i) < p))
            if nx.is_connected(graph):
                return cls.from_graph(graph, weights)
        raise ValueError(f"every graph drawn with n = {n} and p = {p:g} was disconnected; raise p")

    @property
    def n(self) -> int:
        return len(self.labels)

    @cached_property
    def W(self) -> Array:
        """The mixing matrix as a dense array. Large networks should use `.sparse`."""
        return frozen(self.sparse.toarray())

    @cached_property
    def adjacency(self) -> Matrix:
        return (off_diagonal(self.sparse) != 0).astype(float)

    @cached_property
    def arcs(self) -> tuple[Array, Array, Array]:
        """Each edge both ways, ordered by listener: the listener, the speaker, and the place of the reverse."""
        listener, speaker = np.nonzero(self.W) if self.n <= 64 else self.sparse.sorted_indices().nonzero()
        listener, speaker = listener[listener != speaker], speaker[listener != speaker]
        return listener, speaker, np.lexsort((listener, speaker))

    @cached_property
    def degrees(self) -> Array:
        return frozen(self.adjacency.sum(axis=1))

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        """Eigenvalues of W in rising order, and its eigenvectors as columns."""
        values, vectors = np.linalg.eigh(self.W)
        return frozen(values), frozen(vectors)

    @cached_property
    def eigenvalues(self) -> Array:
        """Eigenvalues of W in rising order."""
        return frozen(np.linalg.eigvalsh(self.sparse.toarray()))

    @property
    def is_sparse(self) -> bool:
        return bool(self.n > 64 and self.sparse.nnz < 0.15 * self.n**2)

    def operator(self, matrix: Matrix) -> Matrix:
        """A matrix on this graph, in whichever storage multiplies faster."""
        if self.is_sparse:
            return sparse.csr_array(matrix)
        return matrix.toarray() if sparse.issparse(matrix) else matrix

    def __repr__(self) -> str:
        return f"Network(n={self.n}, edges={self.adjacency.nnz // 2})"


class NodeError(ValueError):
    """A fault in W, with the node at which it shows, so that a reader can name the row of its file."""

    def __init__(self, message: str, node: int = 0) -> None:
        super().__init__(message)
        self.node = node


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise ValueError("network must be a Network: use Network(W), Network.from_graph(graph) or read_network(file)")


def off_diagonal(matrix: Matrix) -> Matrix:
    result = sparse.csr_array(matrix - sparse.diags_array(matrix.diagonal()))
    result.eliminate_zeros()
    return result


def metropolis(adjacency: Matrix, weights: str = "metropolis") -> Matrix:
    i, j = off_diagonal(adjacency.astype(float)).nonzero()
    degree = np.bincount(i, minlength=adjacency.shape[0])
    weight = 1 / (WEIGHTS[weights] + np.maximum(degree[i], degree[j]))
    return fill_diagonal(sparse.csr_array((weight, (i, j)), shape=adjacency.shape))


def fill_diagonal(links: Matrix) -> Matrix:
    """Give each node the weight that its links leave over."""
    return sparse.csr_array(links + sparse.diags_array(1 - links.sum(axis=1)))


def _checked(W: Matrix, labels: tuple[Hashable, ...]) -> Matrix:
    def fault(cause: str, sizes: Matrix) -> NodeError:
        i, j = np.unravel_index(sizes.argmax(), W.shape)
        weights = f"{W[i, j]:.9g} from node {labels[i]!r} to {labels[j]!r}, and {W[j, i]:.9g} back"
        return NodeError(f"W is {cause} {weights}", int(i))

    if abs(W - W.T).max() > TOLERANCE:
        raise fault("not symmetric: it has", abs(W - W.T))
    if W.min() < -TOLERANCE:
        raise fault("not doubly stochastic: it has the negative weight", -W)
    sums = W.sum(axis=1)
    row = int(np.argmax(abs(sums - 1)))
    if abs(sums[row] - 1) > TOLERANCE:
        raise NodeError(f"W is not doubly stochastic: the row of node {labels[row]!r} sums to {sums[row]:.9g}", row)
    links = off_diagonal((W + W.T) / 2)
    parts, part = connected_components(links > 0, directed=False)
    if parts > 1:
        main = np.bincount(part).argmax()
        inside, outside = int(np.argmax(part == main)), int(np.argmax(part != main))
        raise NodeError(
            f"the graph is not connected: it is split into {parts} disconnected parts, with no path "
            f"from node {labels[inside]!r} to node {labels[outside]!r}",
            outside,
        )
    # An error of 1e-9 in the sums would leak into the tracked gradient at every step.
    exact = abs(sums - 1).max() < 1e-14 and abs(W - W.T).max() == 0
    result = W if exact else fill_diagonal(links)
    result.eliminate_zeros()
    return result
