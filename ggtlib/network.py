"""Connected graphs and their mixing matrices."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ._arrays import Array, Matrix, frozen
from ._checks import finite, number, one_of, whole_number
from ._network_view import directed_view, network_view

if TYPE_CHECKING:  # networkx is slow to import, and a Network given as a matrix does not need it
    import networkx as nx
    from matplotlib.axes import Axes

    from .changing import ChangingNetwork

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

MOST_NAMED = 6  # an error names so many parts of a graph, and so many nodes of each


class Arcs(NamedTuple):
    """Each link both ways, even a one-way link, ordered by listener. Each array has one entry per arc."""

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
    """A connected graph with a mixing matrix W, symmetric and doubly stochastic by default. It cannot be altered.

    Parameters
    ----------
    W : array_like or sparse matrix of shape (n, n)
        The weight that each node gives to itself and to each neighbour. It is copied, and errors of up to 1e-8 in
        its symmetry and its sums are repaired.
    labels : sequence of n distinct hashables, optional
        The nodes' names. By default they are 0, ..., n - 1.
    aliases : mapping, optional
        From another name of a node to its label. Tables and curvature files may then use that name.
    directed : bool, default False
        Whether links may point one way. A weight W[i, j] then means that i hears j, only the rows must sum to 1, and
        every node must reach every other. Such a network is for the method "push-pull".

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
    directed : bool
        Whether W is not symmetric.

    Raises
    ------
    ValueError
        If W is not finite, square, stochastic and, unless `directed`, symmetric; if its graph is not connected; if the
        labels do not name each node once; or if an alias leads to no label or is another node's label.

    Examples
    --------
    >>> network = ggt.Network([[0.75, 0.25], [0.25, 0.75]], labels=["hall", "office"])
    >>> network
    Network(n=2, edges=1)
    >>> network.W @ [0, 4]
    array([1., 3.])
    """

    sparse: Matrix
    labels: tuple[Hashable, ...]
    _aliases: dict[Hashable, Hashable]  # a read-only view could not be pickled
    directed: bool = False
    changes: ClassVar[bool] = False  # whether it is a `ChangingNetwork`

    def __init__(
        self,
        W: Matrix,
        labels: Sequence[Hashable] | None = None,
        *,
        aliases: Mapping[Any, Hashable] | None = None,
        directed: bool = False,
    ) -> None:
        given = square_and_sparse(W)
        n = given.shape[0]
        names = tuple(range(n) if labels is None else labels)
        if len(names) != n or len(set(names)) != n:
            raise ValueError(f"labels must name each of the {n} nodes once")
        if not isinstance(directed, bool | np.bool_):
            raise ValueError(f"directed must be True or False, got {directed!r}")
        is_directed = bool(directed and abs(given - given.T).max() > TOLERANCE)
        mixing = _one_way_mixing(given, names) if is_directed else _two_way_mixing(given, names)
        mixing.eliminate_zeros()
        object.__setattr__(self, "sparse", mixing)  # the class is frozen
        object.__setattr__(self, "labels", names)
        object.__setattr__(self, "_aliases", _checked_aliases(aliases, names))
        object.__setattr__(self, "directed", is_directed)

    @classmethod
    def from_graph(cls, graph: "nx.Graph", weights: str = "metropolis", *, directed: bool = False) -> "Network":
        """The network of a networkx graph, weighted by its nodes' degrees d_i.

        Parameters
        ----------
        graph : networkx.Graph
            Its nodes become the labels, in the graph's order. Self-loops, parallel edges and edge attributes play no
            part. Unless `directed`, a directed graph must have every link both ways.
        weights : {"metropolis", "authors"}
            An edge weighs 1 / (1 + max(d_i, d_j)), or 1 / max(d_i, d_j) for "authors". A node keeps the rest.
        directed : bool, default False
            Whether to keep one-way links. On the edge (a, b), a talks and b hears. If any link is one-way, each node
            weighs itself and all that it hears alike.

        Returns
        -------
        Network

        Raises
        ------
        ValueError
            If the graph is empty, is not connected or has a one-way link without `directed`, or if `weights` is
            unknown.

        Examples
        --------
        >>> import networkx as nx
        >>> ggt.Network.from_graph(nx.star_graph(3)).W[1]
        array([0.25, 0.75, 0.  , 0.  ])
        """
        import networkx as nx

        one_of("weights", weights, WEIGHTS)
        if not isinstance(graph, nx.Graph) or len(graph) == 0:
            raise ValueError("from_graph needs a networkx graph with at least one node")
        if graph.is_directed() and not directed:
            for a, b in graph.edges():
                if not graph.has_edge(b, a):
                    raise ValueError(
                        f"links must be two-way, but the directed graph has only {a!r} -> {b!r}. "
                        "Give graph.to_undirected() to make them so, or directed=True to keep them one-way"
                    )
        adjacency = nx.to_scipy_sparse_array(graph, weight=None)
        return cls(weights_of_arrows(adjacency, weights), list(graph), directed=directed)

    @staticmethod
    def changing(graphs: Iterable[Any], order: str = "cycle", *, seed: int = 0) -> "ChangingNetwork":
        """A network that uses one of these graphs in each step, for all of that step's messages.

        Parameters
        ----------
        graphs : sequence
            Each is whatever `read_network` takes, on the same nodes. Only their union must be connected. A matrix of
            weights must be doubly stochastic, and need not be symmetric.
        order : {"cycle", "any"}
            With "cycle" they take turns, from the first, and a rate holds for that sequence. With "any" a rate holds
            for every sequence of them.
        seed : int, default 0
            With "any", it fixes the sequence that a simulation draws.

        Returns
        -------
        Network
            For `variant`, `simulate`, `certify`, `tune` and `design`. In place of W it has `graphs`, their sparse
            mixing matrices, and also `order`, `seed`, and `graph_at(k)`, the place of step k's graph among them.

        Raises
        ------
        ValueError
            If a graph cannot be read or is not doubly stochastic, the graphs differ in their nodes, or their union is
            not connected.

        Examples
        --------
        >>> ggt.Network.changing([[(0, 1), (2, 3)], [(1, 2), (3, 0)]])
        Network(n=4, a cycle of 2 graphs)
        """
        # Both are built on this class. The name stands here because this is where a user looks for it.
        from .changing import ChangingNetwork
        from .files.networks.schedule import read_graphs

        matrices, labels, aliases = read_graphs(graphs)
        return ChangingNetwork(matrices, labels, order, seed=seed, aliases=aliases)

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
        >>> ggt.Network.random(10, 0.3, seed=1)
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
        """A sparse matrix with 1 at [i, j] if i hears j."""
        return (off_diagonal(self.sparse) != 0).astype(float)

    @cached_property
    def arcs(self) -> Arcs:
        if self.directed:
            rows, columns = (self.sparse + self.sparse.T).tocsr().sorted_indices().nonzero()
        elif self.n <= MOST_DENSE_NODES:
            rows, columns = np.nonzero(self.W)
        else:
            rows, columns = self.sparse.sorted_indices().nonzero()
        is_link = rows != columns
        listener = rows[is_link]
        speaker = columns[is_link]
        # Each link is there both ways, so ordering the arcs by speaker puts each one's reverse in its place.
        return Arcs(listener, speaker, reverse=np.lexsort((listener, speaker)))

    @cached_property
    def degrees(self) -> Array:
        """How many others each node hears."""
        return frozen(self.adjacency.sum(axis=1))

    @cached_property
    def spectrum(self) -> Spectrum:
        """The eigenvalues and eigenvectors of W."""
        require_two_way(self, "the spectrum")
        values, vectors = np.linalg.eigh(self.W)
        return Spectrum(frozen(values), frozen(vectors))

    @cached_property
    def eigenvalues(self) -> Array:
        """The eigenvalues of W in rising order. Unlike `spectrum`, this keeps no n x n array."""
        require_two_way(self, "the spectrum")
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

        A one-way link gets an arrowhead, and each graph of a changing network a colour.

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
        >>> ggt.Network.random(10, 0.3, seed=1).plot(Figure().add_subplot()).get_title()
        '10 nodes, 12 edges'
        """
        from ._drawing.graph import draw_graph

        return draw_graph(self.adjacency, self.labels, ax)

    def _repr_html_(self) -> str:
        if self.directed:
            return directed_view(self.labels, self.adjacency)
        return network_view(self.labels, self.degrees, lambda: self.eigenvalues)

    def __repr__(self) -> str:
        if self.directed:
            return f"Network(n={self.n}, arrows={self.adjacency.nnz})"
        return f"Network(n={self.n}, edges={self.adjacency.nnz // 2})"


def require_network(network: object, may_change: bool = False) -> None:
    if not isinstance(network, Network):
        raise ValueError("network must be a Network: use Network(W), Network.from_graph(graph) or read_network(file)")
    if network.changes and not may_change:
        raise ValueError(f"this needs a fixed network, and {network!r} changes")


def require_two_way(network: Network, what: str) -> None:
    if network.directed:
        raise ValueError(
            f"{what} needs two-way links of equal weight, and {network!r} is directed. "
            'The method "push-pull" runs on it, over links that lose nothing'
        )


def weights_of_arrows(adjacency: Matrix, weights: str = "metropolis") -> Matrix:
    """The mixing matrix for a sparse matrix with an entry [i, j] for each arrow i -> j. Two-way links get `weights`."""
    hears = off_diagonal(adjacency.T.astype(float)) != 0
    is_two_way = (hears != hears.T).nnz == 0
    return metropolis(adjacency, weights) if is_two_way else equal_shares(hears)


def equal_shares(links: Matrix) -> Matrix:
    """The matrix in which each row shares 1 equally among its own node and those that it has a link to."""
    with_self = (links != 0).astype(float) + sparse.eye_array(links.shape[0])
    return sparse.csr_array(sparse.diags_array(1 / with_self.sum(axis=1)) @ with_self)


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


def square_and_sparse(W: Matrix) -> Matrix:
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


def _two_way_mixing(W: Matrix, labels: tuple[Hashable, ...]) -> Matrix:
    """The checked W, with small errors repaired."""
    asymmetry = abs(W - W.T)
    if asymmetry.max() > TOLERANCE:
        raise _error_at_largest(asymmetry, "not symmetric: it has", W, labels)
    _require_stochastic(W, labels, "doubly stochastic")
    links = off_diagonal((W + W.T) / 2)
    _require_connected(links, labels)
    # An error of 1e-9 in the sums would leak into the tracked gradient at every step.
    return W if _rows_are_exact(W) and asymmetry.max() == 0 else fill_diagonal(links)


def _one_way_mixing(W: Matrix, labels: tuple[Hashable, ...]) -> Matrix:
    _require_stochastic(W, labels, "stochastic")
    links = off_diagonal(W.maximum(0))
    _require_strongly_connected(links, labels)
    return W if _rows_are_exact(W) and W.min() >= 0 else fill_diagonal(links)


def _error_at_largest(faults: Matrix, cause: str, W: Matrix, labels: tuple[Hashable, ...]) -> NodeError:
    i, j = np.unravel_index(faults.argmax(), W.shape)
    weights = f"{W[i, j]:.9g} from node {labels[i]!r} to {labels[j]!r}, and {W[j, i]:.9g} back"
    return NodeError(f"W is {cause} {weights}", int(i))


def _require_stochastic(W: Matrix, labels: tuple[Hashable, ...], kind: str) -> None:
    if W.min() < -TOLERANCE:
        raise _error_at_largest(-W, f"not {kind}: it has the negative weight", W, labels)
    sums = W.sum(axis=1)
    row = int(np.argmax(abs(sums - 1)))
    if abs(sums[row] - 1) > TOLERANCE:
        raise NodeError(f"W is not {kind}: the row of node {labels[row]!r} sums to {sums[row]:.9g}", row)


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


def _require_strongly_connected(links: Matrix, labels: tuple[Hashable, ...]) -> None:
    count, part_of_node = connected_components(links, connection="strong")
    if count == 1:
        return
    by_size = np.argsort(-np.bincount(part_of_node), kind="stable")
    parts = [np.flatnonzero(part_of_node == part) for part in by_size[:MOST_NAMED]]
    named = ["{" + _some([repr(labels[node]) for node in part[:MOST_NAMED]], len(part)) + "}" for part in parts]
    raise NodeError(
        f"the graph is not strongly connected: no messages go both there and back between its {count} parts, "
        + _some(named, count),
        int(parts[1][0]),
    )


def _some(texts: list[str], count: int) -> str:
    """The first few of so many things."""
    more = f" and {count - len(texts)} more" if count > len(texts) else ""
    return ", ".join(texts) + more


def _rows_are_exact(W: Matrix) -> bool:
    """Whether they sum to 1 but for rounding."""
    return bool(abs(W.sum(axis=1) - 1).max() < ROUNDING)
