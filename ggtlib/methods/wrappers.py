"""Ideas that wrap any method, by changing the gradient that it is fed. Neither sends anything."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arrays import Array, Matrix, frozen, symmetric
from .._checks import finite, number
from .base import Method, State
from .linear import Linear
from .recursion import GRADIENT, Recursion, Table


@dataclass(frozen=True, eq=False, repr=False)
class Fed(Method):
    """A method that is not linear, fed K (share g + (1 - share) m), where m+ = memory m + (1 - memory) g."""

    inner: Method
    name: str
    K: Array | None = None
    memory: float = 0.0
    share: float = 1.0
    _stacked: ClassVar[tuple[str, ...]] = ("memory", "share")

    def __post_init__(self) -> None:
        vars(self).update(network=self.inner.network, eta=self.inner.eta, healed=self.inner.healed)

    def _feed(self, g: Array, m: Array) -> tuple[Array, Array]:
        if self.K is not None:
            return g @ self.K, m
        return m + self.share * (g - m), g + self.memory * (m - g)

    def init(self, x: Array, g: Array) -> State:
        if self.K is not None and len(self.K) != x.shape[-1]:
            raise ValueError(f"mismatched shapes: the preconditioner is for d = {len(self.K)}, not {x.shape[-1]}")
        fed, m = self._feed(g, np.zeros_like(g))
        return *self.inner.init(x, fed), m

    def step(self, state: State, g: Array) -> State:
        fed, m = self._feed(g, state[-1])
        return *self.inner.step(state[:-1], fed), m

    def batch(self, methods: Sequence[Self]) -> Self | None:
        alike = all(type(m.inner) is type(self.inner) and np.array_equal(m.K, self.K) for m in methods)  # type: ignore[arg-type]
        if alike and (inner := self.inner.batch([m.inner for m in methods])) and (batch := super().batch(methods)):
            vars(batch).update(inner=inner)
            return batch
        return None

    def __repr__(self) -> str:
        return f"{self.name.split()[0]}({self.inner!r})"


def renamed(word: str, method: Method) -> str:
    if not isinstance(method, Method):
        raise ValueError(f"{word} needs a method, such as variant(...) or tune(...).method")
    return f"{word} {method.name}"


def _mapped(table: Table, weight: Callable[[str, Matrix], Matrix]) -> dict[str, dict[str, Matrix]]:
    return {state: {source: weight(source, M) for source, M in row.items()} for state, row in table.items()}


@overload
def filtered(method: Linear, memory: float, share: float) -> Linear: ...
@overload
def filtered(method: Method, memory: float, share: float) -> Method: ...
def filtered(method: Method, memory: float, share: float) -> Method:
    """The method, fed share g + (1 - share) m in place of g, where m+ = memory m + (1 - memory) g from m = 0.

    A share of 1 is no filter. One below 1 smooths the gradient, and one above 1 looks ahead. A linear method gets
    m as one more state, and stays linear.
    """
    name, memory, share = renamed("filtered", method), number("memory", memory), number("share", share)
    if not -1 < memory < 1:
        raise ValueError(f"memory must lie between -1 and 1, got {memory:g}")
    if (old := method.recursion) is None:
        return Fed(method, name, memory=memory, share=share)
    m = "m"
    while m in old.states:
        m += "'"
    advance, start = (_mapped(t, lambda key, M: share * M if key == GRADIENT else M) for t in (old.advance, old.start))
    for state, row in old.advance.items():
        if GRADIENT in row:
            advance[state][m] = (1 - share) * row[GRADIENT]
    advance[m], start[m] = {m: memory, GRADIENT: 1 - memory}, {GRADIENT: 1 - memory}
    rest = {**old.rest, m: {GRADIENT: 1.0}}
    return Linear.of(
        Recursion(old.network, advance, old.invariant, start, rest, old.hops, True), name, method.eta, method.healed
    )


@overload
def preconditioned(method: Linear, K: ArrayLike) -> Linear: ...
@overload
def preconditioned(method: Method, K: ArrayLike) -> Method: ...
def preconditioned(method: Method, K: ArrayLike) -> Method:
    """The method, fed K g in place of g, for one symmetric positive definite K that all nodes know.

    A good K is the inverse of the mean of (M_i + L_i)/2. A linear method stays linear, with d x d blocks.
    """
    name, K = renamed("preconditioned", method), np.atleast_2d(finite("K", K))
    if K.ndim != 2 or len(K) != K.shape[1]:
        raise ValueError(f"mismatched shapes: K must be d x d, got shape {K.shape}")
    unit = K / np.sqrt(np.outer(K.diagonal(), K.diagonal())) if K.diagonal().min() > 0 else -np.eye(len(K))
    if abs(unit - unit.T).max() > 1e-6 or np.linalg.eigvalsh(unit)[0] <= 0:
        raise ValueError("K must be symmetric and positive definite")
    K = frozen(symmetric(K))
    if (old := method.recursion) is None:
        return Fed(method, name, K)
    if old.block not in (1, len(K)):
        raise ValueError(f"mismatched shapes: K is for d = {len(K)}, and the method for d = {old.block}")
    network, eye = old.network, np.eye(len(K) // old.block)
    kron = (lambda a, b: sparse.kron(a, b, format="csr")) if network.is_sparse else np.kron
    each = kron(network.operator(sparse.eye_array(network.n)), K)

    def weight(source: str, M: Matrix) -> Matrix:
        if isinstance(M, float):
            return M * each if source == GRADIENT else M
        return kron(M, eye) @ each if source == GRADIENT else kron(M, eye)

    advance, start, rest = (_mapped(table, weight) for table in (old.advance, old.start, old.rest))
    invariant = {state: np.kron(row, eye) for state, row in old.invariant.items()}
    return Linear.of(
        Recursion(network, advance, invariant, start, rest, old.hops, True), name, method.eta, method.healed
    )
