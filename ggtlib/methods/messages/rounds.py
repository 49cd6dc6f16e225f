"""The messages of a round: as few floats as will do.

A round computes some slots as weighted sums of the slots before it. Node i's own terms need no message. For the
others, each neighbour j says t_j, and

    slot_i = (own terms) + the sum over j of enters_ij t_j

A node that does not hear j takes its own t_i for t_j. In effect, that link's weight stays at home.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, Matrix
from ...network import Network
from .schedule import Slot, SlotTable
from .weights import blocks_at, is_local

ROUNDING = 1e-12  # terms that differ by this share are the same


class NotDroppable(ValueError):
    """The method needs every message."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"the method cannot be written as messages that a link may lose: {reason}")


class Message(NamedTuple):
    """Some rows that each node says, and the slots that they enter. A row holds d / block floats."""

    says: Array  # (nodes, rows, sources * block), from the round's sources
    enters: Mapping[Slot, Array]  # (arcs, block, rows), along `Network.arcs`
    ledger: str | None = None  # if the message is healed: the state whose ledger travels with it

    @property
    def rows(self) -> int:
        return int(self.says.shape[1])


@dataclass(frozen=True, eq=False)
class Round:
    """A table and its messages. They travel in one packet, so a link loses all of them or none."""

    network: Network
    block: int
    table: SlotTable
    sources: tuple[Slot, ...]  # the slots that the messages are made of
    messages: tuple[Message, ...]
    graph: Matrix | None = None  # the W of this round, if that is not the network's own

    @property
    def is_heard(self) -> Array:
        """For each of `Network.arcs`: whether it carries this round's packet."""
        listeners, speakers, _ = self.network.arcs
        if self.graph is None and not self.network.directed:
            return np.ones(len(listeners), dtype=bool)
        W = self.network.sparse if self.graph is None else self.graph
        return np.asarray(W[listeners, speakers] != 0)

    @property
    def ledgers(self) -> list[Slot]:
        return [Slot(message.ledger, ledger=True) for message in self.messages if message.ledger is not None]

    @property
    def rows_sent(self) -> Array:
        """How many rows each node sends to each neighbour, ledgers included. A row of zeros is not sent."""
        counts = np.zeros(self.network.n, dtype=int)
        for message in self.messages:
            counts += message.says.any(axis=2).sum(axis=1)
            if message.ledger is not None:
                counts += message.rows
        return counts


class StepRounds(NamedTuple):
    """The rounds of the first step, and of each later one."""

    first: Sequence[Round]
    usual: Sequence[Round]
    period: int = 1  # on a cycle of graphs, `usual` holds so many steps, of equally many rounds


def message_per_slot(network: Network, block: int, table: SlotTable, link_weights: dict[str, Array]) -> Round:
    """The round in which all nodes say the same sum for a slot, and weigh it by one number a_ij on each link.

    So a slot's blocks along the arcs must factor as a_ij times one block, `said`. The largest entry gives a_ij.
    `link_weights` holds each state's a_ij, and gains those that are new, so that all rounds share them.
    Raises NotDroppable if the weights do not have this form.
    """
    sources, terms = _terms_on_links(network, block, table)
    messages = []
    for slot, blocks in terms.items():
        if slot.state not in link_weights:
            _, row, column = np.unravel_index(abs(blocks).argmax(), blocks.shape)
            link_weights[slot.state] = blocks[:, row, column] / abs(blocks).max()
        a = link_weights[slot.state][:, None, None]
        strongest = abs(a).argmax()
        said = blocks[strongest] / a[strongest]
        if np.any(abs(blocks - a * said) > ROUNDING * abs(said)):
            raise NotDroppable(f"the terms of {slot.state} weigh the edges in different proportions")
        messages.append(Message(_at_every_node(network, said), {slot: a * np.eye(block)}))
    return Round(network, block, table, sources, tuple(messages))


def merged(round: Round) -> Round:
    """A round of `message_per_slot`, with one shorter message for all slots if some rows follow from others."""
    if not round.messages:
        return round
    all_rows = np.vstack([message.says[0] for message in round.messages])
    said, shares = fewest_rows(all_rows)
    if len(said) == len(all_rows):
        return round
    enters = {}
    for message, own_shares in zip(round.messages, np.split(shares, len(round.messages)), strict=True):
        enters.update({slot: blocks @ own_shares for slot, blocks in message.enters.items()})
    return replace(round, messages=(Message(_at_every_node(round.network, said), enters),))


def message_per_node(network: Network, block: int, table: SlotTable) -> Round:
    """The round for any weights: each node says the fewest rows from which its neighbours can make their terms."""
    sources, terms = _terms_on_links(network, block, table)
    if not terms:
        return Round(network, block, table, sources, messages=())
    needed = np.stack(list(terms.values()), axis=1)  # (arcs, slots, block, sources * block)
    listeners, _, reverse = network.arcs
    arcs_from = np.split(reverse, np.searchsorted(listeners, np.arange(1, network.n)))
    found = [fewest_rows(needed[arcs].reshape(-1, needed.shape[-1])) for arcs in arcs_from]

    most_rows = max(len(said) for said, _ in found)
    says = np.zeros((network.n, most_rows, needed.shape[-1]))
    enters = np.zeros((*needed.shape[:-1], most_rows))
    for node, (said, shares) in enumerate(found):
        arcs = arcs_from[node]
        says[node, : len(said)] = said
        enters[arcs, ..., : len(said)] = shares.reshape(len(arcs), len(terms), block, len(said))
    message = Message(says, {slot: enters[:, place] for place, slot in enumerate(terms)})
    return Round(network, block, table, sources, (message,))


def _terms_on_links(network: Network, block: int, table: SlotTable) -> tuple[tuple[Slot, ...], dict[Slot, Array]]:
    """The sources that cross a link, and for each slot that needs them its blocks: (arcs, block, sources * block)."""
    crossing = {}
    for slot, row in table.items():
        weights = {source: weight for source, weight in row.items() if not is_local(weight, block)}
        if weights:
            crossing[slot] = weights
    sources = tuple(dict.fromkeys(source for weights in crossing.values() for source in weights))
    listeners, speakers, _ = network.arcs
    terms = {}
    for slot, weights in crossing.items():
        blocks = [blocks_at(weights.get(source, 0.0), block, listeners, speakers) for source in sources]
        terms[slot] = np.concatenate(blocks, axis=2)
    return sources, terms


def fewest_rows(matrix: Array) -> tuple[Array, Array]:
    """Some of the rows, each with the largest entry 1, and the shares of them that give the matrix back."""
    # Sources differ in their units, so independence is judged with each column at size 1.
    column_sizes = np.where(matrix.any(axis=0), abs(matrix).max(axis=0), 1)
    scaled = matrix / column_sizes
    negligible = ROUNDING * np.linalg.norm(scaled, axis=1)
    unexplained = scaled.copy()
    chosen = []
    while True:
        is_new = np.linalg.norm(unexplained, axis=1) > negligible
        if not is_new.any():
            break
        first = int(np.argmax(is_new))
        chosen.append(first)
        direction = unexplained[first] / np.linalg.norm(unexplained[first])
        unexplained -= np.outer(unexplained @ direction, direction)
    rows = matrix[chosen] / abs(matrix[chosen]).max(axis=1, keepdims=True)
    lengths = np.linalg.norm(rows / column_sizes, axis=1)
    shares = scaled @ np.linalg.pinv(rows / column_sizes / lengths[:, None]) / lengths
    return rows, shares


def _at_every_node(network: Network, said: Array) -> Array:
    return np.broadcast_to(said, (network.n, *said.shape))
