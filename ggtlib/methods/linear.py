"""Any linear method, run from its description."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from .._arrays import Array, Matrix
from ..network import Network
from ..statespace import BrokenPremise
from .base import Method, Steps
from .recursion import INPUTS, Recursion, Table, Weight, with_action

SLIP = 1e-9  # building catches slips early; the witness check is far stricter, and free of units


class LinearState(NamedTuple):
    action: Array
    query: Array
    ahead: Array  # A z: the next states, still without the next gradient. The action is its first block.


class Linear(Method):
    """A method with any number of states, each a weighted sum of the last ones and of the new gradient.

    With z the states in order, and g[k] the local gradients at the action x[k], a step is

        z[k] = A z[k-1] + B g[k]

    A weight is a number, or a matrix that uses only the network's edges. All matrices are n x n, which serves
    any d, or nd x nd in node order. What a table leaves out is zero.

    Parameters
    ----------
    network : Network
        The graph.
    advance : mapping of state to (mapping of source to weight)
        Each new state from the last states. The first is "x", the action. The others may also use the
        "gradient", which is taken at the new x.
    invariant : mapping of state to (float or array of shape (n,), (rows, n) or (rows, nd))
        Weights under which the states sum to zero over the nodes.
    start : mapping of state to (mapping of source to weight)
        Each state but x, from the first "x" and the "gradient" there.
    rest : mapping of state to (mapping of source to weight)
        Each state but x while all nodes sit on the optimum, from that "x" and the local "gradient" there.
    name : str, default "custom"
        A label.
    eta : float or tuple of float, optional
        A label too: the step that the tables were built with.
    hops : int, default 1
        How many edges a weight may span. W @ W needs 2.

    Raises
    ------
    ValueError
        If a name or a shape is wrong, a weight joins nodes that are not linked, the invariant is not kept or
        not met at the start, or the optimum is no point of rest.

    Examples
    --------
    >>> net = ggt.Network.random(4, 0.8, seed=0)
    >>> advance = {"x": {"x": net.W, "s": 0.1}, "s": {"s": net.W, "g": 1, "gradient": -1}, "g": {"gradient": 1}}
    >>> start = {"s": {"gradient": -1}, "g": {"gradient": 1}}
    >>> rest = {"g": {"gradient": 1}}
    >>> ggt.methods.Linear(net, advance, invariant={"s": 1, "g": 1}, start=start, rest=rest, name="DIGing")
    Linear(DIGing, n=4)
    """

    recursion: Recursion
    _stacked: ClassVar[tuple[str, ...]] = ("_look_ahead", "_first_states", "_whole_step")

    def __init__(
        self,
        network: Network,
        advance: Table,
        *,
        invariant: Mapping[str, Weight],
        start: Table,
        rest: Table,
        name: str = "custom",
        eta: Steps | None = None,
        hops: int = 1,
        _vetted: bool = False,  # tuning builds hundreds of sound methods, which only the witness check need confirm
    ) -> None:
        self.network = network
        self.name = name
        self.eta = eta
        self.recursion = Recursion(network, advance, invariant, start, rest, hops, _vetted)
        broken = None if _vetted else self.recursion.space.broken_premise(SLIP)
        if broken is not None:
            raise ValueError(self._describe(broken))

    def init(self, x: Array, g: Array) -> LinearState:
        self.recursion.require_dimension(x.shape[-1])
        runs = x.shape[:-2]  # empty, but for a batch
        inputs = np.concatenate((x, g), axis=-2).reshape(*runs, 2 * self.recursion.size, -1)
        z = self._first_states @ inputs
        return self._state(self._look_ahead @ z, x.shape)

    def step(self, state: LinearState, g: Array) -> LinearState:
        """z = ahead + B g, and then the next ahead = A z. On a dense network the two are one product."""
        ahead = state.ahead
        g = g.reshape(*ahead.shape[:-2], -1, ahead.shape[-1])  # one column, if the weights are nd x nd
        if self._whole_step is not None:
            return self._state(self._whole_step @ np.concatenate((ahead, g), axis=-2), state.action.shape)
        z = self.recursion.space.B @ g
        z[: len(ahead)] += ahead
        return self._state(self._look_ahead @ z, state.action.shape)

    def batch(self, methods: Sequence[Self]) -> Self | None:
        blocks = {method.recursion.block for method in methods}
        return super().batch(methods) if len(blocks) == 1 else None

    def __repr__(self) -> str:
        steps = "" if self.eta is None else ", eta=" + " ".join(f"{step:.6g}" for step in np.atleast_1d(self.eta))
        return f"{type(self).__name__}({self.name}{steps}, n={self.network.n})"

    def _describe(self, broken: BrokenPremise) -> str:
        """A subclass may word a broken premise in its own symbols."""
        return broken.text

    def _state(self, ahead: Array, shape: tuple[int, ...]) -> LinearState:
        action = ahead[..., : self.recursion.size, :].reshape(shape)
        return LinearState(action, action, ahead)

    @cached_property
    def _first_states(self) -> Matrix:
        """From x[0] and g[0] to z[0]."""
        return self.recursion.matrix(with_action(self.recursion.start), INPUTS)

    @cached_property
    def _look_ahead(self) -> Matrix:
        """A, without its last rows of zeros: those of states that only hold the gradient."""
        A = self.recursion.space.A
        used_rows = A.nonzero()[0].max(initial=0) + 1
        return A[: max(self.recursion.size, used_rows)]

    @cached_property
    def _whole_step(self) -> Array | None:
        """From A z[k-1] and g[k] to A z[k], in one product. None on a sparse network, where it would fill in."""
        if self.network.is_sparse:
            return None
        A = self._look_ahead
        return np.hstack([A[:, : len(A)], A @ self.recursion.space.B])
