"""Least squares with fixed sensors and moving measurements."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, frozen
from .._checks import finite, positive
from ..curvature import Curvature
from .base import Problem


class LeastSquares(Problem):
    """f_i^k(x) = |C_i x - v_i^k|^2 / 2, for C of shape (n, m, d) and v of shape (K + 1, n, m).

    v is used in place, not copied.

    >>> LeastSquares(np.ones((2, 1, 1)), [[[1.0], [3.0]]] * 2).optimum(0)
    array([2.])
    """

    def __init__(self, C: ArrayLike, v: ArrayLike) -> None:
        self.C, self.v = frozen(finite("C", C)), finite("v", v)
        if self.C.ndim != 3:
            raise ValueError(f"C must have shape (n, m, d), got shape {self.C.shape}")
        self.n, m, self.d = self.C.shape
        if self.v.shape[1:] != (self.n, m) or len(self.v) < 2:
            raise ValueError(
                f"mismatched shapes: v must have shape (K + 1, {self.n}, {m}) with K >= 1, got {self.v.shape}"
            )
        self.steps = len(self.v) - 1
        self._hessians = self.C.mT @ self.C
        stacked = self.C.reshape(-1, self.d)
        if np.linalg.matrix_rank(stacked) < self.d:
            raise ValueError("the sum of the losses is not strongly convex: the stacked C_i are rank-deficient")
        self._solve = np.linalg.pinv(stacked).T
        self._root = np.linalg.qr(stacked).R.T / self.n / np.sqrt(2)

    @property
    def curvature(self) -> Curvature:
        """The extreme eigenvalues of each C_i'C_i, or the matrices themselves if every one is singular."""
        low, high = np.linalg.eigvalsh(self._hessians)[:, [0, -1]].T
        low = np.where(low > 1e-12 * high, low, 0)
        return Curvature(low, _floor(high)) if low.any() else self.matrix_curvature

    @property
    def matrix_curvature(self) -> Curvature:
        """M_i = C_i'C_i: a smaller class of losses, so a better rate at a higher cost."""
        return Curvature(self._hessians, _floor(np.linalg.eigvalsh(self._hessians)[:, -1]))

    def between(self, factor: float = 1.0) -> Curvature:
        """The losses whose Hessians lie within this factor of C_i'C_i: how well the sensors are known."""
        return Curvature(self._hessians / positive("factor", factor), self._hessians * factor)

    def known_curvature(self) -> Curvature:
        return self.between()

    def gradient(self, k: int, x: Array) -> Array:
        return self.oracle(k, k + 1)(k, x)

    def oracle(self, start: int, stop: int) -> Callable[[int, Array], Array]:
        hessians = self._hessians
        pulls = np.ascontiguousarray((self.v[start:stop].swapaxes(0, 1) @ self.C).swapaxes(0, 1))

        def gradient(k: int, x: Array) -> Array:
            if x.ndim == 2:
                g: Array = (x[:, None] @ hessians)[:, 0] - pulls[k - start]
                return g
            g = np.empty(x.shape)
            np.matmul(x.swapaxes(0, 1), hessians, out=g.swapaxes(0, 1))
            g -= pulls[k - start]
            return g

        return gradient

    def optima(self, start: int, stop: int) -> Array:
        result: Array = self.v[start:stop].reshape(stop - start, -1) @ self._solve
        return result

    def _excess(self, start: int, x: Array, optima: Array) -> Array:
        # A quadratic form in x - x*: no cancellation, and linear in n where the definition is quadratic.
        window, runs = x.shape[:2]
        errors = x.reshape(window, runs, -1) - np.tile(optima, self.n)[:, None]
        weighted = (errors.reshape(-1, self.d) @ self._root).reshape(window, runs, -1)
        result: Array = np.vecdot(weighted, weighted)
        return result


def _floor(L: Array) -> Array:
    """A node that senses nothing is L-smooth for any positive L."""
    result: Array = np.maximum(L, 1e-9 * L.mean())
    return result
