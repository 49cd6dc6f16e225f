"""The one recursion behind every variant: the linear method with the states x, s and the last gradient."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, InitVar, dataclass
from typing import ClassVar

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, frozen
from .._checks import finite
from ..network import Network, require_network
from .base import Steps
from .linear import SLIP, Linear
from .recursion import Recursion, square


@dataclass(frozen=True, eq=False, repr=False)
class GGT(Linear):
    """Generalized gradient tracking (Sharma and Rajawat, Algorithm 1), with g[k] = grad f^k(x[k]):

        x[k] = H1 x[k-1] + H2 s[k-1]
        s[k] = H3 x[k-1] + H4 s[k-1] + H5 (g[k-1] - g[k])
           0 = H6 x[k] + H7 s[k] + H8 g[k]

    H1..H5 are n x n and H6..H8 are rows of length n; or nd x nd and d x nd, in node order.
    `start` is a pair (Sx, Sg) with s[0] = Sx x[0] + Sg g[0]; by default Sg = -H5, and Sx is the
    local map that meets the invariant. Building a method checks the invariant, that the optimum
    is a fixed point, and that only the network's edges are used, or paths of at most `hops` edges.

    >>> net = Network.random(4, 0.8, seed=0)
    >>> W, I, one = net.W, np.eye(4), np.ones(4)
    >>> GGT(net, W, 0.1 * I, 0 * I, W, I, 0 * one, one, one, name="DIGing")
    GGT(DIGing, n=4)
    """

    network: Network
    H1: Matrix
    H2: Matrix
    H3: Matrix
    H4: Matrix
    H5: Matrix
    H6: Array
    H7: Array
    H8: Array
    _: KW_ONLY
    start: Sequence[Matrix] | None = None
    name: str = "custom"
    eta: Steps | None = None
    hops: int = 1
    _vetted: InitVar[bool] = False  # tuning builds hundreds from Table II, and only the witness check need confirm them
    _faults: ClassVar[Mapping[str, str]] = {
        f"the invariant is not kept by the terms in {state}": f"the invariant is not kept: {condition} does not hold"
        for state, condition in (("x", "H6 H1 + H7 H3 = H6"), ("s", "H6 H2 + H7 H4 = H7"), ("g", "H7 H5 = H8"))
    } | {"the start breaks the invariant": "the start breaks the invariant: it needs H7 Sx = -H6 and H7 Sg = -H8"}

    def __post_init__(self, _vetted: bool) -> None:
        require_network(network := self.network)
        size = (H := [square(network, "H1", self.H1)])[0].shape[0]
        H += [square(network, f"H{i}", M, size) for i, M in enumerate(self.H[1:5], 2)]
        for i, given in enumerate(self.H[5:], 6):
            H.append(row := frozen(np.atleast_2d(finite(f"H{i}", dense(given) if sparse.issparse(given) else given))))
            if row.shape != (size // network.n, size):
                raise ValueError(f"mismatched shapes: H{i} must be {size // network.n} x {size}, got shape {row.shape}")
        H1, H2, H3, H4, H5, H6, H7, H8 = H
        if len(given := (_local_start(network.n, H6, H7), -H5) if self.start is None else self.start) != 2:
            raise ValueError("start must be a pair of matrices (Sx, Sg)")
        Sx, Sg = (square(network, "start", M, size) for M in given)
        vars(self).update({f"H{i}": M for i, M in enumerate(H, 1)}, start=(Sx, Sg))
        advance = {"x": {"x": H1, "s": H2}, "s": {"x": H3, "s": H4, "g": H5, "gradient": -H5}, "g": {"gradient": 1}}
        start, rest = ({"s": s, "g": {"gradient": 1}} for s in ({"x": Sx, "gradient": Sg}, {"x": _rest(network.n, H)}))
        self._adopt(Recursion(network, advance, {"x": H6, "s": H7, "g": H8}, start, rest, self.hops, _vetted))

    @property
    def H(self) -> tuple[Matrix, ...]:
        return self.H1, self.H2, self.H3, self.H4, self.H5, self.H6, self.H7, self.H8


def _solved(left: Array, right: Array, units: Array) -> Array:
    """Least squares for unknowns of about these sizes, with all equations weighing alike."""
    weights = abs(left := left * units.mT).max(axis=-1, keepdims=True)
    weights[weights == 0] = 1
    return np.asarray(units * (np.linalg.pinv(left / weights) @ (right / weights)))


def _local_start(n: int, H6: Array, H7: Array) -> Matrix:
    left, right = (np.stack(np.hsplit(row, n)) for row in (H7, H6))
    sizes = abs(left).max(axis=1)[..., None]
    return sparse.block_diag(list(_solved(left, -right, 1 / np.where(sizes > 0, sizes, 1))))


def _rest(n: int, H: Sequence[Matrix]) -> Matrix:
    """The s at which the method rests, per unit of the optimum. The premises are checked afterwards."""
    H1, H2, H3, H4, H5, H6, H7, _ = H
    x = np.tile(np.eye(len(H6)), (n, 1))
    terms, sizes = np.array([M @ x for M in H[:4]]), np.array([abs(M).max() for M in H[:4]])
    for guess in (0.0, 1.0):
        moves = abs(terms[::2] + guess * terms[1::2] - [x, guess * x]).max(axis=(1, 2))
        if np.all(moves <= SLIP * (sizes[::2] + guess * sizes[1::2])):
            return guess
    units = dense(abs(H5).max(axis=1)).reshape(-1, 1)
    left, right = np.vstack([dense(H2), np.eye(len(x)) - dense(H4), H7]), np.vstack([x - H1 @ x, H3 @ x, -H6 @ x])
    return sparse.block_diag(np.split(_solved(left, right, np.where(units > 0, units, 1)), n))
