"""Links that lose messages, and the ledger that heals what one-way loss leaves behind."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._arrays import Array
from .._checks import failure_rate, whole_number
from ..network import Network


@dataclass(frozen=True)
class Links:
    """Each message is lost with the probability `failure`, on each link and at each step anew.

    A link fails in both directions at once, or with `one_way` in each by itself. A node drops the term of a neighbour
    that it does not hear. Every run starts from the same seed.
    """

    failure: float
    one_way: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "failure", failure_rate("failure", self.failure))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))
        if not isinstance(self.one_way, bool | np.bool_):
            raise ValueError(f"one_way must be True or False, got {self.one_way!r}")


class Exchange:
    """One message of a method. A call sends it once, and gives the sum over those heard of a_ij (t_i - t_j)."""

    def __init__(self, network: Network, a: Array, links: Links, rng: np.random.Generator, healed: bool) -> None:
        self.listener, self.speaker, self.reverse = network.arcs
        self.a, self.links, self.rng, n = a, links, rng, network.n
        self.forward, self.edge = np.flatnonzero(self.listener < self.speaker), np.empty(len(a), int)
        self.edge[self.forward] = self.edge[self.reverse[self.forward]] = np.arange(len(self.forward))
        ends, edges = np.searchsorted(self.listener, np.arange(n + 1)), np.arange(len(self.forward))
        self.mix, self.ones = sparse.csr_array((a.copy(), self.speaker, ends), shape=(n, n)), np.ones(n)
        self.healed = healed and links.one_way  # under two-way loss the ledgers cancel
        # Only half the sum of an edge's two ledgers matters, so that is what a simulation keeps.
        self.owed: Array | None = None
        self.repay = sparse.csr_array((a.copy(), self.edge, ends), shape=(n, len(edges)))
        columns = np.column_stack([self.listener[self.forward], self.speaker[self.forward], n + edges]).ravel()
        self.book = sparse.csr_array((np.ones(len(columns)), columns, 3 * np.arange(len(edges) + 1)))

    def heard(self) -> Array:
        if self.links.one_way:
            return self.rng.random(len(self.a)) >= self.links.failure
        return (self.rng.random(len(self.a) // 2) >= self.links.failure).take(self.edge)

    def __call__(self, t: Array) -> Array:
        heard = self.heard()
        weights = np.multiply(self.a, heard, out=self.mix.data)
        moved: Array = (self.mix @ self.ones)[:, None] * t
        moved -= self.mix @ t
        if self.healed:
            owed = np.zeros((len(self.forward), t.shape[1])) if self.owed is None else self.owed
            self.repay.data, entries = weights, self.book.data.reshape(-1, 3).T
            there, back = 0.5 * heard.take(self.forward), 0.5 * heard.take(self.reverse.take(self.forward))
            entries[0], entries[1], entries[2] = there - back, back - there, 1 - there - back
            moved -= self.repay @ owed
            self.owed = self.book @ np.concatenate([t, owed])
        return moved

    def __matmul__(self, x: Array) -> Array:
        """W x, if the weights are those of W."""
        return np.asarray(x - self(x))
