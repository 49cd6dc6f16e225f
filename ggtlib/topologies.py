"""Networks by name, such as "ring:20"."""

import math
import re
from typing import Any

from .network import Network

MAX_EDGES = 2_000_000
FORMS = "ring:N, path:N, star:N, complete:N, grid:RxC, torus:RxC, hypercube:DIMENSION or random:N:P[:SEED]"
_NAME = re.compile(
    r"(ring|path|star|complete|hypercube):(\d{1,12})|(grid|torus):(\d{1,12})(?:x(\d{1,12}))?"
    r"|(random):(\d{1,12}):(\d*\.?\d+)(?::(\d{1,12}))?"
)


def named(name: str, weights: str = "metropolis") -> Network:
    """A standard graph on the nodes 0..n-1. "grid:N" is the squarest grid with N nodes.

    >>> named("grid:2x3")
    Network(n=6, edges=7)
    """
    import networkx as nx

    if not (match := _NAME.fullmatch(name.strip().lower())):
        raise ValueError(f"{name!r} is not a network name; write {FORMS}")
    kind, first, *rest = (part for part in match.groups() if part is not None)
    n = edges = size = int(first)
    if kind in ("grid", "torus"):
        n = size * int(rest[0]) if rest else size
        edges = 2 * n
    elif kind == "hypercube":
        n = 2 ** min(size, 40)
        edges = n * size // 2
    elif kind in ("complete", "random"):
        edges = round(n * (n - 1) / 2 * (max(float(rest[0]), 0.001) if rest else 1))
    if n < 1 or edges > MAX_EDGES:
        raise ValueError(f"{name} must have at least one node, and at most {MAX_EDGES:,} edges")
    if kind == "random":
        return Network.random(n, float(rest[0]), int(rest[1]) if rest[1:] else 0, weights)
    graph: Any
    if kind in ("grid", "torus"):
        rows = size if rest else max(r for r in range(1, math.isqrt(n) + 1) if n % r == 0)
        graph = nx.grid_2d_graph(rows, n // rows, periodic=kind == "torus")
    else:
        makers = {"ring": nx.cycle_graph, "path": nx.path_graph, "complete": nx.complete_graph}
        graph = (makers | {"star": lambda n: nx.star_graph(n - 1), "hypercube": nx.hypercube_graph})[kind](size)
    return Network.from_graph(nx.convert_node_labels_to_integers(graph), weights)
