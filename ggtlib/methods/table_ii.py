"""The paper's Table II: each known method as the matrices of GGT."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix
from ..network import Network, require_network, require_two_way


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
        require_network(network)
        require_two_way(network, "this method")
        if network not in _GRAPHS:
            inverse_degree = sparse.diags_array(1 / np.maximum(network.degrees, 1))
            _GRAPHS[network] = cls(
                I=network.operator(sparse.eye_array(network.n)),
                W=network.operator(network.sparse),
                Z=network.operator(inverse_degree @ network.adjacency),
                Dinv=network.operator(inverse_degree),
                one=np.ones(network.n),
                degree=network.degrees,
            )
        return _GRAPHS[network]


_GRAPHS: "WeakKeyDictionary[Network, Graph]" = WeakKeyDictionary()  # tuning builds hundreds of methods on one network


class Column(NamedTuple):
    """One method: the arguments of `GGT`."""

    H1: Matrix
    H2: Matrix
    H3: Matrix
    H4: Matrix
    H5: Matrix
    H6: Array
    H7: Array
    H8: Array
    start: tuple[Matrix, Matrix]  # s[0] = start[0] x[0] + start[1] g[0]


def extra_family(G: Graph, H3: Matrix, H4: Matrix, H5: Matrix, weight: Array, start: tuple[Matrix, Matrix]) -> Column:
    """The methods in which s is the next x. The invariant weighs the nodes by `weight`."""
    return Column(H1=0 * G.I, H2=G.I, H3=H3, H4=H4, H5=H5, H6=-weight, H7=weight, H8=weight @ H5, start=start)


def d_extra(G: Graph, eta: float) -> Column:
    return extra_family(G, H3=-(G.I + G.W) / 2, H4=G.I + G.W, H5=eta * G.I, weight=G.one, start=(G.W, -eta * G.I))


def d_nids(G: Graph, eta: float) -> Column:
    H5 = eta * (G.I + G.W) / 2
    return extra_family(G, H3=-(G.I + G.W) / 2, H4=G.I + G.W, H5=H5, weight=G.one, start=(G.I, -eta * G.I))


def d_pgpda(G: Graph, eta: float) -> Column:
    H5 = eta / 2 * G.Dinv
    return extra_family(G, H3=-(G.I + G.Z) / 2, H4=G.I + G.Z, H5=H5, weight=G.degree, start=(G.I, -H5))


def oggt(G: Graph, eta1: float, eta2: float, eta3: float, eta4: float) -> Column:
    """The methods in which s tracks the negative mean gradient."""
    zero = 0 * G.I
    return Column(
        H1=G.W,
        H2=eta1 * G.I + eta2 * G.W,
        H3=zero,
        H4=G.W,
        H5=eta3 * G.I + eta4 * G.W,
        H6=0 * G.one,
        H7=G.one,
        H8=(eta3 + eta4) * G.one,
        start=(zero, -(eta3 + eta4) * G.I),
    )


def dog(G: Graph, eta: float) -> Column:
    """Not in the table: DOG as the paper writes it, to show that the LMI is infeasible."""
    return extra_family(G, H3=-G.W, H4=G.I + G.W, H5=eta * G.I, weight=G.one, start=(G.W, -eta * G.I))


TABLE_II: dict[str, Callable[..., Column]] = {
    "d-extra": d_extra,
    "d-nids": d_nids,
    "d-pgpda": d_pgpda,
    "d-ge": lambda G, eta: oggt(G, eta, 0, 1, 0),
    "d-atc-gt": lambda G, eta: oggt(G, 0, eta, 0, 1),
    "d-gt": lambda G, eta: oggt(G, 0, 1, eta, 0),
    "doo-gt": lambda G, eta: oggt(G, 0, eta, 1, 0),
    "oggt": oggt,
}
