"""Mirror descent for constrained problems. Theorem 1 does not cover it."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, one_of
from .base import State
from .baselines import Baseline


@dataclass(frozen=True, eq=False)
class Mirror(Baseline):
    _: KW_ONLY
    geometry: str = "euclidean"
    project: Callable[[Array], Array] | None = None  # one point of shape (d,) to the nearest feasible one

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("geometry", self.geometry, ("euclidean", "entropic"))
        if self.project and self.geometry == "entropic":
            raise ValueError("the entropic step stays on the simplex by itself, and takes no projection")

    def _require_start(self, x: Array) -> None:
        if self.geometry == "entropic" and (x.min() <= 0 or abs(x.sum(axis=1) - 1).max() > 1e-9):
            raise ValueError("the entropic step needs a start x0 whose entries are positive and sum to 1")

    def _descend(self, y: Array, g: Array) -> Array:
        """The minimiser of eta g.x + the Bregman distance from y."""
        if self.geometry == "entropic":
            logs = np.log(np.maximum(y, 1e-300)) - self.eta * g
            weights = np.exp(logs - logs.max(axis=1, keepdims=True))
            return np.asarray(weights / weights.sum(axis=1, keepdims=True))
        free = y - self.eta * g
        return np.reshape([self.project(point) for point in free], y.shape) if self.project else np.asarray(free)


@dataclass(frozen=True, eq=False)
class DMD(Mirror):
    """Decentralized mirror descent: a mirror step from W x with the gradient at x, then the known `dynamics`.

    Euclidean, unconstrained and without dynamics, it is DOG.
    """

    dynamics: ArrayLike | None = field(default=None, kw_only=True)  # a d x d matrix
    name: str = field(default="dmd", init=False, repr=False)

    def init(self, x: Array, g: Array) -> State:
        self._require_start(x)
        dynamics = np.eye(x.shape[1]) if self.dynamics is None else finite("dynamics", self.dynamics)
        if dynamics.shape != (x.shape[1],) * 2:
            raise ValueError(f"mismatched shapes: dynamics must be d x d with d = {x.shape[1]}, got {dynamics.shape}")
        return self.step((x, x, dynamics), g)

    def step(self, state: State, g: Array) -> State:
        x = self._descend(self._W @ state[0], g) @ state[2].T
        return x, x, state[2]


@dataclass(frozen=True, eq=False)
class DOMD(Mirror):
    """DOMD-MADGC: y = W^J x, and a mirror step from y along W^J grad(y), with J = ceil(-2 log k / log sigma_2(W)).

    The start is played at k = 1.
    """

    name: str = field(default="domd-madgc", init=False, repr=False)

    def _mix(self, k: int, values: Array) -> Array:
        second = max(abs(self.network.eigenvalues[:-1]).max(initial=0), 1e-300)
        if second > 1 - 1e-12:
            raise ValueError("DOMD-MADGC needs sigma_2(W) < 1, but W has the eigenvalue -1")
        for _ in range(math.ceil(-2 * math.log(k) / math.log(second))):
            values = self._W @ values
        return values

    def init(self, x: Array, g: Array) -> State:
        self._require_start(x)
        return x, self._mix(1, x), np.array(1)

    def step(self, state: State, g: Array) -> State:
        y, k = state[1], int(state[2])
        x = self._descend(y, self._mix(k, g))
        return x, self._mix(k + 1, x), np.array(k + 1)
