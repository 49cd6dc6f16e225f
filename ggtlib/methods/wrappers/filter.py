"""The filter: a method is fed a smoothed, or extrapolated, gradient."""

from typing import ClassVar, NamedTuple, overload

import numpy as np

from ..._arrays import Array
from ..._checks import number
from ..base import Method, State
from ..changing import Changing
from ..linear import Linear
from ..predicted_linear import Predicted
from ..recursion import GRADIENT, unused_name
from .base import Wrapper, with_tables, wrapped_name


@overload
def filtered(method: Linear, memory: float, share: float) -> Linear: ...
@overload
def filtered(method: Method, memory: float, share: float) -> Method: ...
def filtered(method: Method, memory: float, share: float) -> Method:
    """The method, fed a filtered gradient v in place of g. From m = 0:

        v = share g + (1 - share) m        m+ = memory m + (1 - memory) g

    Parameters
    ----------
    method : Method
        Any method.
    memory : float
        How slowly the running mean m forgets, between -1 and 1.
    share : float
        1 is no filter. A share below 1 smooths the gradient, and one above 1 looks ahead.

    Returns
    -------
    Method
        It sends what `method` sends. A linear method gets m as one more state, and stays linear.

    Raises
    ------
    ValueError
        If `method` is no method, or `memory` is out of its range.

    Examples
    --------
    >>> ggt.methods.filtered(ggt.variant("d-nids", ggt.read_network("ring:5"), 0.1), memory=0.4, share=0.5)
    Linear(filtered d-nids, eta=0.1, n=5)
    """
    name = wrapped_name("filtered", method)
    memory = number("memory", memory)
    share = number("share", share)
    if not -1 < memory < 1:
        raise ValueError(f"memory must lie between -1 and 1, got {memory:g}")
    if isinstance(method, Changing):
        return method.around(filtered(method.template, memory, share))
    if isinstance(method, Predicted):
        return method.around(filtered(method.plain, memory, share), name)
    inner = method.recursion
    if inner is None:
        return Filtered(method, name, memory, share)

    m = unused_name("m", inner.states)
    advance = {state: dict(row) for state, row in inner.advance.items()}
    start = {state: dict(row) for state, row in inner.start.items()}
    for row in advance.values():
        if GRADIENT in row:
            row[m] = (1 - share) * row[GRADIENT]
            row[GRADIENT] = share * row[GRADIENT]
    for row in start.values():
        if GRADIENT in row:
            row[GRADIENT] = share * row[GRADIENT]  # m is still zero
    advance[m] = {m: memory, GRADIENT: 1 - memory}
    start[m] = {GRADIENT: 1 - memory}
    # At rest m = g, so v = g, and the other states rest where they did. The invariant is about them alone.
    rest = {**inner.rest, m: {GRADIENT: 1.0}}
    return with_tables(method, name, advance=advance, invariant=inner.invariant, start=start, rest=rest)


class FilteredState(NamedTuple):
    action: Array
    query: Array
    inner: State
    m: Array


class Filtered(Wrapper):
    _stacked: ClassVar[tuple[str, ...]] = ("memory", "share")

    def __init__(self, inner: Method, name: str, memory: float, share: float) -> None:
        super().__init__(inner, name)
        self.memory = memory
        self.share = share

    def init(self, x: Array, g: Array) -> FilteredState:
        m = np.zeros_like(g)
        return self._state(self.inner.init(x, self._fed(m, g)), m, g)

    def step(self, state: FilteredState, g: Array) -> FilteredState:
        return self._state(self.inner.step(state.inner, self._fed(state.m, g)), state.m, g)

    def _fed(self, m: Array, g: Array) -> Array:
        return np.asarray(m + self.share * (g - m))

    def _state(self, inner: State, m: Array, g: Array) -> FilteredState:
        action, query, *_ = inner
        return FilteredState(action, query, inner, m=g + self.memory * (m - g))
