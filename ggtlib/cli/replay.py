"""The rows once more, shuffled at each node, so that the mean loss of a step is that of a batch fit.

A row above the cap is split into lighter copies, and a node with few rows repeats them with less weight. Every
row then counts alike, and every step's loss stays inside the certified class.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from ..problems.samples import SampleStream
from .rows import Pool

MOST_COPIES = 100  # per row, on average


@dataclass(frozen=True, eq=False)
class Replay:
    kind: type[SampleStream]
    features: list[Array]  # for each node held here
    targets: list[Array]
    copies: list[Array]  # of each row
    nodes: Sequence[int]
    cycle: int  # the steps in which the busiest node of the network sees all its copies
    gamma: float  # lighter, as the rows are

    @classmethod
    def of(
        cls,
        like: SampleStream,
        rows: list[Array],
        targets: list[Array],
        own: Sequence[int],
        cap: float | None,
        pool: Pool,
    ) -> "Replay":
        copies = [np.ceil(like.bend * np.vecdot(a, a) / (cap or np.inf)).clip(1, 1e12).astype(int) for a in rows]
        counts, totals = np.transpose(pool([(len(each), each.sum()) for each in copies]))
        if totals.sum() > MOST_COPIES * counts.sum():
            raise ValueError(f"--cap {cap:g} is over {MOST_COPIES} times below the mean row's smoothness; raise it")
        cycle = int(totals.max())
        return cls(type(like), rows, targets, copies, own, cycle, like.gamma * counts.mean() / cycle)

    def dealer(self, steps: int, seed: int) -> Callable[[int, int], SampleStream]:
        """From a window of the steps to its losses. The order depends on the seed and the node, and not on the rank."""
        order, first = np.empty((steps + 1, len(self.nodes)), np.int32), 0
        for j, (node, copies) in enumerate(zip(self.nodes, self.copies, strict=True)):
            deck = np.repeat(np.arange(first, first := first + len(copies), dtype=np.int32), copies)
            decks = np.tile(deck, (1 + steps // len(deck), 1))
            order[:, j] = np.random.default_rng([seed, node]).permuted(decks, axis=1).ravel()[: steps + 1]
        features, targets = np.vstack(self.features), np.concatenate(self.targets)
        weights = np.concatenate([copies.sum() / self.cycle / copies for copies in self.copies])

        def deal(start: int, stop: int) -> SampleStream:
            rows = order[start : stop + 1]  # a problem has at least two steps
            return self.kind(features[rows], targets[rows], self.gamma, weights[rows])

        return deal
