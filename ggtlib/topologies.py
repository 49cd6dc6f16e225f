"""Networks by name, such as "ring:20"."""

import math
import re
from typing import TYPE_CHECKING

from .network import Network

if TYPE_CHECKING:  # networkx is slow to import, so each function that needs it does that
    import networkx as nx

FORMS = "ring:N, path:N, star:N, complete:N, grid:RxC, torus:RxC, hypercube:DIMENSION or random:N:P[:SEED]"
MAX_EDGES = 2_000_000  # a slip in a name must not exhaust the memory
# A random graph costs a draw for every pair of nodes, however small p is. So its size is judged with at least this p.
LEAST_COUNTED_PROBABILITY = 0.001
MOST_COUNTED_DIMENSIONS = 40  # far past MAX_EDGES already, and 2 to a larger power could take long to compute

_COUNT = r"\d{1,12}"
_ONE_SIZE = re.compile(rf"(?P<kind>ring|path|star|complete|hypercube):(?P<size>{_COUNT})")
_LATTICE = re.compile(rf"(?P<kind>grid|torus):(?P<size>{_COUNT})(?:x(?P<columns>{_COUNT}))?")
_RANDOM = re.compile(rf"random:(?P<n>{_COUNT}):(?P<p>\d*\.?\d+)(?::(?P<seed>{_COUNT}))?")


def named(name: str, weights: str = "metropolis") -> Network:
    """A standard graph on the nodes 0..n-1, in one of the `FORMS`. "grid:N" is the squarest grid with N nodes.

    >>> named("grid:2x3")
    Network(n=6, edges=7)
    """
    import networkx as nx

    text = name.strip().lower()
    random = _RANDOM.fullmatch(text)
    lattice = _LATTICE.fullmatch(text)
    one_size = _ONE_SIZE.fullmatch(text)
    if random:
        return _random_network(name, int(random["n"]), float(random["p"]), int(random["seed"] or 0), weights)
    if lattice:
        columns = int(lattice["columns"]) if lattice["columns"] else None
        graph = _lattice(name, int(lattice["size"]), columns, periodic=lattice["kind"] == "torus")
    elif one_size:
        graph = _graph_of_size(name, one_size["kind"], int(one_size["size"]))
    else:
        raise ValueError(f"{name!r} is not a network name; write {FORMS}")
    return Network.from_graph(nx.convert_node_labels_to_integers(graph), weights)


def one_way_ring(name: str) -> Network | None:
    """For "ring:N", the ring in which node i + 1 hears node i. None for any other name."""
    import networkx as nx

    one_size = _ONE_SIZE.fullmatch(name.strip().lower())
    if one_size is None or one_size["kind"] != "ring":
        return None
    n = int(one_size["size"])
    _require_size(name, n, edges=n)
    return Network.from_graph(nx.cycle_graph(n, create_using=nx.DiGraph), directed=True)


def _random_network(name: str, n: int, p: float, seed: int, weights: str) -> Network:
    pairs = n * (n - 1) / 2
    _require_size(name, n, edges=round(pairs * max(p, LEAST_COUNTED_PROBABILITY)))
    return Network.random(n, p, seed, weights)


def _lattice(name: str, size: int, columns: int | None, periodic: bool) -> "nx.Graph":
    """`size` counts the rows if the columns are given, and otherwise the nodes."""
    import networkx as nx

    n = size if columns is None else size * columns
    _require_size(name, n, edges=2 * n)
    rows = _squarest_rows(n) if columns is None else size
    return nx.grid_2d_graph(rows, n // rows, periodic=periodic)


def _squarest_rows(n: int) -> int:
    return max(rows for rows in range(1, math.isqrt(n) + 1) if n % rows == 0)


def _graph_of_size(name: str, kind: str, size: int) -> "nx.Graph":
    """`size` is a hypercube's dimension, and any other graph's number of nodes."""
    import networkx as nx

    if kind == "hypercube":
        n = 2 ** min(size, MOST_COUNTED_DIMENSIONS)
        _require_size(name, n, edges=n * size // 2)
        return nx.hypercube_graph(size)
    if kind == "complete":
        _require_size(name, size, edges=size * (size - 1) // 2)
        return nx.complete_graph(size)
    _require_size(name, size, edges=size)
    if kind == "star":
        return nx.star_graph(size - 1)  # networkx counts the leaves
    return nx.cycle_graph(size) if kind == "ring" else nx.path_graph(size)


def _require_size(name: str, n: int, edges: int) -> None:
    if n < 1 or edges > MAX_EDGES:
        raise ValueError(f"{name} must have at least one node, and at most {MAX_EDGES:,} edges")
