"""Beyond the paper: a network whose graph changes from step to step. `Network.changing` makes one."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize_scalar
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import lsqr

from ._arrays import Array, Matrix, dense, frozen
from ._checks import one_of, whole_number
from ._network_view import changing_view
from .network import MOST_DENSE_NODES, ROUNDING, TOLERANCE, Network, fill_diagonal, off_diagonal, square_and_sparse

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CYCLE, ANY = ORDERS = ("cycle", "any")
DRAWS_AT_ONCE = 1024  # a random sequence is drawn in stretches, so that any step's graph can be looked up
MOST_SIGMA_WORK = 1e11  # graphs times nodes^3: 100 graphs of 1,000 nodes, in about half a minute
UNSYMMETRIC_PASSES = 50  # the scale is then searched, and each try needs singular values
SCALE_TOLERANCE = 1e-9
NORM_ROUNDING = 1e-15  # per node: more than the error of a computed eigenvalue or singular value near 1


class ChangingNetwork(Network):
    """Step k uses the doubly stochastic `graphs[graph_at(k)]`.

    It has no W, so that nothing can mistake one graph for all. `mean` is an ordinary network with every link of any
    graph. It guides searches and carries messages, and no rate is ever taken from it.
    """

    changes: ClassVar[bool] = True
    graphs: tuple[Matrix, ...]
    order: str
    seed: int
    mean: Network

    def __init__(
        self,
        graphs: Sequence[Matrix],
        labels: Sequence[Hashable] | None,
        order: str,
        *,
        seed: int = 0,
        aliases: Mapping[Any, Hashable] | None = None,
    ) -> None:
        one_of("order", order, ORDERS)
        if len(graphs) == 0:
            raise ValueError("a changing network needs at least one graph")
        checked = tuple(_doubly_stochastic(square_and_sparse(W), place) for place, W in enumerate(graphs, 1))
        if len({W.shape for W in checked}) > 1:
            raise ValueError("the graphs differ in their number of nodes")
        try:
            mean = Network(_symmetric_mean(checked), labels, aliases=aliases)
        except ValueError as error:
            raise ValueError(f"in the union of the graphs, {error}") from None
        object.__setattr__(self, "graphs", checked)  # the class is frozen
        object.__setattr__(self, "order", order)
        object.__setattr__(self, "seed", whole_number("seed", seed, 0))
        object.__setattr__(self, "mean", mean)
        object.__setattr__(self, "labels", mean.labels)
        object.__setattr__(self, "_aliases", dict(mean.aliases))

    @property
    def sparse(self) -> Matrix:
        raise ValueError(f"this needs a fixed network, and {self!r} has no single W; its matrices are in `graphs`")

    @cached_property
    def adjacency(self) -> Matrix:
        """A sparse matrix with 1 at [i, j] if i hears j in any graph."""
        return (off_diagonal(_total(self.graphs)) != 0).astype(float)

    @property
    def is_sparse(self) -> bool:
        return self.mean.is_sparse

    def graph_at(self, k: int) -> int:
        """The place in `graphs` of the one that step k uses, from k = 1."""
        if self.order == CYCLE:
            return (k - 1) % len(self.graphs)
        stretch, place = divmod(k - 1, DRAWS_AT_ONCE)
        return int(_draws(self.seed, stretch, len(self.graphs))[place])

    @cached_property
    def laplacians(self) -> tuple[Matrix, ...]:
        """G = I - W for each graph, in whichever storage multiplies faster."""
        eye = sparse.eye_array(self.n)
        laplacians = (sparse.csr_array(eye - W) for W in self.graphs)
        return tuple(G.toarray() if self.n <= MOST_DENSE_NODES else G for G in laplacians)

    @cached_property
    def mixing(self) -> "Mixing":
        return least_sigma(self.graphs)

    @property
    def sequences(self) -> str:
        """Those that a rate covers."""
        count = len(self.graphs)
        if count == 1:
            return "1 graph in every step"
        return f"a cycle of {count} graphs" if self.order == CYCLE else f"{count} graphs in any order"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each graph in a colour of its own or, if there are more than six, their union."""
        from ._drawing.graph import draw_graphs

        return draw_graphs(self.graphs, self.adjacency, self.labels, self.sequences, ax)

    def _repr_html_(self) -> str:
        seed = self.seed if self.order == ANY else None
        return changing_view(self.labels, self.graphs, self.adjacency, self.sequences, seed)

    def __repr__(self) -> str:
        return f"Network(n={self.n}, {self.sequences})"


class Mixing(NamedTuple):
    """How well every graph averages: |I - 11'/n - scale (I - W)| <= sigma."""

    sigma: float
    scale: float

    @property
    def averages(self) -> bool:
        return self.sigma < 1

    @property
    def why_not(self) -> str:
        return (
            f"sigma is {self.sigma:.6g} and must be below 1, so each graph must be connected by itself. "
            'With order="cycle", methods such as d-nids and full need only a connected union'
        )


def least_sigma(graphs: Sequence[Matrix]) -> Mixing:
    """The one scale for all graphs that makes sigma least. Sigma is convex in the scale, and 1 at 0."""
    if graphs[0].shape[0] == 1:
        return Mixing(sigma=0.0, scale=1.0)
    if any(connected_components(W, directed=False)[0] > 1 for W in graphs):
        return Mixing(sigma=1.0, scale=1.0)
    all_symmetric = all(map(_is_symmetric, graphs))
    _require_size(graphs, passes=1 if all_symmetric else UNSYMMETRIC_PASSES)
    # The eigenvalues of each G's symmetric part, without the 0 of the consensus.
    gaps = np.concatenate([1 - np.linalg.eigvalsh(dense(W + W.T) / 2)[:-1] for W in graphs])
    if all_symmetric:
        scale = 2 / (gaps.min() + gaps.max())
    else:
        bounds = (0, 2 / gaps.max())  # past it, even the symmetric part has a norm above 1
        scale = minimize_scalar(partial(sigma_at, graphs), bounds=bounds, options={"xatol": SCALE_TOLERANCE}).x
    return Mixing(sigma_at(graphs, scale), float(scale))


def sigma_at(graphs: Sequence[Matrix], scale: float) -> float:
    """The largest |I - 11'/n - scale (I - W)|, rounded up."""
    _require_size(graphs, passes=1)
    n = graphs[0].shape[0]
    norms = []
    for W in graphs:
        left_over = (1 - scale) * np.eye(n) - 1 / n + scale * dense(W)
        norms.append(abs(np.linalg.eigvalsh(left_over)).max() if _is_symmetric(W) else np.linalg.norm(left_over, 2))
    return float(max(norms) + NORM_ROUNDING * n * max(scale, 1))


def _require_size(graphs: Sequence[Matrix], passes: int) -> None:
    n = graphs[0].shape[0]
    limit = MOST_SIGMA_WORK / passes
    if len(graphs) * n**3 > limit:
        raise ValueError(
            f"for such graphs, sigma is limited to {limit:g} for graphs times nodes^3, "
            f"and this network has {len(graphs)} graphs of {n} nodes"
        )


def _is_symmetric(W: Matrix) -> bool:
    return bool(abs(W - W.T).max() == 0)


@lru_cache(maxsize=8)
def _draws(seed: int, stretch: int, count: int) -> Array:
    return frozen(np.random.default_rng([seed, stretch]).integers(count, size=DRAWS_AT_ONCE))


def _total(graphs: Sequence[Matrix]) -> Matrix:
    """Their sum, in one pass over all entries."""
    entries = sparse.vstack(graphs, format="coo")
    n = entries.shape[1]
    return sparse.csr_array((entries.data, (entries.row % n, entries.col)), shape=(n, n))


def _symmetric_mean(graphs: Sequence[Matrix]) -> Matrix:
    total = _total(graphs)
    return (total + total.T) / (2 * len(graphs))


def _doubly_stochastic(W: Matrix, place: int) -> Matrix:
    """The checked W, with errors of up to 1e-8 repaired: they would leak into the tracked gradient at every step."""
    if W.min() < -TOLERANCE:
        raise ValueError(f"graph {place} is not doubly stochastic: it has the negative weight {W.min():.9g}")
    for axis, line in ((1, "row"), (0, "column")):
        sums = W.sum(axis=axis)
        worst = int(np.argmax(abs(sums - 1)))
        if abs(sums[worst] - 1) > TOLERANCE:
            raise ValueError(
                f"graph {place} is not doubly stochastic: its {line} {worst + 1} sums to {sums[worst]:.9g}"
            )
    asymmetry = abs(W - W.T).max()
    if _sums_are_exact(W) and W.min() >= 0 and not 0 < asymmetry <= TOLERANCE:
        W.eliminate_zeros()
        return W
    links = off_diagonal(W.maximum(0))
    if asymmetry <= TOLERANCE:
        return fill_diagonal((links + links.T) / 2)
    return fill_diagonal(_balanced(links))


def _sums_are_exact(W: Matrix) -> bool:
    return bool(abs(W.sum(axis=0) - 1).max() < ROUNDING and abs(W.sum(axis=1) - 1).max() < ROUNDING)


def _balanced(links: Matrix) -> Matrix:
    """The nearest weights on these links, relative to their sizes, with which each node gives as much as it takes."""
    entries = links.tocoo()
    both_ways = links + links.T
    laplacian = sparse.diags_array(both_ways.sum(axis=1)) - both_ways
    surplus = links.sum(axis=1) - links.sum(axis=0)
    potential = lsqr(laplacian, surplus, atol=ROUNDING, btol=ROUNDING, conlim=0)[0]
    weights = entries.data * (1 - potential[entries.row] + potential[entries.col])
    return sparse.csr_array((weights, (entries.row, entries.col)), shape=links.shape)
