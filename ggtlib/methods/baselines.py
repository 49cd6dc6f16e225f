"""The methods that the paper compares against. None has a certificate on a network; they are tuned by experiment."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from .._arrays import Array, Matrix
from .._checks import number, positive
from ..network import Network, require_network
from .base import Method, State
from .recursion import Recursion


@dataclass(frozen=True, eq=False)
class Baseline(Method):
    network: Network
    eta: float

    def __post_init__(self) -> None:
        require_network(self.network)
        positive("eta", self.eta)

    def _check_shares(self, *keys: str) -> None:
        for key in keys:
            if not 0 <= number(key, getattr(self, key)) < 1:
                raise ValueError(f"{key} must lie in [0, 1), got {getattr(self, key)}")

    @cached_property
    def _W(self) -> Matrix:
        return self.network.operator(self.network.sparse)


@dataclass(frozen=True, eq=False)
class DOG(Baseline):
    """Decentralized online gradient descent: x+ = W x - eta g."""

    name: str = field(default="dog", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("_W", "eta")

    def __post_init__(self) -> None:
        super().__post_init__()
        # The optimum is a point of rest only for a single node. The witness check finds that out.
        advance, held = {"x": {"x": self._W, "g": -self.eta}, "g": {"gradient": 1}}, {"g": {"gradient": 1}}
        object.__setattr__(self, "recursion", Recursion(self.network, advance, {}, held, held))

    def init(self, x: Array, g: Array) -> State:
        return self.step((x, x), g)

    def step(self, state: State, g: Array) -> State:
        x = self._W @ state[0] - self.eta * g
        return x, x


@dataclass(frozen=True, eq=False)
class GTAdam(Baseline):
    """Gradient tracking with Adam's moments and no bias correction, from m = v = 0 and s = g[0]:

    m+ = beta1 m + (1 - beta1) s          v+ = min(beta2 v + (1 - beta2) s^2, cap)
    x+ = W x - eta m+ / sqrt(v+ + eps)    s+ = W s + g+ - g
    """

    beta1: float = 0.9
    beta2: float = 0.999
    eps: float = 1e-8
    cap: float = 1e6
    name: str = field(default="gtadam", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("_W", "_tracker", "eta", "beta1", "beta2", "eps", "cap")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_shares("beta1", "beta2")
        for key in ("eps", "cap"):
            positive(key, getattr(self, key))

    @cached_property
    def _tracker(self) -> Matrix:
        """W again, for the second message, which healing treats differently."""
        return self._W

    def init(self, x: Array, g: Array) -> State:
        return self.step((x, x, *np.zeros((3, 1))), g)

    def step(self, state: State, g: Array) -> State:
        partial, m, v = state[2:]
        s = partial + g
        m = s + self.beta1 * (m - s)
        v = np.minimum(self.beta2 * v + (1 - self.beta2) * s**2, self.cap)
        x = self._W @ state[0] - self.eta * m / np.sqrt(v + self.eps)
        return x, x, self._tracker @ s - g, m, v


@dataclass(frozen=True, eq=False)
class DDAG(Baseline):
    """DDAG (DADAM form): the same group's DADAM, standing in for equations that were not available.

    m and v as in Adam;  vbar+ = beta3 vbar + (1 - beta3) max(vbar, v+);
    x+ = W x - eta / (k + 1)^decay * m+ / (sqrt(vbar+) + eps)
    """

    beta1: float = 0.9
    beta2: float = 0.999
    beta3: float = 0.9
    eps: float = 1e-4
    decay: float = 0.0
    name: str = field(default="ddag", init=False, repr=False)
    _stacked: ClassVar[tuple[str, ...]] = ("_W", "eta", "beta1", "beta2", "beta3", "eps", "decay")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_shares("beta1", "beta2", "beta3", "decay")
        positive("eps", self.eps)

    def init(self, x: Array, g: Array) -> State:
        return self.step((x, x, np.ones(()), *np.zeros((3, 1))), g)

    def step(self, state: State, g: Array) -> State:
        count, m, v, vbar = state[2:]
        m = g + self.beta1 * (m - g)
        v = self.beta2 * v + (1 - self.beta2) * g**2
        vbar = self.beta3 * vbar + (1 - self.beta3) * np.maximum(vbar, v)
        x = self._W @ state[0] - self.eta / count**self.decay * m / (np.sqrt(vbar) + self.eps)
        return x, x, count + 1, m, v, vbar
