"""The one recursion behind every variant."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, whole
from ..network import Network, require_network
from ..statespace import StateSpace
from . import checks, modes
from .base import Method, State


@dataclass(frozen=True, eq=False, repr=False)
class GGT(Method):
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
    start: Any = None
    name: str = "custom"
    eta: float | tuple[float, ...] | None = None
    hops: int = 1
    _rest: Array = field(init=False)  # s at the fixed point, per unit of the optimum
    _stacked: ClassVar[tuple[str, ...]] = ("_advance", "H5", "_Sx", "_Sg")

    def __post_init__(self) -> None:
        require_network(self.network)
        H = checks.shaped(self.network, [getattr(self, f"H{i}") for i in range(1, 9)])
        for i, matrix in enumerate(H, 1):
            object.__setattr__(self, f"H{i}", matrix)
        checks.edges_only(self.network, {f"H{i + 1}": H[i] for i in range(5)}, whole("hops", self.hops))
        checks.invariant(H)
        object.__setattr__(self, "_rest", checks.fixed_point(self.network.n, H))
        object.__setattr__(self, "start", checks.start(self.network, H, self.start, self.hops))

    @property
    def H(self) -> tuple[Matrix, ...]:
        return self.H1, self.H2, self.H3, self.H4, self.H5, self.H6, self.H7, self.H8

    @property
    def block(self) -> int:
        """d for nd x nd matrices, and 1 for n x n matrices, which serve any d."""
        return int(self._rest.shape[1])

    @cached_property
    def _advance(self) -> Matrix:
        rows = [[self.H1, self.H2, 0 * self.H5], [self.H3, self.H4, self.H5]]
        if not sparse.issparse(self.H1):
            return np.block(rows)
        matrix = sparse.block_array(rows, format="csr")
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def _Sx(self) -> Matrix:
        return self.start[0]

    @cached_property
    def _Sg(self) -> Matrix:
        return self.start[1]

    def init(self, x: Array, g: Array) -> State:
        shape = x.shape
        if self.block > 1:
            if shape[-1] != self.block:
                raise ValueError(f"mismatched shapes: the method is for d = {self.block}, not {shape[-1]}")
            x, g = x.reshape(-1, 1), g.reshape(-1, 1)
        return self._next(x, self._Sx @ x + self._Sg @ g, g, shape)

    def step(self, state: State, g: Array) -> State:
        x, partial = state[2]
        g = g.reshape(x.shape)
        return self._next(x, partial - self.H5 @ g, g, state[0].shape)

    def _next(self, x: Array, s: Array, g: Array, shape: tuple[int, ...]) -> State:
        # One product gives the next x, and the next s but for its new gradient.
        both = self._advance @ np.concatenate((x, s, g), axis=-2)
        rows = x.shape[-2]
        x = both[..., :rows, :]
        action = x.reshape(shape)
        return action, action, (x, both[..., rows:, :])

    def _stack(self, methods: Sequence[Self]) -> Self | None:
        return super()._stack(methods) if all(method.block == 1 for method in methods) else None

    def state_space(self) -> StateSpace:
        """The paper's compact form, with z[k] = (x[k-1], s[k-1], g[k-1])."""
        top, size, d = dense(self._advance), self.H1.shape[0], self.block
        eye, zero = np.eye(size), np.zeros((size, size))
        return StateSpace(
            A=np.vstack([top, np.zeros((size, 3 * size))]),
            B=np.vstack([zero, -dense(self.H5), eye]),
            C=top[:size],
            F=np.hstack([self.H6, self.H7, self.H8]),
            Zx=np.vstack([np.tile(np.eye(d), (self.network.n, 1)), self._rest, np.zeros((size, d))]),
            Zg=np.vstack([zero, zero, eye]),
            n=self.network.n,
        )

    def modal_space(self) -> StateSpace | None:
        """The compact form in the eigenvectors of W, if it falls apart there."""
        affine = modes.coefficients(self.network, self.H, self._rest)
        return None if affine is None else modes.split(self.network, self.H, self._rest, affine)

    def _first(self, x: Array, g: Array) -> Array:
        """z[1], with one column per coordinate, or one in all for nd x nd matrices."""
        x, g = (part.reshape(self.H1.shape[0], -1) for part in (x, g))
        return np.vstack([x, self._Sx @ x + self._Sg @ g, g])

    def _at_rest(self, optimum: Array, g: Array) -> Array:
        """z* in the same layout, from the optimum and the local gradients there."""
        x = optimum.reshape(self.block, -1)
        return np.vstack([np.tile(x, (self.network.n, 1)), self._rest @ x, g.reshape(self.H1.shape[0], -1)])

    def __repr__(self) -> str:
        steps = "" if self.eta is None else ", eta=" + " ".join(f"{e:.5g}" for e in np.atleast_1d(self.eta))
        return f"GGT({self.name}{steps}, n={self.network.n})"
