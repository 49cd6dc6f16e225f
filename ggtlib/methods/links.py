"""Links that lose messages, and the ledger that heals what one-way loss leaves behind."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._arrays import Array, number, whole
from ..network import Network


def failure_rate(name: str, value: float) -> float:
    if not 0 <= (value := number(name, value)) < 1:
        raise ValueError(f"{name} is a probability below 1, such as 0.1; got {value:g}")
    return value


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
        object.__setattr__(self, "seed", whole("seed", self.seed, 0))
        if not isinstance(self.one_way, bool | np.bool_):
            raise ValueError(f"one_way must be True or False, got {self.one_way!r}")


def arcs(network: Network) -> tuple[Array, Array, Array]:
    """Each edge in both directions, ordered by listener: the listener, the speaker, and the place of the reverse."""
    listener, speaker = np.nonzero(network.W) if network.n <= 64 else network.sparse.sorted_indices().nonzero()
    listener, speaker = listener[listener != speaker], speaker[listener != speaker]
    return listener, speaker, np.lexsort((listener, speaker))


def settled(own: Array, theirs: Array, moved: Array, answered: Array) -> Array:
    """The gap between two messages, less half of what the two ends have so far moved unevenly."""
    return np.asarray(own - theirs - (moved + answered) / 2)


class Exchange:
    """One message of a method. A call sends it once, and gives the sum over those heard of a_ij (t_i - t_j)."""

    def __init__(self, network: Network, a: Array, links: Links, rng: np.random.Generator, healed: bool) -> None:
        self.listener, self.speaker, self.reverse = arcs(network)
        self.a, self.links, self.rng, places = a, links, rng, np.arange(len(a))
        self.edge = np.unique(np.minimum(places, self.reverse), return_inverse=True)[1]
        ends = np.searchsorted(self.listener, np.arange(network.n + 1))
        self.healed, self.ledger = healed and links.one_way, np.zeros((len(a), 1))  # it stays even under two-way loss
        columns = places if self.healed else self.speaker
        self.sum = sparse.csr_array((a.copy(), columns, ends), shape=(network.n, columns.max() + 1))

    def heard(self) -> Array:
        if self.links.one_way:
            return self.rng.random(len(self.a)) >= self.links.failure
        return (self.rng.random(len(self.a) // 2) >= self.links.failure).take(self.edge)

    def __call__(self, t: Array) -> Array:
        heard = self.heard()
        if not self.healed:
            weights = np.multiply(self.a, heard, out=self.sum.data)
            return np.asarray(np.bincount(self.listener, weights)[:, None] * t - self.sum @ t)
        ends = t.take(self.listener, axis=0), t.take(self.speaker, axis=0)
        gaps = settled(*ends, self.ledger, self.ledger.take(self.reverse, axis=0))
        gaps[np.flatnonzero(~heard)] = 0
        self.ledger = self.ledger + gaps
        return np.asarray(self.sum @ gaps)

    def __matmul__(self, x: Array) -> Array:
        """W x, if the weights are those of W."""
        return np.asarray(x - self(x))
