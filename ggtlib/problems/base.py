"""What the simulation loop needs from a problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeAlias

from .._arrays import Array
from ..curvature import Curvature

Oracle: TypeAlias = Callable[[int, Array], Array]  # from a step k and the actions x to the local gradients


class Problem(ABC):
    """Losses f_i^k on R^d for nodes i < n and steps k = 0..steps. Step 0 only starts the method.

    The global loss f^k is their mean over the nodes. Work that does not depend on the method is asked for by window,
    start <= k < stop, so that it is vectorised while memory stays bounded.
    """

    n: int
    d: int
    steps: int

    @abstractmethod
    def gradient(self, k: int, x: Array) -> Array:
        """Row i is the gradient of f_i^k at x[i]. x has shape (n, d) or (runs, n, d)."""

    @abstractmethod
    def optima(self, start: int, stop: int) -> Array:
        """The minimisers of the global losses, with shape (stop - start, d)."""

    @abstractmethod
    def _regrets(self, start: int, x: Array, optima: Array) -> Array:
        """The mean over j of f^k(x_j) - f^k(x*), from x (window, runs, n, d) to (window, runs)."""

    def oracle(self, start: int, stop: int) -> Oracle:
        """`gradient`, or a faster equivalent that is valid inside one window."""
        return self.gradient

    def regrets(self, start: int, x: Array) -> tuple[Array, Array]:
        """Each step's regret (window, runs) for actions (window, runs, n, d), and the optima (window, d) behind it."""
        optima = self.optima(start, start + len(x))
        return self._regrets(start, x, optima), optima

    def optimum(self, k: int) -> Array:
        """The minimiser of the global loss at one step.

        Parameters
        ----------
        k : int
            The step, from 0 to `steps`.

        Returns
        -------
        ndarray of shape (d,)

        Examples
        --------
        >>> measurements = [[[1.0], [3.0]], [[2.0], [6.0]]]  # two steps, two nodes
        >>> ggt.LeastSquares([[[1.0]], [[1.0]]], measurements).optimum(1)
        array([4.])
        """
        optimum: Array = self.optima(k, k + 1)[0]
        return optimum

    def known_curvature(self) -> Curvature | None:
        """The smallest class known to hold these losses."""
        return getattr(self, "curvature", None)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n}, d={self.d}, steps={self.steps})"
