"""What a notebook shows of a network."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from ._arrays import Array, Matrix
from ._html import Fact, counted, listed, view
from ._wording import rate_text

MOST_NODES_FOR_EIGENVALUES = 500  # beyond, they would make the reader wait
EXACT_DECIMALS = 12  # of an eigenvalue; the rest is rounding, which would turn 0 into 0.0001


def network_view(labels: Sequence[Hashable], degrees: Array, eigenvalues: Callable[[], Array]) -> str:
    """`eigenvalues` gives those of W in rising order, and is called only for a small network."""
    n = len(labels)
    facts = [Fact("nodes", listed(labels)), _range("neighbours", degrees, "node")]
    if 1 < n <= MOST_NODES_FOR_EIGENVALUES:
        slowest = abs(eigenvalues()[:-1]).max()
        meaning = "the most that W leaves of the nodes' disagreement"
        facts.append(Fact("mixing rate", rate_text(round(slowest, EXACT_DECIMALS), digits=4), meaning))
    edges = int(degrees.sum()) // 2
    return view(f"Network of {counted(n, 'node')} and {counted(edges, 'edge')}", facts)


def directed_view(labels: Sequence[Hashable], adjacency: Matrix) -> str:
    """adjacency[i, j] is 1 if i hears j."""
    one_way = (adjacency > adjacency.T).nnz
    facts = [
        Fact("nodes", listed(labels)),
        Fact("one-way links", f"{one_way:,}", f"and {(adjacency.nnz - one_way) // 2:,} two-way"),
        _range("hears", adjacency.sum(axis=1), "node"),
        _range("is heard by", adjacency.sum(axis=0), "node"),
        Fact("method", "push-pull", "the others need two-way links of equal weight"),
    ]
    return view(f"Directed network of {counted(len(labels), 'node')} and {counted(adjacency.nnz, 'arrow')}", facts)


def changing_view(
    labels: Sequence[Hashable], graphs: Sequence[Matrix], union: Matrix, how: str, seed: int | None
) -> str:
    """`how` says how the graphs follow each other, and `seed` is that of a random order."""
    arrows = np.array([W.count_nonzero() - np.count_nonzero(W.diagonal()) for W in graphs])
    is_two_way = all(((W != 0) != (W.T != 0)).nnz == 0 for W in graphs)
    links, arrows_per_link = ("edges", 2) if is_two_way else ("arrows", 1)
    facts = [
        Fact("nodes", listed(labels)),
        Fact("sequence", how, "" if seed is None else f"a simulation draws one from the seed {seed}"),
        _range(links, arrows // arrows_per_link, "graph"),
        Fact(f"{links} in the union", f"{union.nnz // arrows_per_link:,}"),
    ]
    return view(f"Changing network of {counted(len(labels), 'node')}", facts)


def _range(name: str, counts: Array, owner: str) -> Fact:
    if counts.min() == counts.max():
        return Fact(name, f"{counts.min():,.0f} for each {owner}")
    return Fact(name, f"{counts.min():,.0f} to {counts.max():,.0f}", f"mean {counts.mean():,.1f}")
