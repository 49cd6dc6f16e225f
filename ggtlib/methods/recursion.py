"""The one description of a linear method: all that the analysis, the files and the separate nodes know of it."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, frozen
from .._checks import finite, number, whole_number
from ..network import Network, require_network
from ..statespace import StateSpace

Weight: TypeAlias = Matrix  # a matrix on the network, or a float that stands for so many times I
Table: TypeAlias = Mapping[str, Mapping[str, Weight]]  # state -> source -> weight; what is left out is zero

ACTION = "x"
GRADIENT = "gradient"
INPUTS = (ACTION, GRADIENT)  # the sources of a start, and of a state at rest
DENSE_LINKS = 64  # up to so many nodes, looking up edges in the dense W is faster


class Recursion:
    """The four tables that `Linear` documents, with their names, shapes and edges checked.

    With `vetted`, the weights are known to be sound. That saves the checks here, but never the witness check.
    """

    def __init__(
        self,
        network: Network,
        advance: Table,
        invariant: Mapping[str, Weight],
        start: Table,
        rest: Table,
        hops: int = 1,
        vetted: bool = False,
    ) -> None:
        require_network(network)
        self.network = network
        self.hops = whole_number("hops", hops)
        self.states = tuple(advance)
        if self.states[:1] != (ACTION,) or GRADIENT in self.states or GRADIENT in advance[ACTION]:
            raise ValueError("the first state must be 'x', the action, which comes before the 'gradient' at it")
        self.size = _rows_per_state(network, advance, start, rest)  # n, which serves any d; or nd
        self.block = self.size // network.n  # the rows of one state at one node: 1 or d
        self._vetted = vetted
        self.advance = self._checked_table("advance", advance, (*self.states, GRADIENT))
        self.start = self._checked_table("start", start, INPUTS)
        self.rest = self._checked_table("rest", rest, INPUTS)
        self.invariant = self._checked_invariant(invariant)

    @cached_property
    def space(self) -> StateSpace:
        """The matrices that are simulated, and analysed: the paper's compact form."""
        start = with_action(self.start)
        rest = with_action(self.rest)
        at_every_node = np.tile(np.eye(self.block), (self.network.n, 1))
        at_previous_node = self.eye[np.arange(self.size) - self.block]
        return StateSpace(
            A=self.matrix(self.advance, self.states),
            B=self.matrix(self.advance, [GRADIENT]),
            F=self.F,
            Sx=self.matrix(start, [ACTION]),
            Sg=self.matrix(start, [GRADIENT]),
            Zx=self.matrix(rest, [ACTION]) @ at_every_node,
            Zg=self.matrix(rest, [GRADIENT]),
            balanced=self.eye - at_previous_node,
            n=self.network.n,
            states=self.states,
        )

    @cached_property
    def F(self) -> Array:
        """The invariant as rows on all states: F z = 0."""
        zero = 0 * next(iter(self.invariant.values()), np.zeros((1, self.size)))
        return np.hstack([self.invariant.get(state, zero) for state in self.states])

    @cached_property
    def eye(self) -> Matrix:
        return sparse.eye_array(self.size, format="csr") if self.network.is_sparse else np.eye(self.size)

    def written_out(self, weight: Weight) -> Matrix:
        """A weight as a matrix, even if it is a number."""
        return weight * self.eye if isinstance(weight, float) else weight

    def matrix(self, table: Table, sources: Sequence[str], states: Sequence[str] = ()) -> Matrix:
        """A table as one matrix, with a block row for each state and a block column for each source."""
        rows = [table.get(state, {}) for state in states or self.states]
        grid = [[self.written_out(row.get(source, 0.0)) for source in sources] for row in rows]
        if not self.network.is_sparse:
            return np.concatenate([np.concatenate(blocks, axis=1) for blocks in grid])
        result = sparse.block_array(grid, format="csr")
        result.eliminate_zeros()
        return result

    def matches(self, other: "Recursion | None", keys: Sequence[str] = ("A", "B", "F", "Sx", "Sg")) -> bool:
        """Whether these matrices of the two state spaces are exactly equal."""
        if other is None:
            return False
        pairs = ((getattr(self.space, key), getattr(other.space, key)) for key in keys)
        return all(ours.shape == theirs.shape and abs(ours - theirs).max() == 0 for ours, theirs in pairs)

    def require_dimension(self, d: int) -> None:
        if self.block not in (1, d):
            raise ValueError(f"mismatched shapes: the method is for d = {self.block}, not {d}")

    def _checked_table(self, title: str, table: Table, sources: Sequence[str]) -> Table:
        if title != "advance" and ACTION in table:
            raise ValueError(f"{title} cannot set x, which starts at x0 and rests at the optimum")
        checked = {}
        for state, row in table.items():
            self._require_known(title, [state], self.states)
            self._require_known(title, row, sources)
            checked[state] = {
                source: self._checked_weight(f"the weight of {source} in the {title} of {state}", weight)
                for source, weight in row.items()
            }
        return checked

    def _require_known(self, title: str, names: Collection[str], known: Sequence[str]) -> None:
        unknown = [name for name in names if name not in known]
        if unknown:
            raise ValueError(f"{title} names {min(unknown)!r}; the states are {', '.join(self.states)}")

    def _checked_weight(self, name: str, weight: Weight) -> Weight:
        """A float if the weight is a multiple of I on n rows, and otherwise a matrix that keeps to the edges."""
        if np.ndim(weight) == 0:
            return float(weight) if self._vetted else number(name, weight)
        matrix = weight if self._vetted else square(self.network, name, weight, self.size)
        rows, columns = matrix.nonzero()
        listeners = rows // self.block
        speakers = columns // self.block
        apart = listeners != speakers
        if not apart.any():
            is_number = self.block == 1 and np.ptp(matrix.diagonal()) == 0
            return float(matrix[0, 0]) if is_number else matrix
        if not self._vetted:
            self._require_linked(name, listeners[apart], speakers[apart])
        return matrix

    def _require_linked(self, name: str, listeners: Array, speakers: Array) -> None:
        network = self.network
        reach = network.W if network.n <= DENSE_LINKS else network.sparse
        for _ in range(self.hops - 1):
            reach = reach + reach @ network.adjacency
        linked = reach[listeners, speakers] != 0
        if linked.all():
            return
        first = np.argmin(linked)
        nodes = f"{network.labels[listeners[first]]!r} and {network.labels[speakers[first]]!r}"
        distance = "share no edge of the graph" if self.hops == 1 else f"are more than {self.hops} hops apart"
        raise ValueError(f"{name} joins nodes {nodes}, which {distance}")

    def _checked_invariant(self, invariant: Mapping[str, Weight]) -> Mapping[str, Array]:
        """For each state, rows of length `size`. A number weighs all nodes alike."""
        self._require_known("invariant", invariant, self.states)
        sum_over_nodes = np.tile(np.eye(self.block), self.network.n)
        checked = {}
        for state, weight in invariant.items():
            given = finite("invariant", dense(weight))
            checked[state] = frozen(np.atleast_2d(given) if given.ndim else given * sum_over_nodes)
        shapes = {rows.shape for rows in checked.values()}
        if len(shapes) > 1 or any(shape[1:] != (self.size,) for shape in shapes):
            raise ValueError(f"mismatched shapes: the invariant needs as many rows for each state, {self.size} long")
        return checked


def with_action(table: Table) -> Table:
    """A `start` or a `rest` with the row that goes without saying: x is the given x."""
    return {ACTION: {ACTION: 1.0}, **table}


def unused_name(wish: str, taken: Collection[str]) -> str:
    """A name for a new state: the wish, with primes until no other state has it."""
    while wish in taken:
        wish += "'"
    return wish


def square(network: Network, name: str, value: Matrix, size: int | None = None) -> Matrix:
    """A checked copy of an n x n or nd x nd matrix, in the storage that suits this network."""
    if sparse.issparse(value):
        matrix = sparse.csr_array(value, dtype=float, copy=True)
        finite(name, np.append(matrix.data, 0))  # a matrix of zeros has no entries, and is not empty
    else:
        matrix = frozen(finite(name, value))
    n = network.n
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or matrix.shape[0] % n != 0 or size not in (None, matrix.shape[0]):
        wanted = f"{size} x {size}" if size and size % n == 0 else f"{n} x {n}, or nd x nd with n = {n}"
        raise ValueError(f"mismatched shapes: {name} must be {wanted}, got shape {matrix.shape}")
    return network.operator(matrix)


def _rows_per_state(network: Network, *tables: Table) -> int:
    """The size of the first matrix in the tables, or n if they hold only numbers."""
    for table in tables:
        for row in table.values():
            for weight in row.values():
                if np.ndim(weight) > 0:
                    return int(np.shape(weight)[0])
    return network.n
