"""Places for a graph's nodes in the plane, such that distances there are close to hops in the graph.

This is stress majorisation from a start by classical scaling. A large graph heeds only the hops to some of its nodes,
the pivots, so the cost is linear in its size. That of networkx's layouts is quadratic.
"""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from .._arrays import Array, Matrix

MOST_PIVOTS = 100
LEAST_PIVOTS = 5
ARCS_TO_VISIT = 10**7  # the search from each pivot visits all arcs, so a dense graph gets fewer pivots
PAIRS_TO_VISIT = 10**7  # each sweep visits all pairs of a node and a pivot, so a large graph gets fewer sweeps
MOST_SWEEPS = 300
FLAT_HOPS = 2  # where no node is further from a pivot, as in a star, hops to some nodes tell nothing of the others
JITTER = 0.2  # hops: it parts the nodes that no pivot tells apart, such as the leaves of one branch
DAMPING = 0.5  # all nodes move at once, and with whole moves two neighbours would overshoot for ever


def positions(adjacency: Matrix) -> Array:
    """Shape (n, 2), for a connected graph. The same graph always gets the same places."""
    n = adjacency.shape[0]
    if n == 1:
        return np.zeros((1, 2))
    rng = np.random.default_rng(0)
    hub = int(adjacency.sum(axis=1).argmax())
    pivots = np.union1d(_some_nodes(adjacency, rng), [hub])
    hops = shortest_path(adjacency, method="D", unweighted=True, indices=pivots).T  # (n, pivots)
    if len(pivots) < n and hops.max() <= FLAT_HOPS:
        return _wheel(n, hub)
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    weights /= weights.sum(axis=1, keepdims=True)

    # A place is a complex number.
    places = _classical_scaling(hops, pivots) + JITTER * np.exp(2j * np.pi * rng.random(n))
    for _ in range(min(MOST_SWEEPS, PAIRS_TO_VISIT // hops.size + 1)):
        directions = np.sign(places[:, None] - places[pivots])
        wished = places[pivots] + hops * directions  # where each pivot would have each node
        places += DAMPING * ((weights * wished).sum(axis=1) - places)
    return np.column_stack([places.real, places.imag])


def _some_nodes(adjacency: Matrix, rng: np.random.Generator) -> Array:
    count = np.clip(ARCS_TO_VISIT // adjacency.nnz, LEAST_PIVOTS, MOST_PIVOTS)
    return rng.permutation(adjacency.shape[0])[:count]


def _wheel(n: int, hub: int) -> Array:
    """The hub in the middle, and the other nodes on a circle."""
    angles = np.linspace(0, 2 * np.pi, n - 1, endpoint=False)
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.insert(rim, hub, 0, axis=0)


def _classical_scaling(hops: Array, pivots: Array) -> Array:
    """Places along the two directions in which the hops differ most, the wider one first."""
    squares = hops**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    directions, strengths, _ = np.linalg.svd(squares, full_matrices=False)
    x, y = (directions[:, :2] * np.sqrt(strengths[:2])).T
    places = x + 1j * y
    distances = abs(places[:, None] - places[pivots])
    return np.asarray(places * hops.mean() / distances.mean())
