"""How large a network file may be. A size that a file declares is refused before anything of that size is made."""

from scipy import sparse

from ..._arrays import Matrix
from ...topologies import MAX_EDGES
from .reading import Unreadable

MAX_NODES = 1_000_000  # a few bytes can declare any number of nodes, and each takes memory
MAX_ENTRIES = 2 * MAX_EDGES  # a file may list every edge both ways
MAX_DENSE_NODES = 5000  # a dense matrix of this size takes 200 MB
COUNT = "[0-9]{1,30}"  # the pattern of a declared size; int() refuses thousands of digits


def check_size(nodes: int = 0, entries: int = 0) -> None:
    if nodes > MAX_NODES:
        raise Unreadable(f"declares {nodes:,} nodes, past the limit of {MAX_NODES:,}")
    if entries > MAX_ENTRIES:
        raise Unreadable(f"has {entries:,} entries, past the limit of {MAX_EDGES:,} edges")


def check_dense_size(nodes: int) -> None:
    if nodes > MAX_DENSE_NODES:
        raise Unreadable(f"a dense matrix may have {MAX_DENSE_NODES} nodes, and this one has {nodes}; use an edge list")


def check_stored_matrix(matrix: Matrix) -> None:
    """Refuse a matrix from numpy or scipy that is too large, or whose indices point outside it."""
    nodes = max(matrix.shape, default=0)
    if not sparse.issparse(matrix):
        check_dense_size(nodes)
        return
    if nodes > MAX_DENSE_NODES:  # a smaller one may be full
        check_size(nodes, matrix.nnz)
    if hasattr(matrix, "check_format"):
        try:
            matrix.check_format(full_check=True)  # scipy's routines trust the indices
        except ValueError as error:
            raise Unreadable(str(error)) from None
