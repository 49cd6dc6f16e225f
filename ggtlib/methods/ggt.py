"""The one recursion behind every variant: the linear method with the states x, s and the last gradient."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, frozen
from .._checks import finite
from ..network import Network, require_network
from ..statespace import BrokenPremise, Premise
from .base import Steps
from .linear import SLIP, Linear
from .recursion import Weight, square

# What the invariant asks of the terms in each state.
CONDITIONS = {"x": "H6 H1 + H7 H3 = H6", "s": "H6 H2 + H7 H4 = H7", "g": "H7 H5 = H8"}


class GGT(Linear):
    """Generalized gradient tracking (Sharma and Rajawat, Algorithm 1). With g[k] = grad f^k(x[k]):

        x[k] = H1 x[k-1] + H2 s[k-1]
        s[k] = H3 x[k-1] + H4 s[k-1] + H5 (g[k-1] - g[k])
           0 = H6 x[k] + H7 s[k] + H8 g[k]

    Parameters
    ----------
    network : Network
        The graph.
    H1, H2, H3, H4, H5 : matrices of shape (n, n), or all (nd, nd) in node order
        The weights, dense or sparse.
    H6, H7, H8 : arrays of shape (n,), or (d, nd)
        The invariant.
    start : pair of matrices (Sx, Sg), optional
        s[0] = Sx x[0] + Sg g[0]. By default Sg = -H5, and Sx is the local map that meets the invariant.
    name : str, default "custom"
        A label.
    eta : float or tuple of float, optional
        A label too: the step that the matrices were built with.
    hops : int, default 1
        How many edges a weight may span. W @ W needs 2.

    Attributes
    ----------
    H : tuple
        H1 to H8, as checked copies.

    Raises
    ------
    ValueError
        If a shape is wrong, a weight joins nodes that are not linked, the invariant is not kept or not met at
        the start, or the optimum is no fixed point.

    Examples
    --------
    >>> net = ggt.Network.random(4, 0.8, seed=0)
    >>> W, I, one = net.W, np.eye(4), np.ones(4)
    >>> ggt.GGT(net, W, 0.1 * I, 0 * I, W, I, 0 * one, one, one, name="DIGing")
    GGT(DIGing, n=4)
    """

    def __init__(
        self,
        network: Network,
        H1: Matrix,
        H2: Matrix,
        H3: Matrix,
        H4: Matrix,
        H5: Matrix,
        H6: Array,
        H7: Array,
        H8: Array,
        *,
        start: Sequence[Matrix] | None = None,
        name: str = "custom",
        eta: Steps | None = None,
        hops: int = 1,
        _vetted: bool = False,
    ) -> None:
        require_network(network)
        self.H1 = square(network, "H1", H1)
        size = self.H1.shape[0]
        self.H2 = square(network, "H2", H2, size)
        self.H3 = square(network, "H3", H3, size)
        self.H4 = square(network, "H4", H4, size)
        self.H5 = square(network, "H5", H5, size)
        self.H6 = _invariant_rows(network, "H6", H6, size)
        self.H7 = _invariant_rows(network, "H7", H7, size)
        self.H8 = _invariant_rows(network, "H8", H8, size)
        self.hops = hops

        if start is None:
            start = (_local_start(network.n, self.H6, self.H7), -self.H5)
        if len(start) != 2:
            raise ValueError("start must be a pair of matrices (Sx, Sg)")
        Sx, Sg = (square(network, "start", matrix, size) for matrix in start)
        self.start = (Sx, Sg)

        last_gradient = {"gradient": 1}  # the state g
        super().__init__(
            network,
            advance={
                "x": {"x": self.H1, "s": self.H2},
                "s": {"x": self.H3, "s": self.H4, "g": self.H5, "gradient": -self.H5},
                "g": last_gradient,
            },
            invariant={"x": self.H6, "s": self.H7, "g": self.H8},
            start={"s": {"x": Sx, "gradient": Sg}, "g": last_gradient},
            rest={"s": {"x": _s_at_rest(network.n, self.H)}, "g": last_gradient},
            name=name,
            eta=eta,
            hops=hops,
            _vetted=_vetted,
        )

    @property
    def H(self) -> tuple[Matrix, ...]:
        return self.H1, self.H2, self.H3, self.H4, self.H5, self.H6, self.H7, self.H8

    def _describe(self, broken: BrokenPremise) -> str:
        if broken.premise is Premise.STATES_KEEP_INVARIANT and broken.state is not None:
            return f"the invariant is not kept: {CONDITIONS[broken.state]} does not hold"
        if broken.premise is Premise.START_MEETS_INVARIANT:
            return f"{broken.text}: it needs H7 Sx = -H6 and H7 Sg = -H8"
        return broken.text


def _invariant_rows(network: Network, name: str, given: Matrix, size: int) -> Array:
    values = finite(name, dense(given) if sparse.issparse(given) else given)
    rows = frozen(np.atleast_2d(values))
    block = size // network.n
    if rows.shape != (block, size):
        raise ValueError(f"mismatched shapes: {name} must be {block} x {size}, got shape {rows.shape}")
    return rows


def _local_start(n: int, H6: Array, H7: Array) -> Matrix:
    """The Sx with H7 Sx = -H6 that needs no message: each node solves for its own block."""
    own_H6 = np.stack(np.hsplit(H6, n))  # (n, block, block)
    own_H7 = np.stack(np.hsplit(H7, n))
    column_sizes = abs(own_H7).max(axis=1)[..., None]
    units = 1 / np.where(column_sizes > 0, column_sizes, 1)
    return sparse.block_diag(list(_least_squares(own_H7, -own_H6, units)))


def _s_at_rest(n: int, H: Sequence[Matrix]) -> Weight:
    """The weight of the optimum x* in the s at which the method rests. The premises are checked afterwards."""
    H1, H2, H3, H4, H5, H6, H7, _ = H
    x = np.tile(np.eye(len(H6)), (n, 1))  # all nodes agree

    # In Table II, s rests at 0 (the trackers) or at x* (EXTRA's family).
    for share in (0.0, 1.0):
        if _gives(H1, share * H2, x, wanted=x) and _gives(H3, share * H4, x, wanted=share * x):
            return share

    # Otherwise, solve the three lines of the recursion for s. It has the units of H5's rows.
    left = np.vstack([dense(H2), np.eye(len(x)) - dense(H4), H7])
    right = np.vstack([x - H1 @ x, H3 @ x, -H6 @ x])
    row_sizes = dense(abs(H5).max(axis=1)).reshape(-1, 1)
    s = _least_squares(left, right, np.where(row_sizes > 0, row_sizes, 1))
    return sparse.block_diag(np.split(s, n))


def _gives(first: Matrix, second: Matrix, x: Array, wanted: Array) -> bool:
    """Whether (first + second) x is as wanted, but for a slip."""
    error = abs(first @ x + second @ x - wanted).max()
    return bool(error <= SLIP * (abs(first).max() + abs(second).max()))


def _least_squares(left: Array, right: Array, units: Array) -> Array:
    """Solve left @ unknown = right for unknowns of about these units, with all equations weighing alike."""
    scaled = left * units.mT
    equation_sizes = abs(scaled).max(axis=-1, keepdims=True)
    equation_sizes[equation_sizes == 0] = 1
    return np.asarray(units * (np.linalg.pinv(scaled / equation_sizes) @ (right / equation_sizes)))
