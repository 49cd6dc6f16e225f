"""Any linear method, run from its description."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

import numpy as np

from .._arrays import Array, Matrix
from ..network import Network
from ..statespace import StateSpace
from .base import Method, State, Steps
from .recursion import Recursion, Table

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
    _A: Matrix
    _B: Matrix
    _Sx: Matrix
    _Sg: Matrix
    _stacked: ClassVar[tuple[str, ...]] = ("_A", "_B", "_Sx", "_Sg")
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
        recursion = Recursion(network, advance, invariant, start, rest, hops)
        if fault := (space := recursion.space).fault(SLIP):
            raise ValueError(self._faults.get(fault, fault))
        # States at the end that only hold the gradient need no product.
        A = space.A[: max(recursion.size, space.A.nonzero()[0].max(initial=0) + 1)]
        vars(self).update(network=network, name=name, eta=eta, recursion=recursion)
        vars(self).update(_A=A, _B=space.B, _Sx=space.Sx, _Sg=space.Sg)

    def init(self, x: Array, g: Array) -> State:
        if (block := self.recursion.block) not in (1, x.shape[-1]):
            raise ValueError(f"mismatched shapes: the method is for d = {block}, not {x.shape[-1]}")
        shape = (*x.shape[:-2], self.recursion.size, -1)
        return self._next(self._Sx @ x.reshape(shape) + self._Sg @ g.reshape(shape), x.shape)

    def step(self, state: State, g: Array) -> State:
        action, _, ahead = state
        z = self._B @ (g if ahead.shape[-1] == g.shape[-1] else g.reshape(-1, 1))
        z[..., : ahead.shape[-2], :] += ahead
        return self._next(z, action.shape)

    def _next(self, z: Array, shape: tuple[int, ...]) -> State:
        # One product gives the next action, and the next states but for the gradient there.
        ahead = self._A @ z
        action = ahead[..., : self.recursion.size, :].reshape(shape)
        return action, action, ahead

    def batch(self, methods: Sequence[Self]) -> Self | None:
        return super().batch(methods) if all(method.recursion.block == 1 for method in methods) else None

    def state_space(self) -> StateSpace:
        """The paper's compact form in dense matrices. z[k] stacks the states of step k - 1."""
        return self.recursion.space.widened(1)

    def __repr__(self) -> str:
        steps = "" if self.eta is None else ", eta=" + " ".join(f"{e:.5g}" for e in np.atleast_1d(self.eta))
        return f"{type(self).__name__}({self.name}{steps}, n={self.network.n})"
