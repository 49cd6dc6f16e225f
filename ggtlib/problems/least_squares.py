"""Least squares with fixed sensors and moving measurements."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, frozen
from .._checks import finite, positive
from ..curvature import Curvature
from .base import Oracle, Problem

SINGULAR = 1e-12  # an eigenvalue below this share of the largest is zero but for rounding
LEAST_L = 1e-9  # a node that senses nothing is L-smooth for any positive L, and gets this share of the mean


class LeastSquares(Problem):
    """Node i sees the measurement v_i^k through its fixed sensor C_i: f_i^k(x) = |C_i x - v_i^k|^2 / 2.

    Parameters
    ----------
    C : array_like of shape (n, m, d)
        The sensors. One alone may be singular, but together they must determine x.
    v : array_like of shape (K + 1, n, m)
        The measurements at the steps 0 to K. An array of floats is used in place, not copied.

    Attributes
    ----------
    n, d, steps : int
        The number of nodes, the length of x, and K.
    curvature, matrix_curvature : Curvature
        Classes that hold these losses, with numbers and with matrices for mu.

    Raises
    ------
    ValueError
        If a value is not finite, the shapes do not fit, K is 0, or the stacked C_i have a rank below d.

    Examples
    --------
    >>> problem = ggt.LeastSquares(C=[[[1.0]], [[2.0]]], v=[[[3.0], [6.0]]] * 11)
    >>> problem
    LeastSquares(n=2, d=1, steps=10)
    >>> problem.optimum(0)
    array([3.])
    >>> problem.curvature
    Curvature(mu=1..4, L=1..4)
    >>> problem.matrix_curvature
    Curvature(mu=2 matrices of size 1, L=1..4)
    """

    def __init__(self, C: ArrayLike, v: ArrayLike) -> None:
        self.C = frozen(finite("C", C))
        self.v = finite("v", v)
        if self.C.ndim != 3:
            raise ValueError(f"C must have shape (n, m, d), got shape {self.C.shape}")
        self.n, m, self.d = self.C.shape
        if self.v.shape[1:] != (self.n, m) or len(self.v) < 2:
            raise ValueError(
                f"mismatched shapes: v must have shape (K + 1, {self.n}, {m}) with K >= 1, got {self.v.shape}"
            )
        self.steps = len(self.v) - 1

        stacked = self.C.reshape(-1, self.d)  # (nm, d)
        if np.linalg.matrix_rank(stacked) < self.d:
            raise ValueError("the sum of the losses is not strongly convex: the stacked C_i are rank-deficient")
        self._hessians = self.C.mT @ self.C  # (n, d, d)
        self._to_optimum = np.linalg.pinv(stacked).T  # (nm, d): one step's measurements times this are its optimum
        # A step's regret is the sum over j of |(x_j - x*) R|^2, where R R' is the sum of the C_i'C_i over 2 n^2.
        self._regret_root = np.linalg.qr(stacked).R.T / self.n / np.sqrt(2)

    @property
    def curvature(self) -> Curvature:
        """The extreme eigenvalues of each C_i'C_i, or `matrix_curvature` if every one of them is singular."""
        eigenvalues = np.linalg.eigvalsh(self._hessians)
        lowest = eigenvalues[:, 0]
        highest = eigenvalues[:, -1]
        mu = np.where(lowest > SINGULAR * highest, lowest, 0)
        if not mu.any():
            return self.matrix_curvature
        return Curvature(mu, _made_positive(highest))

    @property
    def matrix_curvature(self) -> Curvature:
        """M_i = C_i'C_i: a smaller class of losses, so a better rate at a higher cost."""
        highest = np.linalg.eigvalsh(self._hessians)[:, -1]
        return Curvature(self._hessians, _made_positive(highest))

    def between(self, factor: float = 1.0) -> Curvature:
        """The losses whose Hessians lie between C_i'C_i / factor and C_i'C_i * factor.

        Parameters
        ----------
        factor : float
            How well the sensors are known. It is at least 1, which means exactly.

        Returns
        -------
        Curvature
            With matrices of shape (n, d, d) for both bounds.

        Raises
        ------
        ValueError
            If the factor is below 1.

        Examples
        --------
        >>> bounds = ggt.LeastSquares(C=[[[2.0]]], v=np.zeros((2, 1, 1))).between(2)
        >>> bounds.mu.item(), bounds.L.item()
        (2.0, 8.0)
        """
        return Curvature(self._hessians / positive("factor", factor), self._hessians * factor)

    def known_curvature(self) -> Curvature:
        return self.between()

    def gradient(self, k: int, x: Array) -> Array:
        return self.oracle(k, k + 1)(k, x)

    def oracle(self, start: int, stop: int) -> Oracle:
        """The gradient is C_i'C_i x less the pull C_i'v_i^k, and one product per node gives a window's pulls."""
        hessians = self._hessians
        pulls_by_node = self.v[start:stop].swapaxes(0, 1) @ self.C  # (n, window, d)
        pulls = np.ascontiguousarray(pulls_by_node.swapaxes(0, 1))

        def gradient(k: int, x: Array) -> Array:
            if x.ndim == 2:
                g: Array = (x[:, None] @ hessians)[:, 0] - pulls[k - start]
                return g
            # One product per node serves all runs, and is written straight into the shape (runs, n, d).
            g = np.empty(x.shape)
            np.matmul(x.swapaxes(0, 1), hessians, out=g.swapaxes(0, 1))
            g -= pulls[k - start]
            return g

        return gradient

    def optima(self, start: int, stop: int) -> Array:
        measurements = self.v[start:stop].reshape(stop - start, -1)
        return np.asarray(measurements @ self._to_optimum)

    def _regrets(self, start: int, x: Array, optima: Array) -> Array:
        # A quadratic form in x - x*: no cancellation, and linear in n where the definition is quadratic.
        window, runs = x.shape[:2]
        errors = x.reshape(window, runs, -1) - np.tile(optima, self.n)[:, None]  # (window, runs, nd)
        weighted = (errors.reshape(-1, self.d) @ self._regret_root).reshape(errors.shape)
        return np.asarray(np.vecdot(weighted, weighted))


def _made_positive(L: Array) -> Array:
    return np.asarray(np.maximum(L, LEAST_L * L.mean()))
