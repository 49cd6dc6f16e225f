"""What a square matrix means: a mixing matrix that may be rounded, an adjacency matrix or a Laplacian."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..._arrays import Array, Matrix
from ..._checks import finite
from ..._wording import argument
from ...network import TOLERANCE, Network, NodeError, fill_diagonal, off_diagonal
from .components import network_of, network_of_stochastic
from .network_from_links import Links, network_from_links, undirected_advice
from .reading import Reading

ROUNDING = 5.1e-5  # the error of an entry with four decimals
NEAR_ONE = 0.1  # rows that sum to 1 within this were meant as a W, and a faulty W must not pass for a graph
LAPLACIAN_ROUNDING = 1e-3  # a row of a rounded Laplacian sums to 0 within this share of its diagonal entry


@dataclass(frozen=True)
class SquareMatrix:
    """A matrix as a source holds it. `network_from_matrix` checks its shape and its numbers."""

    entries: Matrix  # (n, n)
    labels: Sequence[Hashable] | None = None  # (n,), or None for 0 to n - 1
    lines: Sequence[int] = ()  # (n,): the row of the file that holds each node's row, if that is known
    is_pattern: bool = False  # from a collection of sparse matrices, where any entries at all stand for links
    aliases: Mapping[Hashable, Hashable] = field(default_factory=dict)  # from other names of nodes to their labels


def network_from_matrix(square: SquareMatrix, reading: Reading) -> Network:
    """A mixing matrix is kept, and a matrix that describes a graph gets Metropolis weights."""
    matrix = _checked_sparse(square.entries)
    labels = range(matrix.shape[0]) if square.labels is None else square.labels
    if _is_zeros_and_ones(matrix):
        return _from_adjacency(matrix, labels, reading)

    said_adjacency = reading.format == "adjacency"
    if not said_adjacency and _is_meant_as_mixing(matrix):
        return _from_mixing(matrix, labels, reading)
    if _is_laplacian(matrix):
        kind = "a graph Laplacian"
    elif _is_weighted_adjacency(matrix):
        kind = "a weighted adjacency matrix"
    elif said_adjacency or square.is_pattern:
        kind = "a graph with a link for each entry off the diagonal, of either sign"
    else:
        return _from_mixing(matrix, labels, reading)  # which says why it is no W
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


def _from_adjacency(matrix: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    """Each entry off the diagonal that is not 0 is a link from its row to its column."""
    adjacency = sparse.coo_array(off_diagonal(matrix) != 0).astype(float)
    if not reading.undirected:
        _check_symmetric(adjacency, labels)
    ends = np.column_stack([adjacency.row, adjacency.col])
    return network_from_links(Links(labels, ends, directed=True), reading)


def _check_symmetric(adjacency: Matrix, labels: Sequence[Hashable]) -> None:
    one_way = adjacency - adjacency.T
    if one_way.count_nonzero():
        source, target = divmod(int(one_way.argmax()), len(labels))
        example = f"{labels[source]!r} links to {labels[target]!r}, but not back"
        raise NodeError(f"the matrix is not symmetric: {example}; {undirected_advice()}", source)


def _from_mixing(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    """The network of a W that is symmetric and doubly stochastic, at least up to rounding."""
    sum_errors = abs(W.sum(axis=1) - 1)  # (n,)
    asymmetry = abs(W - W.T).max()
    negativity = -W.min()
    sum_allowances = ROUNDING * (1 + (W != 0).sum(axis=1))  # each entry of a row adds its error
    if (sum_errors <= sum_allowances).all() and asymmetry <= 2 * ROUNDING and negativity <= ROUNDING:
        if max(sum_errors.max(), asymmetry, negativity) > TOLERANCE:
            W = _repaired(W, reading)
        return network_of_stochastic(W, labels, reading)
    try:
        return network_of(W, labels, reading)  # a refusal, unless the faults lie outside the component that is kept
    except NodeError as error:
        advice = f"if it is no W, {argument('format', 'adjacency')} takes every entry that is not 0 for a link"
        raise NodeError(f"{error}; {advice}", error.node) from None


def _repaired(W: Matrix, reading: Reading) -> Matrix:
    """A symmetric, doubly stochastic matrix close to a rounded W."""
    links = off_diagonal((W + W.T).maximum(0) / 2)
    scale = max(1, links.sum(axis=1).max())  # so that no diagonal entry turns negative
    repaired = fill_diagonal(links / scale)
    reading.note(f"W looks rounded, so it was repaired; no weight moved by more than {abs(repaired - W).max():.1e}")
    return repaired
