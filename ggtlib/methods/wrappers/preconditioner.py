"""The preconditioner: a method is fed K g, which evens out the curvature of the coordinates."""

from typing import Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..._arrays import Array, Matrix, frozen, symmetric
from ..._checks import finite
from ..base import Method, State
from ..changing import Changing
from ..linear import Linear
from ..predicted_linear import Predicted
from ..recursion import GRADIENT, Table, Weight
from .base import Wrapper, with_tables, wrapped_name

ASYMMETRY = 1e-6  # what inverting an ill-conditioned symmetric matrix may leave, on a unit diagonal


@overload
def preconditioned(method: Linear, K: ArrayLike) -> Linear: ...
@overload
def preconditioned(method: Method, K: ArrayLike) -> Method: ...
def preconditioned(method: Method, K: ArrayLike) -> Method:
    """The method, fed K g in place of g, for one K that all nodes know.

    Parameters
    ----------
    method : Method
        Any method.
    K : array of shape (d, d)
        Symmetric and positive definite. A good K is the inverse of the mean of (M_i + L_i)/2.

    Returns
    -------
    Method
        It sends what `method` sends. A linear method stays linear, with d x d blocks.

    Raises
    ------
    ValueError
        If `method` is no method, or K is not as described or is for another d than the method.

    Examples
    --------
    >>> ggt.methods.preconditioned(ggt.variant("d-nids", ggt.read_network("ring:5"), 0.5), np.diag([1.0, 0.01]))
    Linear(preconditioned d-nids, eta=0.5, n=5)
    """
    name = wrapped_name("preconditioned", method)
    K = _checked(K)
    if isinstance(method, Changing):
        return method.around(preconditioned(method.template, K))
    if isinstance(method, Predicted):
        return method.around(preconditioned(method.plain, K), name)
    inner = method.recursion
    if inner is None:
        return Preconditioned(method, name, K)
    if inner.block not in (1, len(K)):
        raise ValueError(f"mismatched shapes: K is for d = {len(K)}, and the method for d = {inner.block}")

    network = method.network
    eye = np.eye(len(K) // inner.block)  # widens an n x n weight to nd x nd, and leaves one that already is
    K_at_every_node = _kron(network.operator(sparse.eye_array(network.n)), K)

    def new_weight(source: str, weight: Weight) -> Weight:
        if isinstance(weight, float):
            return weight * K_at_every_node if source == GRADIENT else weight
        widened = _kron(weight, eye)
        return widened @ K_at_every_node if source == GRADIENT else widened

    def new_table(table: Table) -> Table:
        return {state: {source: new_weight(source, row[source]) for source in row} for state, row in table.items()}

    return with_tables(
        method,
        name,
        advance=new_table(inner.advance),
        invariant={state: np.kron(rows, eye) for state, rows in inner.invariant.items()},
        start=new_table(inner.start),
        rest=new_table(inner.rest),
    )


class Preconditioned(Wrapper):
    _stacked: ClassVar[tuple[str, ...]] = ("K",)

    def __init__(self, inner: Method, name: str, K: Array) -> None:
        super().__init__(inner, name)
        self.K = K

    def init(self, x: Array, g: Array) -> State:
        d = self.K.shape[-1]
        if d != x.shape[-1]:
            raise ValueError(f"mismatched shapes: the preconditioner is for d = {d}, not {x.shape[-1]}")
        return self.inner.init(x, g @ self.K)

    def step(self, state: Any, g: Array) -> State:
        return self.inner.step(state, g @ self.K)


def _checked(given: ArrayLike) -> Array:
    K = np.atleast_2d(finite("K", given))
    if K.ndim != 2 or K.shape[0] != K.shape[1]:
        raise ValueError(f"mismatched shapes: K must be d x d, got shape {K.shape}")
    if not _is_positive_definite(K):
        raise ValueError("K must be symmetric and positive definite")
    return frozen(symmetric(K))


def _is_positive_definite(K: Array) -> bool:
    """Judged on a unit diagonal, so that no coordinate's unit hides a fault."""
    diagonal = K.diagonal()
    if diagonal.min() <= 0:
        return False
    scaled = K / np.sqrt(np.outer(diagonal, diagonal))
    return bool(abs(scaled - scaled.T).max() <= ASYMMETRY and np.linalg.eigvalsh(scaled)[0] > 0)


def _kron(matrix: Matrix, block: Array) -> Matrix:
    return sparse.kron(matrix, block, format="csr") if sparse.issparse(matrix) else np.kron(matrix, block)
