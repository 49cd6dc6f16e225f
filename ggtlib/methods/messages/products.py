"""The matrices on a group's memory: how they are put together from entries, and applied."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._arrays import Array, Matrix, dense

DENSE_ENTRIES = 20_000  # below this, a dense product costs less than scipy's call for a sparse one


class Product:
    """Sets some rows of the memory to a matrix times the whole memory."""

    def __init__(self, values: Array, rows: slice, matrix: Matrix) -> None:
        self.values = values
        self.rows = rows
        self.is_dense = matrix.shape[0] * matrix.shape[1] < DENSE_ENTRIES
        self.matrix = dense(matrix) if self.is_dense else sparse.csr_array(matrix)

    def apply(self) -> None:
        self.values[self.rows] = self.matrix.dot(self.values)

    def then(self, later: "Product") -> "Product":
        """One product that does the work of these two. It saves a call, which is most of the cost of dense ones."""
        rows = slice(min(self.rows.start, later.rows.start), max(self.rows.stop, later.rows.stop))
        both = np.eye(len(self.values))
        both[self.rows] = self.matrix
        both[later.rows] = later.matrix @ both
        return Product(self.values, rows, both[rows])


class Entries(NamedTuple):
    """A part of a sparse matrix."""

    rows: Array
    columns: Array
    values: Array


def blocks_entries(rows: Array, columns: Array, blocks: Array) -> Entries:
    """Blocks of shape (count, p, q), at rows of shape (count, p) and columns of shape (count, q)."""
    which, p, q = blocks.nonzero()
    return Entries(rows[which, p], columns[which, q], blocks[which, p, q])


def copy_entries(rows: Array, columns: Array, factor: float = 1.0) -> Entries:
    """Each row is this factor times its column."""
    return Entries(rows.ravel(), columns.ravel(), np.full(rows.size, factor))


def assembled(parts: Sequence[Entries], shape: tuple[int, int]) -> Matrix:
    if not parts:
        return sparse.csr_array(shape)
    rows, columns, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


class LossyMatrix:
    """perfect + per_gap @ diag(lost) @ gaps. Its places are fixed, and each lost arc adds a few terms to them."""

    def __init__(self, perfect: Matrix, per_gap: Matrix, gaps: Matrix, arcs: int) -> None:
        # Multiply out: an entry of `per_gap` meets each entry in its row of `gaps`.
        left = per_gap.tocoo()
        right = gaps[left.col].tocoo()
        arc_of_term = left.col[right.row] // (gaps.shape[0] // arcs)
        term_values = left.data[right.row] * right.data

        # Number the places that hold a constant or a term, row by row, as a CSR matrix keeps them.
        constants = perfect.tocoo()
        rows = np.concatenate([constants.row, left.row[right.row]])
        columns = np.concatenate([constants.col, right.col])
        places, place_of = np.unique(np.ravel_multi_index((rows, columns), perfect.shape), return_inverse=True)
        place_of_constant, place_of_term = np.split(place_of, [constants.nnz])

        self._constants = np.bincount(place_of_constant, constants.data, minlength=len(places))
        self._matrix = sparse.csr_array((np.ones(len(places)), np.unravel_index(places, perfect.shape)), perfect.shape)

        # One row of terms for each arc, padded with zeros.
        terms = sparse.csr_array((term_values, (arc_of_term, place_of_term)), shape=(arcs, len(places)))
        counts = np.diff(terms.indptr)
        is_term = np.arange(counts.max()) < counts[:, None]
        self._places = np.zeros(is_term.shape, dtype=int)
        self._places[is_term] = terms.indices
        self._terms = np.zeros(is_term.shape)
        self._terms[is_term] = terms.data

    def given(self, lost: Array) -> Matrix:
        (arcs,) = lost.nonzero()
        entries = self._matrix.data
        entries[...] = self._constants
        np.add.at(entries, self._places.take(arcs, axis=0).ravel(), self._terms.take(arcs, axis=0).ravel())
        return self._matrix
