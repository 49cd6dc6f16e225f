"""Systems that the paper names beside Table II, written as GGT."""

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense
from .._checks import number, positive
from ..network import Network
from .ggt import GGT
from .linear import SLIP
from .recursion import square
from .table_ii import Graph, extra_family

ZERO_EIGENVALUE = 1e-12  # of matrices whose entries are about 1
ZERO_ENTRY = 1e-13  # what rounding leaves in a product of such matrices


def extra(network: Network, eta: float, V: Matrix) -> GGT:
    """D-EXTRA with a chosen V. From x[1] = W x[0] - eta g[0]:

        x[k+1] = (I + W) x[k] - V x[k-1] - eta (g[k] - g[k-1])

    Parameters
    ----------
    network : Network
        The graph.
    eta : float
        The step, positive.
    V : matrix of shape (n, n)
        As in the paper: symmetric, doubly stochastic and positive definite, between W and (I + W)/2, and equal
        to W only on the consensus.

    Returns
    -------
    GGT
        The method, for any dimension d.

    Raises
    ------
    ValueError
        If eta or V is not as described.

    Examples
    --------
    >>> net = ggt.Network.random(4, 0.8, seed=0, weights="metropolis")
    >>> ggt.methods.extra(net, 0.1, 0.45 * np.eye(4) + 0.55 * net.W)
    GGT(extra, eta=0.1, n=4)
    """
    G = Graph.of(network)
    eta = positive("eta", eta)
    V = square(network, "V", V, network.n)
    if abs(V - V.T).max() > SLIP or abs(V @ G.one - 1).max() > SLIP:
        raise ValueError("V must be symmetric, with rows that sum to 1")
    above_W = _eigenvalues(V - G.W)
    below_half = _eigenvalues((G.I + G.W) / 2 - V)
    between = min(above_W[0], below_half[0]) >= -SLIP
    if _eigenvalues(V)[0] <= 0 or not between or np.sum(above_W < ZERO_EIGENVALUE) > 1:
        raise ValueError(
            "V must be positive definite, with W <= V <= (I + W)/2 and V - W singular only on the consensus"
        )
    *H, start = extra_family(G, H3=-V, H4=G.I + G.W, H5=eta * G.I, weight=G.one, start=(G.W, -eta * G.I))
    return GGT(network, *H, start=start, name="extra", eta=eta)


def dlm(network: Network, c: float, r: float) -> GGT:
    """Dynamic DLM, the paper's "DDLM". With D = diag(2 c d_i + r), the graph's Laplacian Lap, and phi[0] = 0:

        x+ = x - D^-1 (g + c Lap x + phi)        phi+ = phi + c Lap x+

    Parameters
    ----------
    network : Network
        The graph.
    c : float
        The penalty on disagreement, positive.
    r : float
        The proximal weight, not negative. With r = 0 this is the recursion of D-PGPDA with eta = 1/c.

    Returns
    -------
    GGT
        The method, for any dimension d.

    Raises
    ------
    ValueError
        If c or r is out of range.

    Examples
    --------
    >>> ggt.methods.dlm(ggt.Network.random(4, 0.8, seed=0), c=1, r=8)
    GGT(dlm, n=4)
    """
    G = Graph.of(network)
    c = positive("c", c)
    if number("r", r) < 0 or (r == 0 and network.n == 1):
        raise ValueError(f"r must not be negative, nor zero for a single node; got {r}")
    D = 2 * c * G.degree + r
    inverse = network.operator(sparse.diags_array(1 / D))
    laplacian = network.operator(sparse.diags_array(G.degree) - network.adjacency)
    T = G.I - c * inverse @ laplacian
    *H, start = extra_family(G, H3=-T, H4=2 * T, H5=inverse, weight=D, start=(T, -inverse))
    return GGT(network, *H, start=start, name="dlm")


def alghunaim_yuan(network: Network, A: Matrix, B: Matrix, C: Matrix, alpha: float, *, hops: int = 1) -> GGT:
    """The unified form of Alghunaim and Yuan. From y[0] = 0:

        x+ = A (C x - alpha g) - B y        y+ = y + B x+

    The paper prints B x in the second line; its map to GGT holds only with B x+.

    Parameters
    ----------
    network : Network
        The graph.
    A, B, C : matrices of shape (n, n)
        A and C are doubly stochastic. B vanishes on the consensus, and only there. Just A, AC and B^2 enter the
        method, so B itself may be dense.
    alpha : float
        The step, positive.
    hops : int, default 1
        How many edges A, AC and B^2 may span. W @ W needs 2.

    Returns
    -------
    GGT
        The method, for any dimension d.

    Raises
    ------
    ValueError
        If a matrix is not as described, or spans more than `hops` edges.

    Examples
    --------
    >>> net, I = ggt.Network.random(4, 0.8, seed=0), np.eye(4)
    >>> ggt.methods.alghunaim_yuan(net, net.W, I - net.W, net.W, 0.1, hops=2)
    GGT(alghunaim-yuan, eta=0.1, n=4)
    """
    G = Graph.of(network)
    alpha = positive("alpha", alpha)
    A = dense(square(network, "A", A, network.n))
    B = dense(square(network, "B", B, network.n))
    C = dense(square(network, "C", C, network.n))
    if not (_sums_to_one(A) and _sums_to_one(C)):
        raise ValueError("A and C must be doubly stochastic")
    AC = _without_rounding(A @ C)
    B2 = _without_rounding(B @ B)
    if abs(B2 @ G.one).max() > SLIP or np.linalg.matrix_rank(B2, ZERO_EIGENVALUE) != network.n - 1:
        raise ValueError("B must vanish on the consensus, and only there")
    H4 = np.eye(network.n) + AC - B2
    *H, start = extra_family(G, H3=-AC, H4=H4, H5=alpha * A, weight=G.one, start=(AC, -alpha * A))
    return GGT(network, *H, start=start, name="alghunaim-yuan", eta=alpha, hops=hops)


def _eigenvalues(matrix: Matrix) -> Array:
    return np.linalg.eigvalsh(dense(matrix))


def _sums_to_one(matrix: Array) -> bool:
    return all(abs(matrix.sum(axis=axis) - 1).max() <= SLIP for axis in (0, 1))


def _without_rounding(matrix: Array) -> Array:
    """B is often a dense square root, whose square is sparse only up to rounding."""
    return np.where(abs(matrix) > ZERO_ENTRY, matrix, 0)
