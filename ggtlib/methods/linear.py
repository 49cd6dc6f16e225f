"""Any linear method, run from its description."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy.sparse.linalg import aslinearoperator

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
    _stacked: ClassVar[tuple[str, ...]] = ("_first", "_usual")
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

    def _adopt(self, recursion: Recursion, **labels: object) -> None:
        if not recursion.vetted and (fault := recursion.space.fault(SLIP)):
            raise ValueError(self._faults.get(fault, fault))
        vars(self).update(labels, network=recursion.network, recursion=recursion)

    def _looking_ahead(self, table: Table, sources: Sequence[str]) -> Matrix:
        """A z for the z that a table makes of the sources: the next states but for the gradient, x first."""
        recursion = self.recursion
        A, z = recursion.matrix(recursion.advance, recursion.states, self._carried), recursion.matrix(table, sources)
        return aslinearoperator(A) @ aslinearoperator(z) if self.network.is_sparse else A @ z  # A z could be dense

    @cached_property
    def _carried(self) -> list[str]:
        """The states that hold more than the gradient."""
        return [state for state, row in self.recursion.advance.items() if state == ACTION or row.keys() - {GRADIENT}]

    @cached_property
    def _first(self) -> Matrix:
        return self._looking_ahead({ACTION: {ACTION: 1.0}, **self.recursion.start}, [ACTION, GRADIENT])

    @cached_property
    def _usual(self) -> Matrix:
        table = {state: {state: 1.0, GRADIENT: row.get(GRADIENT, 0.0)} for state, row in self.recursion.advance.items()}
        return self._looking_ahead(table, [*self._carried, GRADIENT])

    def init(self, x: Array, g: Array) -> State:
        if (block := self.recursion.block) not in (1, x.shape[-1]):
            raise ValueError(f"mismatched shapes: the method is for d = {block}, not {x.shape[-1]}")
        return self._next(self._first, x if block == 1 else x.reshape(-1, 1), g)

    def step(self, state: State, g: Array) -> State:
        return self._next(self._usual, state[2], g)

    def _next(self, matrix: Matrix, known: Array, g: Array) -> State:
        ahead = matrix @ np.concatenate((known, g.reshape(*known.shape[:-2], -1, known.shape[-1])), axis=-2)
        action = ahead[..., : self.recursion.size, :].reshape(g.shape)
        return action, action, ahead

    def batch(self, methods: Sequence[Self]) -> Self | None:
        return super().batch(methods) if all(method.recursion.block == 1 for method in methods) else None

    def __repr__(self) -> str:
        steps = "" if self.eta is None else ", eta=" + " ".join(f"{e:.5g}" for e in np.atleast_1d(self.eta))
        return f"{type(self).__name__}({self.name}{steps}, n={self.network.n})"
