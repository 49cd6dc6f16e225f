"""What the simulation loop needs from a problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from .._arrays import Array
from ..curvature import Curvature


class Problem(ABC):
    """Losses f_i^k on R^d for nodes i < n and steps k = 0..steps. Step 0 only starts the method.

    Work that does not depend on the method is asked for by window, start <= k < stop, so that it
    is vectorised while memory stays bounded.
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
    def _excess(self, start: int, x: Array, optima: Array) -> Array:
        """The mean over j of f^k(x_j) - f^k(x*), from x (window, runs, n, d) to (window, runs)."""

    def regrets(self, start: int, x: Array) -> tuple[Array, Array]:
        """Each step's regret for a window of actions, and the optima that it is measured against."""
        optima = self.optima(start, start + len(x))
        return self._excess(start, x, optima), optima

    def known_curvature(self) -> Curvature | None:
        """The smallest class known to hold these losses."""
        return getattr(self, "curvature", None)

    def oracle(self, start: int, stop: int) -> Callable[[int, Array], Array]:
        """`gradient`, or a faster equivalent that is valid inside one window."""
        return self.gradient

    def optimum(self, k: int) -> Array:
        result: Array = self.optima(k, k + 1)[0]
        return result

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n}, d={self.d}, steps={self.steps})"
