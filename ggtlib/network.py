"""Connected graphs and their mixing matrices."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ._arrays import Array, Matrix, frozen
from ._checks import finite, number, one_of, whole_number
from ._network_view import network_view

if TYPE_CHECKING:  # networkx is slow to import, and a Network given as a matrix does not need it
    import networkx as nx
    from matplotlib.axes import Axes

TOLERANCE = 1e-8  # how far a given W may be from symmetric and doubly stochastic; that much is repaired
ROUNDING = 1e-14  # row sums this close to 1 are as exact as a repair would make them
# What each rule adds to max(d_i, d_j). "authors" has eigenvalue -1 on regular bipartite graphs.
WEIGHTS = {"metropolis": 1, "authors": 0}

# Dense matrices multiply faster than sparse ones up to so many nodes, or from this share of nonzero entries on.
MOST_DENSE_NODES = 64
LEAST_DENSE_SHARE = 0.15

# A random graph is redrawn until so many nodes have been drawn in all, since small graphs cost little.
NODES_TO_DRAW = 20_000
LEAST_DRAWS = 20  # even the largest graph gets a fair chance


class Arcs(NamedTuple):
    """Each edge both ways, ordered by listener. Each array has one entry per arc."""

    listener: Array
    speaker: Array
    reverse: Array  # the place of the arc that points the other way


class Spectrum(NamedTuple):
    values: Array  # (n,), rising
    vectors: Array  # (n, n), as columns


class NodeError(ValueError):
    """A fault in W, with the node at which it shows, so that a reader can name the row of its file."""

    def __init__(self, message: str, node: int = 0) -> None:
        super().__init__(message)
        self.node = node


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """A connected graph with a symmetric, doubly stochastic mixing matrix W. It cannot be changed.

    Parameters
    ----------
    W : array_like or sparse matrix of shape (n, n)
        The weight that each node gives to itself and to each neighbour. It is copied, and errors of up to 1e-8 in
        its symmetry and its sums are repaired.
    labels : sequence of n distinct hashables, optional
        The nodes' names. By default they are 0, ..., n - 1.
    aliases : mapping, optional
        From another name of a node to its label. Tables and curvature files may then use that name.

    Attributes
    ----------
    W : ndarray of shape (n, n)
        The mixing matrix, dense and read-only.
    sparse : scipy.sparse.csr_array of shape (n, n)
        The same matrix. Large networks should use this form.
    n : int
        The number of nodes.
    labels : tuple
        The nodes' names, in the order of W's rows.
    aliases : mapping
        From the nodes' other names to their labels, read-only. It is empty if they have none.

    Raises
    ------
    ValueError
        If W is not finite, square, symmetric and doubly stochastic, if its graph is not connected, if the labels
        do not name each node once, or if an alias leads to no label or is another node's label.

    Examples
    --------
    >>> network = Network([[0.75, 0.25], [0.25, 0.75]], labels=["hall", "office"])
    >>> network
    Network(n=2, edges=1)
    >>> network.W @ [0, 4]
    array([1., 3.])
    """

    sparse: Matrix
    labels: tuple[Hashable, ...]
    _aliases: dict[Hashable, Hashable]  # a read-only view could not be pickled

    def __init__(
        self, W: Matrix, labels: Sequence[Hashable] | None = None, *, aliases: Mapping[Any, Hashable] | None = None
    ) -> None:
        given = _square_and_sparse(W)
        n = given.shape[0]
        names = tuple(range(n) if labels is None else labels)
        if len(names) != n or len(set(names)) != n:
            raise ValueError(f"labels must name each of the {n} nodes once")
        _require_symmetric_and_stochastic(given, names)
        links = off_diagonal((given + given.T) / 2)
        _require_connected(links, names)
        # An error of 1e-9 in the sums would leak into the tracked gradient at every step.
        mixing = given if _is_exact(given) else fill_diagonal(links)
        mixing.eliminate_zeros()
        object.__setattr__(self, "sparse", mixing)  # the class is frozen
        object.__setattr__(self, "labels", names)
        object.__setattr__(self, "_aliases", _checked_aliases(aliases, names))

    @classmethod
    def from_graph(cls, graph: "nx.Graph", weights: str = "metropolis") -> "Network":
        """The network of a networkx graph, weighted by its nodes' degrees d_i.

        Parameters
        ----------
        graph : networkx.Graph
            Its nodes become the labels, in the graph's order. Self-loops, parallel edges and edge attributes play no
            part. A directed graph must have every link both ways.
        weights : {"metropolis", "authors"}
            An edge weighs 1 / (1 + max(d_i, d_j)), or 1 / max(d_i, d_j) for "authors". A node keeps the rest.

        Returns
        -------
        Network

        Raises
        ------
        ValueError
            If the graph is empty, is not connected or has a one-way link, or if `weights` is unknown.

        Examples
        --------
        >>> import networkx as nx
        >>> Network.from_graph(nx.star_graph(3)).W[1]
        array([0.25, 0.75, 0.  , 0.  ])
        """
        import networkx as nx

        one_of("weights", weights, WEIGHTS)
        if not isinstance(graph, nx.Graph) or len(graph) == 0:
            raise ValueError("from_graph needs a networkx graph with at least one node")
        if graph.is_directed():
            for a, b in graph.edges():
                if not graph.has_edge(b, a):
                    raise ValueError(f"links must be two-way, but the directed graph has only {a!r} -> {b!r}")
        adjacency = nx.to_scipy_sparse_array(graph, weight=None)
        return cls(metropolis(adjacency, weights), list(graph))

    @classmethod
    def random(cls, n: int, p: float, seed: int = 0, weights: str = "authors") -> "Network":
        """An Erdos-Renyi graph, redrawn until it is connected.

        Parameters
        ----------
        n : int
            The number of nodes.
        p : float
            The probability of each edge, in (0, 1].
        seed : int
            The same seed gives the same graph.
        weights : {"authors", "metropolis"}
            As in `from_graph`.

        Returns
        -------
        Network

        Raises
        ------
        ValueError
            If an argument is out of range, or if p is so small that no draw was connected.

        Examples
        --------
        >>> Network.random(10, 0.3, seed=1)
        Network(n=10, edges=12)
        """
        import networkx as nx

        n = whole_number("n", n)
        p = number("p", p)
        if not 0 < p <= 1:
            raise ValueError(f"the edge probability p must lie in (0, 1], got {p:g}")
        rng = np.random.default_rng(whole_number("seed", seed, 0))
        for _ in range(max(LEAST_DRAWS, NODES_TO_DRAW // n)):
            graph = nx.empty_graph(n)
            for i in range(n - 1):
                later = np.arange(i + 1, n)
                linked = later[rng.random(len(later)) < p]
                graph.add_edges_from((i, j) for j in linked.tolist())
            if nx.is_connected(graph):
                return cls.from_graph(graph, weights)
        raise ValueError(f"every graph drawn with n = {n} and p = {p:g} was disconnected; raise p")

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def aliases(self) -> Mapping[Hashable, Hashable]:
        """From the nodes' other names to their labels."""
        return MappingProxyType(self._aliases)

    @cached_property
    def W(self) -> Array:
        """The mixing matrix as a dense array. Large networks should use `.sparse`."""
        return frozen(self.sparse.toarray())

    @cached_property
    def adjacency(self) -> Matrix:
        """A sparse matrix with 1 for each edge, both ways."""
        return (off_diagonal(self.sparse) != 0).astype(float)

    @cached_property
    def arcs(self) -> Arcs:
        if self.n <= MOST_DENSE_NODES:
            rows, columns = np.nonzero(self.W)
        else:
            rows, columns = self.sparse.sorted_indices().nonzero()
        is_link = rows != columns
        listener = rows[is_link]
        speaker = columns[is_link]
        # W is symmetric, so ordering the arcs by speaker puts each one's reverse in its place.
        return Arcs(listener, speaker, reverse=np.lexsort((listener, speaker)))

    @cached_property
    def degrees(self) -> Array:
        return frozen(self.adjacency.sum(axis=1))

    @cached_property
    def spectrum(self) -> Spectrum:
        """The eigenvalues and eigenvectors of W."""
        values, vectors = np.linalg.eigh(self.W)
        return Spectrum(frozen(values), frozen(vectors))

    @cached_property
    def eigenvalues(self) -> Array:
        """The eigenvalues of W in rising order. Unlike `spectrum`, this keeps no n x n array."""
        return frozen(np.linalg.eigvalsh(self.sparse.toarray()))

    @property
    def is_sparse(self) -> bool:
        """Whether matrices on this graph multiply faster in sparse storage."""
        return bool(self.n > MOST_DENSE_NODES and self.sparse.nnz < LEAST_DENSE_SHARE * self.n**2)

    def operator(self, matrix: Matrix) -> Matrix:
        """A matrix on this graph, in whichever storage multiplies faster."""
        if self.is_sparse:
            return sparse.csr_array(matrix)
        return matrix.toarray() if sparse.issparse(matrix) else matrix

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the graph. Up to 40 nodes are named, and of more than 20,000 edges a sample is drawn.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> Network.random(10, 0.3, seed=1).plot(Figure().add_subplot()).get_title()
        '10 nodes, 12 edges'
        """
        from ._drawing.graph import draw_graph

        return draw_graph(self.adjacency, self.labels, ax)

    def _repr_html_(self) -> str:
        return network_view(self.labels, self.degrees, lambda: self.eigenvalues)

    def __repr__(self) -> str:
        return f"Network(n={self.n}, edges={self.adjacency.nnz // 2})"


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise ValueError("network must be a Network: use Network(W), Network.from_graph(graph) or read_network(file)")


def metropolis(adjacency: Matrix, weights: str = "metropolis") -> Matrix:
    """The mixing matrix that one of the rules in `WEIGHTS` gives to the edges of a sparse adjacency matrix."""
    i, j = off_diagonal(adjacency.astype(float)).nonzero()
    degree = np.bincount(i, minlength=adjacency.shape[0])
    weight = 1 / (WEIGHTS[weights] + np.maximum(degree[i], degree[j]))
    links = sparse.csr_array((weight, (i, j)), shape=adjacency.shape)
    return fill_diagonal(links)


def off_diagonal(matrix: Matrix) -> Matrix:
    """A sparse copy that stores neither the diagonal nor any zero."""
    links = sparse.csr_array(matrix - sparse.diags_array(matrix.diagonal()))
    links.eliminate_zeros()
    return links


def fill_diagonal(links: Matrix) -> Matrix:
    """Give each node the weight that its links leave over."""
    return sparse.csr_array(links + sparse.diags_array(1 - links.sum(axis=1)))


def _square_and_sparse(W: Matrix) -> Matrix:
    """A sparse copy of a caller's matrix, which must be finite and square."""
    if sparse.issparse(W):
        stored = sparse.coo_array(W).data
        finite("W", np.append(stored, 0))  # a matrix that stores no entry is not empty
    else:
        W = finite("W", W)
    if W.ndim != 2 or W.shape[0] != W.shape[1]:
        raise ValueError(f"W must be a square matrix, got shape {W.shape}")
    return sparse.csr_array(W, dtype=float, copy=True)


def _checked_aliases(aliases: Mapping[Any, Hashable] | None, labels: tuple[Hashable, ...]) -> dict[Hashable, Hashable]:
    """A copy of a caller's aliases, in which no name stands for two nodes."""
    if aliases is None:
        return {}
    if not isinstance(aliases, Mapping):
        raise ValueError("aliases must be a mapping from other names to labels")
    known = set(labels)
    for alias, label in aliases.items():
        if not isinstance(label, Hashable) or label not in known:
            raise ValueError(f"the alias {alias!r} leads to {label!r}, which is no label")
        if alias in known and alias != label:
            raise ValueError(f"the alias {alias!r} of node {label!r} is the label of another node")
    return dict(aliases)


def _require_symmetric_and_stochastic(W: Matrix, labels: tuple[Hashable, ...]) -> None:
    def error_at_largest(faults: Matrix, cause: str) -> NodeError:
        i, j = np.unravel_index(faults.argmax(), W.shape)
        weights = f"{W[i, j]:.9g} from node {labels[i]!r} to {labels[j]!r}, and {W[j, i]:.9g} back"
        return NodeError(f"W is {cause} {weights}", int(i))

    asymmetry = abs(W - W.T)
    if asymmetry.max() > TOLERANCE:
        raise error_at_largest(asymmetry, "not symmetric: it has")
    if W.min() < -TOLERANCE:
        raise error_at_largest(-W, "not doubly stochastic: it has the negative weight")
    sums = W.sum(axis=1)
    row = int(np.argmax(abs(sums - 1)))
    if abs(sums[row] - 1) > TOLERANCE:
        raise NodeError(f"W is not doubly stochastic: the row of node {labels[row]!r} sums to {sums[row]:.9g}", row)


def _require_connected(links: Matrix, labels: tuple[Hashable, ...]) -> None:
    parts, part_of_node = connected_components(links > 0, directed=False)
    if parts == 1:
        return
    in_largest = part_of_node == np.bincount(part_of_node).argmax()
    inside = int(np.argmax(in_largest))
    outside = int(np.argmax(~in_largest))
    raise NodeError(
        f"the graph is not connected: it is split into {parts} disconnected parts, with no path "
        f"from node {labels[inside]!r} to node {labels[outside]!r}",
        outside,
    )


def _is_exact(W: Matrix) -> bool:
    """Whether W is symmetric, and its rows sum to 1 but for rounding."""
    return bool(abs(W.sum(axis=1) - 1).max() < ROUNDING and abs(W - W.T).max() == 0)
