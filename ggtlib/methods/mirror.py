"""Mirror descent for constrained problems. Theorem 1 does not cover it."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, one_of
from .baselines import Baseline

TINY = 1e-300  # stands in for zero under a logarithm
OFF_SIMPLEX = 1e-9  # how far from 1 a start's entries may sum
NO_GAP = 1e-12  # a second singular value this close to 1 is 1


@dataclass(frozen=True, eq=False)
class Mirror(Baseline):
    _: KW_ONLY
    geometry: str = "euclidean"
    project: Callable[[Array], Array] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("geometry", self.geometry, ("euclidean", "entropic"))
        if self.project and self.geometry == "entropic":
            raise ValueError("the entropic step stays on the simplex by itself, and takes no projection")

    def _require_start(self, x: Array) -> None:
        if self.geometry == "entropic" and (x.min() <= 0 or abs(x.sum(axis=1) - 1).max() > OFF_SIMPLEX):
            raise ValueError("the entropic step needs a start x0 whose entries are positive and sum to 1")

    def _descend(self, y: Array, g: Array) -> Array:
        """The minimiser of eta g.x + the Bregman distance from y."""
        if self.geometry == "entropic":
            logs = np.log(np.maximum(y, TINY)) - self.eta * g
            weights = np.exp(logs - logs.max(axis=1, keepdims=True))
            return np.asarray(weights / weights.sum(axis=1, keepdims=True))
        free: Array = y - self.eta * g
        if self.project is None:
            return free
        return np.reshape([self.project(point) for point in free], y.shape)


class DMDState(NamedTuple):
    action: Array
    query: Array
    dynamics: Array  # checked against d at the start


@dataclass(frozen=True, eq=False)
class DMD(Mirror):
    """Decentralized mirror descent: a mirror step from W x with the gradient at x, then the known dynamics.

    Euclidean, unconstrained and without dynamics, it is DOG.

    Parameters
    ----------
    network : Network
        The graph.
    eta : float
        The step, positive.
    geometry : {"euclidean", "entropic"}, default "euclidean"
        The entropic step stays on the simplex, and needs a start there.
    project : callable, optional
        From one point of shape (d,) to the nearest feasible one. Euclidean only.
    dynamics : array of shape (d, d), optional
        How the target is known to move in a step.

    Raises
    ------
    ValueError
        If eta is not positive, or the geometry is unknown or does not go with `project`.

    Examples
    --------
    >>> problem = ggt.LeastSquares(np.ones((2, 1, 1)), np.full((20, 2, 1), 5.0))
    >>> method = ggt.methods.DMD(ggt.read_network("path:2"), 0.5, project=lambda x: x.clip(0, 1))
    >>> ggt.simulate(method, problem, regret=False).final.ravel()
    array([1., 1.])
    """

    dynamics: ArrayLike | None = field(default=None, kw_only=True)
    name: str = field(default="dmd", init=False, repr=False)

    def init(self, x: Array, g: Array) -> DMDState:
        self._require_start(x)
        d = x.shape[1]
        dynamics = np.eye(d) if self.dynamics is None else finite("dynamics", self.dynamics)
        if dynamics.shape != (d, d):
            raise ValueError(f"mismatched shapes: dynamics must be d x d with d = {d}, got {dynamics.shape}")
        return self.step(DMDState(x, x, dynamics), g)

    def step(self, state: DMDState, g: Array) -> DMDState:
        x = self._descend(self.W @ state.action, g) @ state.dynamics.T
        return DMDState(x, x, state.dynamics)


class DOMDState(NamedTuple):
    action: Array
    query: Array  # the action after mixing
    k: int


@dataclass(frozen=True, eq=False)
class DOMD(Mirror):
    """DOMD-MADGC: y = W^J x, and a mirror step from y along W^J grad(y), with J = ceil(-2 log k / log sigma_2(W)).

    The start is played at k = 1.

    Parameters
    ----------
    network : Network
        The graph. Its W must not have the eigenvalue -1.
    eta : float
        The step, positive.
    geometry : {"euclidean", "entropic"}, default "euclidean"
        The entropic step stays on the simplex, and needs a start there.
    project : callable, optional
        From one point of shape (d,) to the nearest feasible one. Euclidean only.

    Raises
    ------
    ValueError
        If eta is not positive, or the geometry is unknown or does not go with `project`.

    Examples
    --------
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.full((40, 3, 1), 5.0))
    >>> ggt.simulate(ggt.methods.DOMD(ggt.read_network("path:3"), 0.5), problem).final.round(6).ravel()
    array([5., 5., 5.])
    """

    _mixes_once: ClassVar[bool] = False
    name: str = field(default="domd-madgc", init=False, repr=False)

    def init(self, x: Array, g: Array) -> DOMDState:
        self._require_start(x)
        return DOMDState(x, self._mix(1, x), k=1)

    def step(self, state: DOMDState, g: Array) -> DOMDState:
        x = self._descend(state.query, self._mix(state.k, g))
        return DOMDState(x, self._mix(state.k + 1, x), state.k + 1)

    def _mix(self, k: int, values: Array) -> Array:
        """W^J values, with the J of step k."""
        sigma = abs(self.network.eigenvalues[:-1]).max(initial=TINY)
        if sigma > 1 - NO_GAP:
            raise ValueError("DOMD-MADGC needs sigma_2(W) < 1, but W has the eigenvalue -1")
        for _ in range(math.ceil(-2 * math.log(k) / math.log(sigma))):
            values = self.W @ values
        return values
