"""What a square matrix means: a mixing matrix that may be rounded, an adjacency matrix or a Laplacian."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..._arrays import Array, Matrix
from ..._checks import finite
from ..._wording import argument
from ...network import TOLERANCE, NodeError, fill_diagonal, off_diagonal
from .components import Mixing, with_unit_rows
from .network_from_links import Links, both_ways_on, mixing_from_links
from .reading import Reading

ROUNDING = 5.1e-5  # the error of an entry with four decimals
NEAR_ONE = 0.1  # rows that sum to 1 within this were meant as a W, and a faulty W must not pass for a graph
LAPLACIAN_ROUNDING = 1e-3  # a row of a rounded Laplacian sums to 0 within this share of its diagonal entry
BALANCING_SWEEPS = 10_000  # at most; a matrix that is still not doubly stochastic then is refused
BALANCED = 1e-14  # sums this close to 1 are exact but for rounding


@dataclass(frozen=True)
class SquareMatrix:
    """A matrix as a source holds it. `mixing_from_matrix` checks its shape and its numbers."""

    entries: Matrix  # (n, n)
    labels: Sequence[Hashable] | None = None  # (n,), or None for 0 to n - 1
    lines: Sequence[int] = ()  # (n,): the row of the file that holds each node's row, if that is known
    is_pattern: bool = False  # from a collection of sparse matrices, where any entries at all stand for links
    aliases: Mapping[Hashable, Hashable] = field(default_factory=dict)  # from other names of nodes to their labels


def mixing_from_matrix(square: SquareMatrix, reading: Reading) -> Mixing:
    """A mixing matrix is kept, and a matrix that describes a graph gets weights by the nodes' degrees."""
    matrix = _checked_sparse(square.entries)
    labels = range(matrix.shape[0]) if square.labels is None else square.labels
    if _is_zeros_and_ones(matrix):
        return _from_adjacency(matrix, labels, reading)

    said_adjacency = reading.format == "adjacency"
    if not said_adjacency and _is_meant_as_mixing(matrix):
        return _from_mixing(matrix, labels, reading)
    if _is_laplacian(matrix):
        kind = "a graph Laplacian"
        if reading.keeps_arrows and not said_adjacency and _has_one_way_links(matrix):
            raise ValueError(f"is a Laplacian, which does not say which way its links point; {_as_adjacency()}")
    elif _is_weighted_adjacency(matrix):
        kind = "a weighted adjacency matrix"
    elif said_adjacency or square.is_pattern:
        kind = "a graph with a link for each entry off the diagonal, of either sign"
    else:
        return _from_mixing(matrix, labels, reading)  # which says why it is no W
    if reading.keeps_arrows and _has_one_way_links(matrix):
        kind += ", whose links point from row to column"
    reading.note(f"read as {kind}; its weights play no part, so give a mixing matrix to choose W")
    return _from_adjacency(matrix, labels, reading)


def has_meaning(entries: Array) -> bool:
    """Whether a square array is of a kind that is read without being told so, be it with faults."""
    matrix = sparse.csr_array(entries)
    kinds = (_is_zeros_and_ones, _is_meant_as_mixing, _is_laplacian, _is_weighted_adjacency)
    return any(is_of_kind(matrix) for is_of_kind in kinds)


def _checked_sparse(entries: Matrix) -> Matrix:
    """A square matrix of finite numbers, as sparse floats."""
    if sparse.issparse(entries):
        finite("the matrix", np.append(sparse.coo_array(entries).data, 0))  # with a 0, since it may store no entry
    else:
        entries = finite("the matrix", entries)
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise ValueError(f"the matrix must be square, but has shape {entries.shape}")
    return sparse.csr_array(entries, dtype=float)


def _is_zeros_and_ones(matrix: Matrix) -> bool:
    return bool(np.isin(matrix.data, (0, 1)).all())


def _is_meant_as_mixing(matrix: Matrix) -> bool:
    """Whether most rows, or most columns, sum to about 1."""
    columns_near = abs(matrix.sum(axis=0) - 1) <= NEAR_ONE
    rows_near = abs(matrix.sum(axis=1) - 1) <= NEAR_ONE
    return bool(columns_near.mean() > 0.5 or rows_near.mean() > 0.5)


def _is_laplacian(matrix: Matrix) -> bool:
    sums_to_zero = abs(matrix.sum(axis=1)) <= LAPLACIAN_ROUNDING * matrix.diagonal()
    return bool(off_diagonal(matrix).max() <= 0 and sums_to_zero.all())


def _is_weighted_adjacency(matrix: Matrix) -> bool:
    return bool(off_diagonal(matrix).min() >= 0 and not matrix.diagonal().any())


def _has_one_way_links(matrix: Matrix) -> bool:
    linked = matrix != 0
    return bool((linked != linked.T).nnz)


def _as_adjacency() -> str:
    return f"{argument('format', 'adjacency')} takes every entry that is not 0 for a link from its row to its column"


def _from_adjacency(matrix: Matrix, labels: Sequence[Hashable], reading: Reading) -> Mixing:
    """Each entry off the diagonal that is not 0 is a link from its row to its column."""
    adjacency = sparse.coo_array(off_diagonal(matrix) != 0).astype(float)
    if not reading.undirected and not reading.keeps_arrows:
        _check_symmetric(adjacency, labels)
    ends = np.column_stack([adjacency.row, adjacency.col])
    return mixing_from_links(Links(labels, ends, directed=True), reading)


def _check_symmetric(adjacency: Matrix, labels: Sequence[Hashable]) -> None:
    one_way = adjacency - adjacency.T
    if one_way.count_nonzero():
        source, target = divmod(int(one_way.argmax()), len(labels))
        example = f"{labels[source]!r} links to {labels[target]!r}, but not back"
        raise NodeError(f"the matrix is not symmetric: {example}; {both_ways_on(adjacency)}", source)


def _from_mixing(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Mixing:
    """A W that is stochastic up to rounding, and symmetric unless links may be one-way. Any other gets advice."""
    keeps_arrows = reading.keeps_arrows and _has_one_way_links(W)
    is_symmetric = abs(W - W.T).max() <= 2 * ROUNDING and not keeps_arrows
    if not _is_stochastic(W) or not (is_symmetric or reading.directed or reading.in_schedule):
        return Mixing(W, labels, is_given=True, advice=_advice(W, reading))
    if keeps_arrows and not W.diagonal().any():  # as in a weighted adjacency matrix, whose links point the other way
        reading.note(f"read as a W, whose row i is what node i takes from others; if it is none, {_as_adjacency()}")

    if is_symmetric:
        fault = abs(W - W.T).max()
        repair = _made_symmetric
    elif reading.in_schedule and _is_stochastic(W.T):
        fault = _error_of_sums(W.T)
        repair = _balanced
    else:
        fault = 0
        repair = _made_stochastic
    if max(fault, _error_of_sums(W), -W.min()) <= TOLERANCE:
        return Mixing(W, labels, is_given=True)
    repaired = repair(W)
    reading.note(f"W looks rounded, so it was repaired; no weight moved by more than {abs(repaired - W).max():.1e}")
    return Mixing(repaired, labels, is_given=True)


def _is_stochastic(W: Matrix) -> bool:
    """Whether the rows are weights that sum to 1, up to rounding."""
    allowances = ROUNDING * (1 + (W != 0).sum(axis=1))  # each entry of a row adds its error
    return bool((abs(W.sum(axis=1) - 1) <= allowances).all() and -W.min() <= ROUNDING)


def _error_of_sums(W: Matrix) -> float:
    return float(abs(W.sum(axis=1) - 1).max())


def _advice(W: Matrix, reading: Reading) -> str:
    """How to go on from a W that is refused."""
    if _is_stochastic(W):  # so it is only not symmetric
        one_way = f"{argument('directed', True)} keeps it, with row i for what node i takes from others"
        two_way = f"{argument('format', 'adjacency')} with {argument('undirected', True)}"
        return f"{one_way}; {two_way} makes every entry that is not 0 a two-way link"
    if _is_stochastic(W.T) and not reading.in_schedule:
        transposed = (
            f"if column i is what node i takes from others, give its transpose with {argument('directed', True)}"
        )
        return f"{transposed}; if it is no W, {_as_adjacency()}"
    return f"if it is no W, {_as_adjacency()}"


def _made_symmetric(W: Matrix) -> Matrix:
    """A symmetric, doubly stochastic matrix close to a rounded W."""
    links = off_diagonal((W + W.T).maximum(0) / 2)
    scale = max(1, links.sum(axis=1).max())  # so that no diagonal entry turns negative
    return fill_diagonal(links / scale)


def _made_stochastic(W: Matrix) -> Matrix:
    return with_unit_rows(W.maximum(0))


def _balanced(W: Matrix) -> Matrix:
    """A doubly stochastic matrix with the links of a rounded W. This is Sinkhorn's scaling of rows and columns."""
    weights = W.maximum(0)
    transposed = weights.T
    row_scales = np.ones(W.shape[0])
    for _ in range(BALANCING_SWEEPS):
        column_scales = 1 / (transposed @ row_scales)
        sums = row_scales * (weights @ column_scales)
        row_scales /= sums
        if abs(sums - 1).max() <= BALANCED:
            break
    return sparse.csr_array(sparse.diags_array(row_scales) @ weights @ sparse.diags_array(column_scales))
