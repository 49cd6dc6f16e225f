"""What a notebook shows of a network."""

from collections.abc import Callable, Hashable, Sequence

from ._arrays import Array
from ._html import Fact, counted, listed, view
from ._wording import rate_text

MOST_NODES_FOR_EIGENVALUES = 500  # beyond, they would make the reader wait
EXACT_DECIMALS = 12  # of an eigenvalue; the rest is rounding, which would turn 0 into 0.0001


def network_view(labels: Sequence[Hashable], degrees: Array, eigenvalues: Callable[[], Array]) -> str:
    """`eigenvalues` gives those of W in rising order, and is called only for a small network."""
    n = len(labels)
    facts = [Fact("nodes", listed(labels)), _neighbours(degrees)]
    if 1 < n <= MOST_NODES_FOR_EIGENVALUES:
        slowest = abs(eigenvalues()[:-1]).max()
        meaning = "the most that W leaves of the nodes' disagreement"
        facts.append(Fact("mixing rate", rate_text(round(slowest, EXACT_DECIMALS), digits=4), meaning))
    edges = int(degrees.sum()) // 2
    return view(f"Network of {counted(n, 'node')} and {counted(edges, 'edge')}", facts)


def _neighbours(degrees: Array) -> Fact:
    if degrees.min() == degrees.max():
        return Fact("neighbours", f"{degrees.min():,.0f} for each node")
    return Fact("neighbours", f"{degrees.min():,.0f} to {degrees.max():,.0f}", f"mean {degrees.mean():,.1f}")
