"""The one description of a linear method: all that the analysis, the files and the separate nodes know of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, frozen
from .._checks import finite, number, whole_number
from ..network import Network, require_network
from ..statespace import StateSpace

Table: TypeAlias = Mapping[str, Mapping[str, Matrix]]  # state -> source -> weight; a number stands for so many I
ACTION, GRADIENT = "x", "gradient"


@dataclass(frozen=True, eq=False, repr=False)
class Recursion:
    """The tables that `Linear` documents, with their shapes and edges checked. Weights are what nodes send."""

    network: Network
    advance: Table
    invariant: Mapping[str, Matrix]
    start: Table
    rest: Table
    hops: int = 1
    vetted: bool = False  # known to be sound, which saves the early checks but not the witness check

    def __post_init__(self) -> None:
        require_network(self.network)
        states, inputs = self.states, (ACTION, GRADIENT)
        if states[:1] != (ACTION,) or GRADIENT in (*states, *self.advance[ACTION]):
            raise ValueError("the first state must be 'x', the action, which comes before the 'gradient' at it")
        for key, sources in (("advance", (*states, GRADIENT)), ("start", inputs), ("rest", inputs)):
            table = {state: dict(row) for state, row in getattr(self, key).items()}
            if key != "advance" and ACTION in getattr(self, key):
                raise ValueError(f"{key} cannot set x, which starts at x0 and rests at the optimum")
            for state, row in table.items():
                if unknown := ({state} - {*states}) | (row.keys() - {*sources}):
                    raise ValueError(f"{key} names {min(unknown)!r}; the states are {', '.join(states)}")
                for source, weight in row.items():
                    row[source] = self._weight(f"the weight of {source} in the {key} of {state}", weight)
            object.__setattr__(self, key, table)
        if unknown := self.invariant.keys() - {*states}:
            raise ValueError(f"invariant names {min(unknown)!r}; the states are {', '.join(states)}")
        ones = np.tile(np.eye(self.block), self.network.n)
        rows = {state: finite("invariant", dense(row)) for state, row in self.invariant.items()}
        rows = {state: frozen(np.atleast_2d(row) if row.ndim else row * ones) for state, row in rows.items()}
        if len({row.shape for row in rows.values()}) > 1 or any(r.shape[1:] != (self.size,) for r in rows.values()):
            raise ValueError(f"mismatched shapes: the invariant needs as many rows for each state, {self.size} long")
        object.__setattr__(self, "invariant", rows)

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.advance)

    @cached_property
    def size(self) -> int:
        """The rows of one state: n, which serves any d, or nd."""
        weights = (M for table in (self.advance, self.start, self.rest) for row in table.values() for M in row.values())
        return int(next((np.shape(M)[0] for M in weights if np.ndim(M)), self.network.n))

    @property
    def block(self) -> int:
        return self.size // self.network.n

    def _weight(self, name: str, value: Matrix) -> Matrix:
        if np.ndim(value) == 0:
            return float(value) if self.vetted else number(name, value)
        network, hops = self.network, whole_number("hops", self.hops)
        matrix = value if self.vetted else square(network, name, value, self.size)
        i, j = (index // self.block for index in matrix.nonzero())
        i, j = i[i != j], j[i != j]
        if not len(i):
            return float(matrix[0, 0]) if self.block == 1 and not np.ptp(matrix.diagonal()) else matrix
        links = network.W if network.n <= 64 else network.sparse
        for _ in range(hops - 1):
            links = links + links @ network.adjacency
        if not self.vetted and not (linked := links[i, j] != 0).all():
            a, b = (network.labels[index[np.argmin(linked)]] for index in (i, j))
            apart = "share no edge of the graph" if hops == 1 else f"are more than {hops} hops apart"
            raise ValueError(f"{name} joins nodes {a!r} and {b!r}, which {apart}")
        return matrix

    @cached_property
    def eye(self) -> Matrix:
        return sparse.eye_array(self.size, format="csr") if self.network.is_sparse else np.eye(self.size)

    def matrix(self, table: Table, sources: Sequence[str], states: Sequence[str] = ()) -> Matrix:
        """A table written out, with a block row for each state and a block column for each source."""
        weights = [[table.get(state, {}).get(source, 0.0) for source in sources] for state in states or self.states]
        grid = [[M * self.eye if isinstance(M, float) else M for M in row] for row in weights]
        if not self.network.is_sparse:
            return np.concatenate([np.concatenate(row, axis=1) for row in grid])
        result = sparse.block_array(grid, format="csr")
        result.eliminate_zeros()
        return result

    @cached_property
    def F(self) -> Array:
        zero = 0 * next(iter(self.invariant.values()), np.zeros((1, self.size)))
        return np.hstack([self.invariant.get(state, zero) for state in self.states])

    @cached_property
    def space(self) -> StateSpace:
        """The matrices that are simulated, and analysed: the paper's compact form."""
        tables = ({ACTION: {ACTION: 1.0}, **table} for table in (self.start, self.rest))
        Sx, Sg, Zx, Zg = (self.matrix(table, [source]) for table in tables for source in (ACTION, GRADIENT))
        A, B = self.matrix(self.advance, self.states), self.matrix(self.advance, [GRADIENT])
        n, eye = self.network.n, self.eye
        Zx, balanced = Zx @ np.tile(np.eye(self.block), (n, 1)), eye - eye[np.arange(self.size) - self.block]
        return StateSpace(A, B, self.F, Sx, Sg, Zx, Zg, balanced, n, self.states)

    def matches(self, other: "Recursion | None", keys: Sequence[str] = ("A", "B", "F", "Sx", "Sg")) -> bool:
        pairs = ((getattr(self.space, key), getattr(other.space, key)) for key in keys) if other else None
        return pairs is not None and all(a.shape == b.shape and not abs(a - b).max() for a, b in pairs)


def square(network: Network, name: str, value: Matrix, size: int | None = None) -> Matrix:
    """A checked copy of a matrix on this network."""
    if sparse.issparse(value):
        value = sparse.csr_array(value, dtype=float, copy=True)
        finite(name, np.append(value.data, 0))
    else:
        value = frozen(finite(name, value))
    n, shape = network.n, value.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] % n or size not in (None, shape[0]):
        wanted = f"{size} x {size}" if size and not size % n else f"{n} x {n}, or nd x nd with n = {n}"
        raise ValueError(f"mismatched shapes: {name} must be {wanted}, got shape {shape}")
    return network.operator(value)
