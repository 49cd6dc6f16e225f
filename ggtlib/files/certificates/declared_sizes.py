"""A sparse matrix can claim any shape in a few bytes, so shapes are checked before anything is built.

A true certificate has a witness that grows with its method, and a witness is written out entry by entry. So the
method may take memory in proportion to the witness, and a small file cannot ask for much.
"""

from collections.abc import Iterator

from ..._checks import whole_number
from ...analysis.limits import SPLIT_NODES
from ...network import Network
from .matrix_entry import Json
from .method_entry import GGT_STATES, has_tables, predicts

FREE_ENTRIES = SPLIT_NODES**2  # what any file may ask for: as many as the largest dense W has
MOST_DENSE_ROWS = 4 * SPLIT_NODES  # a dense network stores its method in full: a filtered variant on the most nodes
MOST_TABLES = 6  # advance, start, rest and the invariant have fewer weights than so many tables of states by states


def require_modest_network(W: Json | float) -> None:
    for shape in _shapes(W):
        if max(shape) > SPLIT_NODES:
            raise ValueError(f"a matrix has shape {shape}, past the limit of {SPLIT_NODES}")


def require_modest_method(entry: Json, network: Network, witness_entries: int) -> None:
    """Refuse a method whose matrices, once built, would be out of all proportion to the witness."""
    if predicts(entry):  # which multiplies the plain method's states by a bounded order
        require_modest_method(entry["plain"], network, witness_entries)
        return
    if "H" not in entry and not has_tables(entry):  # a variant is as large as its network
        return
    shapes = list(_shapes(entry))
    states = len(entry["advance"]) if has_tables(entry) else len(GGT_STATES)
    if len(shapes) > MOST_TABLES * states**2:
        raise ValueError(f"{len(shapes)} matrices are too many for a method with {states} states")

    size = max([network.n, *map(max, shapes)])  # the rows of one state
    N = states * size
    if N > MOST_DENSE_ROWS and not network.is_sparse:
        raise ValueError(f"its method has {N} rows in all, past the limit of {MOST_DENSE_ROWS} on a dense network")

    room = max(FREE_ENTRIES, witness_entries)
    backed = network.n * witness_entries >= N**2  # the smallest witness has n blocks with N / n rows
    invariant_rows = max((shape[0] for shape in _shapes(entry.get("invariant"))), default=1)
    if not (backed or N**2 <= FREE_ENTRIES) or invariant_rows * N > room:
        raise ValueError(
            f"its method has {states} states of {size} rows, past the limit for a witness of {witness_entries} entries"
        )


def _shapes(entry: object) -> Iterator[tuple[int, ...]]:
    """The shape of every matrix in an entry, however deep."""
    if isinstance(entry, dict) and isinstance(entry.get("shape"), list):
        yield tuple(whole_number("a matrix size", size) for size in entry["shape"])
    if isinstance(entry, dict | list):
        parts = entry.values() if isinstance(entry, dict) else entry
        for part in parts:
            if isinstance(part, dict | list):
                yield from _shapes(part)
