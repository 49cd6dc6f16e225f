"""The methods that the paper compares against. None has a certificate on a network; they are tuned by experiment."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from .._arrays import Array, Matrix
from .._checks import number, positive
from ..network import Network, require_network, require_two_way
from .base import Method, Position
from .recursion import Recursion


@dataclass(frozen=True, eq=False)
class Baseline(Method):
    """A method that talks only through `W @ values`, so that failing links can stand in for W."""

    network: Network
    eta: float
    _mixes_once: ClassVar[bool] = True  # in each step, so that `simulate` can follow a changing network

    def __post_init__(self) -> None:
        require_network(self.network, may_change=self._mixes_once)
        require_two_way(self.network, type(self).__name__)
        positive("eta", self.eta)

    @cached_property
    def W(self) -> Matrix:
        return self.network.operator(self.network.sparse)

    def _require_shares(self, *names: str) -> None:
        for name in names:
            share = getattr(self, name)
            if not 0 <= number(name, share) < 1:
                raise ValueError(f"{name} must lie in [0, 1), got {share}")


@dataclass(frozen=True, eq=False)
class DOG(Baseline):
    """Decentralized online gradient descent:

        x+ = W x - eta g

    Parameters
    ----------
    network : Network
        The graph.
    eta : float
        The step, positive.

    Raises
    ------
    ValueError
        If eta is not positive.

    Examples
    --------
    >>> ggt.methods.DOG(ggt.Network.random(4, 0.8, seed=0), 0.1).name
    'dog'
    """

    name: str = field(default="dog", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("W", "eta")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.network.changes:
            return
        # DOG is linear, but the optimum is its point of rest only on a single node. The witness check finds that out.
        last_gradient = {"g": {"gradient": 1}}
        advance = {"x": {"x": self.W, "g": -self.eta}, **last_gradient}
        recursion = Recursion(self.network, advance, invariant={}, start=last_gradient, rest=last_gradient)
        object.__setattr__(self, "recursion", recursion)

    def init(self, x: Array, g: Array) -> Position:
        return self.step(Position(x, x), g)

    def step(self, state: Position, g: Array) -> Position:
        x = self.W @ state.action - self.eta * g
        return Position(x, x)


class GTAdamState(NamedTuple):
    action: Array
    query: Array
    ahead: Array  # W s - g: the next s, still without the next gradient
    m: Array
    v: Array


@dataclass(frozen=True, eq=False)
class GTAdam(Baseline):
    """Gradient tracking with Adam's moments and no bias correction. From m = v = 0 and s = g[0]:

        m+ = beta1 m + (1 - beta1) s          v+ = min(beta2 v + (1 - beta2) s^2, cap)
        x+ = W x - eta m+ / sqrt(v+ + eps)    s+ = W s + g+ - g

    Parameters
    ----------
    network : Network
        The graph.
    eta : float
        The step, positive.
    beta1, beta2 : float, default 0.9 and 0.999
        The memory of the two moments, in [0, 1).
    eps : float, default 1e-8
        Keeps the divisor from zero.
    cap : float, default 1e6
        The largest second moment.

    Raises
    ------
    ValueError
        If a number is out of its range.

    Examples
    --------
    >>> ggt.methods.GTAdam(ggt.Network.random(4, 0.8, seed=0), 0.1, beta1=0.5).beta1
    0.5
    """

    beta1: float = 0.9
    beta2: float = 0.999
    eps: float = 1e-8
    cap: float = 1e6
    name: str = field(default="gtadam", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("W", "tracker_W", "eta", "beta1", "beta2", "eps", "cap")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_shares("beta1", "beta2")
        positive("eps", self.eps)
        positive("cap", self.cap)

    @cached_property
    def tracker_W(self) -> Matrix:
        """W again, for s. The sum of s must be kept, so healing treats this message differently."""
        return self.W

    def init(self, x: Array, g: Array) -> GTAdamState:
        zero = np.zeros(1)
        return self.step(GTAdamState(x, x, ahead=zero, m=zero, v=zero), g)

    def step(self, state: GTAdamState, g: Array) -> GTAdamState:
        s = state.ahead + g
        m = s + self.beta1 * (state.m - s)
        v = np.minimum(self.beta2 * state.v + (1 - self.beta2) * s**2, self.cap)
        x = self.W @ state.action - self.eta * m / np.sqrt(v + self.eps)
        return GTAdamState(x, x, self.tracker_W @ s - g, m, v)


class DDAGState(NamedTuple):
    action: Array
    query: Array
    steps: Array  # how many there will have been after the next one
    m: Array
    v: Array
    vbar: Array


@dataclass(frozen=True, eq=False)
class DDAG(Baseline):
    """DDAG (DADAM form): the same group's DADAM, standing in for equations that were not available.

        m+ = beta1 m + (1 - beta1) g          v+ = beta2 v + (1 - beta2) g^2
        vbar+ = beta3 vbar + (1 - beta3) max(vbar, v+)
        x+ = W x - eta / (k + 1)^decay * m+ / (sqrt(vbar+) + eps)

    With `bias_correction`, the last two lines use m+ / (1 - beta1^(k + 1)) and v+ / (1 - beta2^(k + 1)).

    Parameters
    ----------
    network : Network
        The graph.
    eta : float
        The step, positive.
    beta1, beta2, beta3 : float, default 0.9, 0.999 and 0.9
        The memory of m, v and vbar, in [0, 1).
    eps : float, default 1e-4
        Keeps the divisor from zero.
    decay : float, default 0
        The power by which the step shrinks, in [0, 1).
    bias_correction : bool, default False
        Whether to make up for starting m and v at zero, as Adam does. DADAM's own code does so.

    Raises
    ------
    ValueError
        If a number is out of its range.

    Examples
    --------
    >>> ggt.methods.DDAG(ggt.Network.random(4, 0.8, seed=0), 0.1, decay=0.5).decay
    0.5
    """

    beta1: float = 0.9
    beta2: float = 0.999
    beta3: float = 0.9
    eps: float = 1e-4
    decay: float = 0.0
    bias_correction: bool = False
    name: str = field(default="ddag", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("W", "eta", "beta1", "beta2", "beta3", "eps", "decay", "bias_correction")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_shares("beta1", "beta2", "beta3", "decay")
        positive("eps", self.eps)
        if self.bias_correction not in (True, False):
            raise ValueError(f"bias_correction must be True or False, got {self.bias_correction!r}")

    def init(self, x: Array, g: Array) -> DDAGState:
        zero = np.zeros(1)
        return self.step(DDAGState(x, x, steps=np.ones(()), m=zero, v=zero, vbar=zero), g)

    def step(self, state: DDAGState, g: Array) -> DDAGState:
        m = g + self.beta1 * (state.m - g)
        v = self.beta2 * state.v + (1 - self.beta2) * g**2
        # The weights of all gradients so far in m and in v. Without the correction they count as 1.
        m_weight = 1 - self.bias_correction * self.beta1**state.steps
        v_weight = 1 - self.bias_correction * self.beta2**state.steps
        vbar = self.beta3 * state.vbar + (1 - self.beta3) * np.maximum(state.vbar, v / v_weight)
        eta = self.eta / state.steps**self.decay / m_weight
        x = self.W @ state.action - eta * m / (np.sqrt(vbar) + self.eps)
        return DDAGState(x, x, state.steps + 1, m, v, vbar)
