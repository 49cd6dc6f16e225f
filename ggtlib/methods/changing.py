"""Beyond the paper: a linear method on a changing network.

Each of its weights is c I - b G, with G = I - W, and step k takes G from its own graph. Two nodes are enough to hold
every c and b. So the method is an ordinary one on such a pair, its `template`, which wrappers and files treat as usual.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense
from ..changing import ChangingNetwork
from ..network import Network
from .linear import Linear
from .recursion import ACTION, GRADIENT, INPUTS, Recursion, Table, Weight, with_action

PAIR = Network(np.full((2, 2), 0.5))


class Affine(NamedTuple):
    """Some of a method's weights as c I - b G. Both have a row for each state and coordinate, as do their columns."""

    c: Array
    b: Array

    @classmethod
    def of(cls, on_pair: Matrix, block: int) -> "Affine":
        """From a matrix of the template, by what its first node takes from itself and from the other."""
        rows, columns = on_pair.shape
        by_node = dense(on_pair).reshape(-1, 2, block, columns // (2 * block), 2, block)
        own = by_node[:, 0, :, :, 0].reshape(rows // 2, columns // 2)
        other = by_node[:, 0, :, :, 1].reshape(rows // 2, columns // 2)
        return cls(c=own + other, b=2 * other)

    def apply(self, G: Matrix, values: Array) -> Array:
        """On values of shape (n, d / block, columns), in time that grows with the entries of G."""
        said = values @ self.b.T
        gaps = G @ said.reshape(len(said), -1)
        return np.asarray(values @ self.c.T - gaps.reshape(said.shape))

    def on_graph(self, G: Array, block: int) -> Array:
        """The whole matrix, in the paper's layout: by state, then node, then coordinate."""
        rows, columns = self.c.shape
        c, b = (part.reshape(rows // block, 1, block, columns // block, 1, block) for part in self)
        n = len(G)
        eye, laplacian = (matrix.reshape(n, 1, 1, n, 1) for matrix in (np.eye(n), G))
        return np.asarray((c * eye - b * laplacian).reshape(n * rows, n * columns))


class ChangingState(NamedTuple):
    action: Array
    query: Array
    z: Array  # the last states, (n, d / block, states * block)
    k: int  # the step in which the action is played


class Changing(Linear):
    """Step k, with the action x[k] and the states after it, uses graph k. The start uses the first, as step 1 does."""

    network: ChangingNetwork
    _stacked: ClassVar[tuple[str, ...]] = ()

    def __init__(self, template: Linear, network: ChangingNetwork) -> None:
        if template.recursion.hops > 1:
            raise ValueError("on a changing network, a method's weights must reach one hop")
        self.template = template
        self.network = network
        self.name = template.name
        self.eta = template.eta
        self.block = template.recursion.block
        self.states = template.recursion.states

    @property
    def recursion(self) -> Recursion:  # type: ignore[override]
        """It has none, so whatever does not know of changing networks is refused here."""
        raise ValueError(
            f"this needs a fixed network, and {self.name} is on {self.network!r}. A changing network goes with "
            "simulate, certify, tune, design and Node, but not with lossy links, MPI, cond(P) or a regret bound"
        )

    def around(self, template: Linear) -> "Changing":
        """A wrapped template, on the same network."""
        return Changing(template, self.network)

    @cached_property
    def advance(self) -> Affine:
        """From the last states and the gradient to the new states."""
        return self._affine(self.template.recursion.advance, [*self.states, GRADIENT])

    @cached_property
    def start(self) -> Affine:
        """From x[0] and g[0] to the first states."""
        return self._affine(with_action(self.template.recursion.start), INPUTS)

    @cached_property
    def rest(self) -> Affine:
        """From the optimum and the gradients there to the states at rest."""
        return self._affine(with_action(self.template.recursion.rest), INPUTS)

    @cached_property
    def invariant(self) -> Array:
        """Rows on one node's states. Summed over the nodes, they give zero."""
        F = self.template.recursion.F
        return F.reshape(len(F), -1, 2, self.block)[:, :, 0].reshape(len(F), -1)

    @cached_property
    def action(self) -> Affine:
        """From the last states to the action."""
        return self._affine(self.template.recursion.advance, self.states, [ACTION])

    def init(self, x: Array, g: Array) -> ChangingState:  # type: ignore[override]
        self.template.recursion.require_dimension(x.shape[-1])
        inputs = np.concatenate((self._by_block(x), self._by_block(g)), axis=-1)
        return self._before_step(self.start.apply(self._laplacian(1), inputs), k=1)

    def step(self, state: ChangingState, g: Array) -> ChangingState:  # type: ignore[override]
        inputs = np.concatenate((state.z, self._by_block(g)), axis=-1)
        return self._before_step(self.advance.apply(self._laplacian(state.k), inputs), state.k + 1)

    def batch(self, methods: Sequence[Self]) -> Self | None:
        return None

    def __repr__(self) -> str:
        return repr(self.template).removesuffix("n=2)") + f"n={self.network.n})"

    def _before_step(self, z: Array, k: int) -> ChangingState:
        action = self.action.apply(self._laplacian(k), z).reshape(len(z), -1)
        return ChangingState(action, action, z, k)

    def _laplacian(self, k: int) -> Matrix:
        return self.network.laplacians[self.network.graph_at(k)]

    def _by_block(self, values: Array) -> Array:
        return values.reshape(len(values), -1, self.block)

    def _affine(self, table: Table, sources: Sequence[str], states: Sequence[str] = ()) -> Affine:
        return Affine.of(self.template.recursion.matrix(table, sources, states), self.block)


def on_graph(on_pair: Recursion, network: Network, W: Matrix) -> Recursion:
    """A template's tables for one graph W, which may use only some of this fixed network's links."""
    eye = sparse.eye_array(network.n)

    def weight_on_graph(weight: Weight) -> Weight:
        if isinstance(weight, float):
            return weight
        c, b = Affine.of(weight, on_pair.block)
        return network.operator(sparse.kron(eye, c) - sparse.kron(eye - W, b))

    def table_on_graph(table: Table) -> Table:
        return {state: {source: weight_on_graph(row[source]) for source in row} for state, row in table.items()}

    invariant = {state: np.tile(rows[:, : on_pair.block], network.n) for state, rows in on_pair.invariant.items()}
    advance, start, rest = map(table_on_graph, (on_pair.advance, on_pair.start, on_pair.rest))
    return Recursion(network, advance, invariant, start, rest, vetted=True)
