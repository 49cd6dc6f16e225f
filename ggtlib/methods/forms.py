"""Systems that the paper names beside Table II, written as GGT."""

import numpy as np
from scipy import sparse

from .._arrays import Matrix, dense
from .._checks import number, positive
from ..network import Network, require_network
from .ggt import GGT
from .recursion import square
from .variants import Graph, corrected


def _graph(network: Network) -> Graph:
    require_network(network)
    return Graph.of(network)


def extra(network: Network, eta: float, V: Matrix) -> GGT:
    """D-EXTRA with a chosen V: x+ = (I + W) x - V x- - eta (g - g-), from x[1] = W x[0] - eta g[0].

    As in the paper, V is symmetric, doubly stochastic and positive definite, lies between W and
    (I + W)/2, and agrees with W only on the consensus.
    """
    G, eta, V = _graph(network), positive("eta", eta), square(network, "V", V, network.n)
    if abs(V - V.T).max() > 1e-9 or abs(V @ G.one - 1).max() > 1e-9:
        raise ValueError("V must be symmetric, with rows that sum to 1")
    own, above, below = (np.linalg.eigvalsh(dense(M)) for M in (V, V - G.W, (G.I + G.W) / 2 - V))
    if own[0] <= 0 or min(above[0], below[0]) < -1e-9 or np.sum(above < 1e-12) > 1:
        raise ValueError(
            "V must be positive definite, with W <= V <= (I + W)/2 and V - W singular only on the consensus"
        )
    *H, start = corrected(G, -V, G.I + G.W, eta * G.I, G.one, G.W, -eta * G.I)
    return GGT(network, *H, start=start, name="extra", eta=eta)


def dlm(network: Network, c: float, r: float) -> GGT:
    """Dynamic DLM, the paper's "DDLM". With D = diag(2 c d_i + r), the graph's Laplacian Lap, and phi[0] = 0:

        x+ = x - D^-1 (g + c Lap x + phi)        phi+ = phi + c Lap x+

    r = 0 is the recursion of D-PGPDA with eta = 1/c.
    """
    G, c = _graph(network), positive("c", c)
    if number("r", r) < 0 or (r == 0 and network.n == 1):
        raise ValueError(f"r must not be negative, nor zero for a single node; got {r}")
    weight = 2 * c * G.degree + r
    inverse = network.operator(sparse.diags_array(1 / weight))
    T = G.I - c * inverse @ network.operator(sparse.diags_array(G.degree) - network.adjacency)
    *H, start = corrected(G, -T, 2 * T, inverse, weight, T, -inverse)
    return GGT(network, *H, start=start, name="dlm")


def alghunaim_yuan(network: Network, A: Matrix, B: Matrix, C: Matrix, alpha: float, *, hops: int = 1) -> GGT:
    """The unified form of Alghunaim and Yuan, from y[0] = 0:

        x+ = A (C x - alpha g) - B y        y+ = y + B x+

    The paper prints B x in the second line; its map to GGT holds only with B x+. Just A, AC and B^2
    enter the method. Where they reach two edges away, as W^2 does, pass hops=2.
    """
    G, alpha = _graph(network), positive("alpha", alpha)
    A, B, C = (dense(square(network, name, M, network.n)) for name, M in zip("ABC", (A, B, C), strict=True))
    if max(abs(M.sum(axis=axis) - 1).max() for M in (A, C) for axis in (0, 1)) > 1e-9:
        raise ValueError("A and C must be doubly stochastic")
    # B is often a dense square root, whose square is sparse up to rounding.
    AC, B2 = (np.where(abs(M) > 1e-13, M, 0) for M in (A @ C, B @ B))
    if abs(B2 @ G.one).max() > 1e-9 or np.linalg.matrix_rank(B2, 1e-12) != network.n - 1:
        raise ValueError("B must vanish on the consensus, and only there")
    *H, start = corrected(G, -AC, np.eye(network.n) + AC - B2, alpha * A, G.one, AC, -alpha * A)
    return GGT(network, *H, start=start, name="alghunaim-yuan", eta=alpha, hops=hops)
