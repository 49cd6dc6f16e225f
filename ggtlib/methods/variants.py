"""The paper's Table II, one row per method."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arrays import Array, Matrix
from .._checks import finite, one_of
from ..network import Network, require_network
from .ggt import GGT

Column: TypeAlias = tuple[Matrix, ...]  # H1..H8, then the start


class Graph(NamedTuple):
    """The matrices that the table is written in."""

    I: Matrix
    W: Matrix
    Z: Matrix  # adjacency over degree
    Dinv: Matrix  # one over degree
    one: Array
    degree: Array

    @classmethod
    def of(cls, network: Network) -> "Graph":
        if network not in _GRAPHS:
            inverse = sparse.diags_array(1 / np.maximum(network.degrees, 1))
            square = (sparse.eye_array(network.n), network.sparse, inverse @ network.adjacency, inverse)
            I, W, Z, Dinv = map(network.operator, square)
            _GRAPHS[network] = cls(I, W, Z, Dinv, np.ones(network.n), network.degrees)
        return _GRAPHS[network]


_GRAPHS: "WeakKeyDictionary[Network, Graph]" = WeakKeyDictionary()  # tuning builds hundreds of methods


def corrected(G: Graph, H3: Matrix, H4: Matrix, H5: Matrix, weight: Array, Sx: Matrix, Sg: Matrix) -> Column:
    """The family of EXTRA, in which s is the next x."""
    return 0 * G.I, G.I, H3, H4, H5, -weight, weight, weight @ H5, (Sx, Sg)


def tracking(G: Graph, e1: float, e2: float, e3: float, e4: float) -> Column:
    """The family of oGGT, in which s tracks the negative mean gradient."""
    H2, H5, zero = e1 * G.I + e2 * G.W, e3 * G.I + e4 * G.W, 0 * G.I
    return G.W, H2, zero, G.W, H5, 0 * G.one, G.one, (e3 + e4) * G.one, (zero, -(e3 + e4) * G.I)


def full(G: Graph, eta: float, *a: float) -> Column:
    """Not in the paper: all five matrices are tuned. It holds D-EXTRA, D-NIDS and oGGT, up to a change of state."""
    H1, H2, H3, H4, H5 = ((i != 2) * G.I - weight * (G.I - G.W) for i, weight in enumerate(a))
    return H1, H2, H3, H4, eta * H5, 0 * G.one, G.one, eta * G.one, (0 * G.I, -eta * G.I)


TABLE: dict[str, Callable[..., Column]] = {
    "d-extra": lambda G, e: corrected(G, -(G.I + G.W) / 2, G.I + G.W, e * G.I, G.one, G.W, -e * G.I),
    "d-nids": lambda G, e: corrected(G, -(G.I + G.W) / 2, G.I + G.W, e * (G.I + G.W) / 2, G.one, G.I, -e * G.I),
    "d-pgpda": lambda G, e: corrected(G, -(G.I + G.Z) / 2, G.I + G.Z, e / 2 * G.Dinv, G.degree, G.I, -e / 2 * G.Dinv),
    "d-ge": lambda G, e: tracking(G, e, 0, 1, 0),
    "d-atc-gt": lambda G, e: tracking(G, 0, e, 0, 1),
    "d-gt": lambda G, e: tracking(G, 0, 1, e, 0),
    "doo-gt": lambda G, e: tracking(G, 0, e, 1, 0),
    "oggt": tracking,
}
VARIANTS = tuple(TABLE)
TABLE["d-oco"], TABLE["full"] = TABLE["d-gt"], full
# Not in Table II: DOG as the paper writes it to show that the LMI is infeasible. One node alone has a certificate.
TABLE["dog"] = lambda G, e: corrected(G, -G.W, G.I + G.W, e * G.I, G.one, G.W, -e * G.I)


def canonical(name: str) -> str:
    key = str(name).strip().lower().replace("_", "-")
    one_of("method", key, TABLE)
    return key


def variant(name: str, network: Network, eta: ArrayLike) -> GGT:
    """A column of Table II: d-extra, d-nids, d-pgpda, d-ge, d-atc-gt, d-gt (or d-oco), doo-gt or oggt.

    `eta` is one positive step, or (eta1, eta2, eta3, eta4) for oggt. The name "full", with
    (eta, a1, ..., a5), is the recursion of docs/beyond.md.

    >>> variant("d-nids", Network.random(5, 0.6, seed=0), 0.1)
    GGT(d-nids, eta=0.1, n=5)
    """
    name, steps = canonical(name), tuple(finite("eta", eta).ravel().tolist())
    require_network(network)
    if name == "oggt":
        if len(steps) != 4:
            raise ValueError(f"oggt takes four etas, got {len(steps)}")
        if steps[0] + steps[1] <= 0 or steps[2] + steps[3] <= 0:
            raise ValueError("oggt needs eta1 + eta2 and eta3 + eta4 to be positive")
    elif len(steps) != (6 if name == "full" else 1):
        raise ValueError(f"{name} takes {'eta and a1 to a5' if name == 'full' else 'one eta'}, got {len(steps)} values")
    elif steps[0] <= 0:
        raise ValueError(f"eta must be positive, got {steps[0]:g}")
    if name == "d-pgpda" and network.n == 1:
        raise ValueError("d-pgpda divides by the degree, so it needs at least two nodes")
    *H, start = TABLE[name](Graph.of(network), *steps)
    return GGT(network, *H, start=start, name=name, eta=steps if steps[1:] else steps[0], _vetted=True)
