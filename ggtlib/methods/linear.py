"""Any linear method, run from its description."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from .._arrays import Array, Matrix
from ..network import Network
from .base import Method, State, Steps
from .recursion import ACTION, GRADIENT, Recursion, Table

SLIP = 1e-9  # building catches slips early; the witness check is far stricter, and free of units


class Linear(Method):
    """A method with any number of states, each a weighted sum of the last ones and of the new gradient.

    `advance` maps each state to its weights. The first state is "x", the action; the others may use the
    "gradient" there. A weight is a number or a matrix that uses only the network's edges. The states, weighed
    by `invariant`, sum to zero over the nodes. `start` gives them from the first "x" and "gradient", and
    `rest` from those at an optimum. What is left out is zero.

    >>> net = Network.random(4, 0.8, seed=0)
    >>> advance = {"x": {"x": net.W, "s": 0.1}, "s": {"s": net.W, "g": 1, "gradient": -1}, "g": {"gradient": 1}}
    >>> start = {"s": {"gradient": -1}, "g": {"gradient": 1}}
    >>> Linear(net, advance, invariant={"s": 1, "g": 1}, start=start, rest={"g": {"gradient": 1}}, name="DIGing")
    Linear(DIGing, n=4)
    """

    recursion: Recursion
    _stacked: ClassVar[tuple[str, ...]] = ("_A", "_first", "_fused")
    _faults: ClassVar[Mapping[str, str]] = {}  # a subclass may word a failed premise in its own symbols

    def __init__(
        self,
        network: Network,
        advance: Table,
        *,
        invariant: Mapping[str, Matrix],
        start: Table,
        rest: Table,
        name: str = "custom",
        eta: Steps | None = None,
        hops: int = 1,
    ) -> None:
        self._adopt(Recursion(network, advance, invariant, start, rest, hops), name=name, eta=eta)

    @staticmethod
    def of(recursion: Recursion, name: str, eta: Steps | None, healed: bool = False) -> "Linear":
        method = Linear.__new__(Linear)
        Linear._adopt(method, recursion, name=name, eta=eta, healed=healed)
        return method

    def _adopt(self, recursion: Recursion, **labels: object) -> None:
        if not recursion.vetted and (fault := recursion.space.fault(SLIP)):
            raise ValueError(self._faults.get(fault, fault))
        vars(self).update(labels, network=recursion.network, recursion=recursion)

    @cached_property
    def _A(self) -> Matrix:
        """A, less any last states that only hold the gradient. A z is the next z but for the gradient, x first."""
        A = self.recursion.space.A
        return A[: max(self.recursion.size, A.nonzero()[0].max(initial=0) + 1)]

    @cached_property
    def _first(self) -> Matrix:
        return self.recursion.matrix({ACTION: {ACTION: 1.0}, **self.recursion.start}, [ACTION, GRADIENT])

    @cached_property
    def _fused(self) -> Array | None:
        """A whole step as one dense matrix. A sparse one would fill in."""
        A = self._A
        return None if self.network.is_sparse else np.hstack([A[:, : len(A)], A @ self.recursion.space.B])

    def init(self, x: Array, g: Array) -> State:
        if (block := self.recursion.block) not in (1, x.shape[-1]):
            raise ValueError(f"mismatched shapes: the method is for d = {block}, not {x.shape[-1]}")
        given = np.concatenate((x, g), axis=-2).reshape(*x.shape[:-2], 2 * self.recursion.size, -1)
        return self._state(self._A @ (self._first @ given), x.shape)

    def step(self, state: State, g: Array) -> State:
        action, _, ahead = state
        g = g.reshape(*ahead.shape[:-2], -1, ahead.shape[-1])
        if self._fused is not None:
            return self._state(self._fused @ np.concatenate((ahead, g), axis=-2), action.shape)
        z = self.recursion.space.B @ g
        z[: len(ahead)] += ahead
        return self._state(self._A @ z, action.shape)

    def _state(self, ahead: Array, shape: tuple[int, ...]) -> State:
        action = ahead[..., : self.recursion.size, :].reshape(shape)
        return action, action, ahead

    def batch(self, methods: Sequence[Self]) -> Self | None:
        return super().batch(methods) if len({method.recursion.block for method in methods}) == 1 else None

    def __repr__(self) -> str:
        steps = "" if self.eta is None else ", eta=" + " ".join(f"{e:.6g}" for e in np.atleast_1d(self.eta))
        return f"{type(self).__name__}({self.name}{steps}, n={self.network.n})"
