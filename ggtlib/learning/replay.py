"""The rows once more, shuffled at each node, so that the mean loss of a step is that of a batch fit.

A row above the cap is split into lighter copies, and a node with few rows repeats them with less weight. Every
row then counts alike, and every step's loss stays inside the certified class. A node with no rows has
only the regulariser.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._wording import argument
from ..problems.samples import SampleStream
from .lineup import BLANK, Lineup
from .processes import Pool

MOST_COPIES = 100  # per row, on average: each copy is a step of the replay
COPIES_CEILING = 2**31 - 1  # keeps the count for an absurd cap within an integer, until it is refused


@dataclass(frozen=True, eq=False)
class Replay:
    """What is replayed. `nodes` and `copies` have an entry for each node held here."""

    lineup: Lineup
    nodes: Sequence[int]
    copies: list[Array]  # of each row
    cycle: int  # the steps in which the busiest node of the network sees all its copies
    gamma: float  # lighter, as the rows are


def plan_replay(lineup: Lineup, smoothness: list[Array], nodes: Sequence[int], pool: Pool) -> Replay:
    cap = lineup.cap
    copies = [_copies(each, cap) for each in smoothness]
    rows_by_node = np.array(pool([len(each) for each in copies]))
    copies_by_node = np.array(pool([each.sum() for each in copies]))
    if copies_by_node.sum() > MOST_COPIES * rows_by_node.sum():
        raise ValueError(
            f"{argument('cap')} {cap:g} is over {MOST_COPIES} times below the mean row's smoothness; raise it"
        )
    cycle = int(copies_by_node.max())
    gamma = lineup.settings.gamma * rows_by_node.mean() / cycle
    return Replay(lineup, nodes, copies, cycle, gamma)


def _copies(smoothness: Array, cap: float | None) -> Array:
    """Into how many copies each row must be split, for each to lie under the cap."""
    if cap is None:
        return np.ones(len(smoothness), dtype=np.int32)
    copies: Array = np.ceil(smoothness / cap)
    return copies.clip(1, COPIES_CEILING).astype(np.int32)


class Dealer:
    """The losses of a replay of so many steps. A node's order depends on the seed and the node, not on its process."""

    def __init__(self, replay: Replay, steps: int, seed: int) -> None:
        self._replay = replay
        bounds = replay.lineup.bounds
        self._weights = np.zeros(len(replay.lineup.targets))
        # Each node's row at each step, as its place in the lineup.
        self._order = np.full((steps + 1, len(replay.nodes)), BLANK, np.int32)
        for column, (node, copies) in enumerate(zip(replay.nodes, replay.copies, strict=True)):
            if len(copies) == 0:
                continue
            rows = np.arange(bounds[column], bounds[column + 1], dtype=np.int32)
            self._weights[rows] = copies.sum() / replay.cycle / copies
            deck = np.repeat(rows, copies)
            self._order[:, column] = _shuffled(deck, steps + 1, np.random.default_rng([seed, node]))

    def losses(self, start: int, stop: int) -> SampleStream:
        """The problem whose step 0 is the replay's step `start`."""
        rows = self._order[start : stop + 1]  # one more than is asked for, since a problem has at least two rows
        lineup = self._replay.lineup
        kind = lineup.settings.kind
        return kind(lineup.features[rows], lineup.targets[rows], self._replay.gamma, self._weights[rows])


def _shuffled(deck: Array, count: int, rng: np.random.Generator) -> Array:
    """So many cards, from a deck that is shuffled anew whenever it runs out."""
    decks = np.tile(deck, (1 + (count - 1) // len(deck), 1))
    return rng.permuted(decks, axis=1).ravel()[:count]
