"""Where a group of nodes keeps its slots, ledgers and mail: in the rows of one array, so that a round is one product.

    a predictor's states | states | ledgers | slots ahead | inputs | the members' messages | outboxes | inboxes

In this order, what a round writes lies together. All rounds use the same rows for their mail. Here the rows are only
numbered; each holds d / block floats.
"""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Array
from .rounds import Round
from .schedule import Slot


class Memory:
    """The rows of the nodes i with owners[i] == owner, the group's members.

    Its arcs are those on which a member listens. An arc from another owner's node crosses the border.
    """

    def __init__(self, rounds: Sequence[Round], owners: Array, owner: int) -> None:
        listeners, speakers, reverse = rounds[0].network.arcs
        self.block = rounds[0].block
        self.members = np.flatnonzero(owners == owner)
        self.arcs = np.flatnonzero(owners[listeners] == owner)
        self.listeners = listeners[self.arcs]
        self.speakers = speakers[self.arcs]
        self.arcs_back = reverse[self.arcs]
        self.speaker_owners = owners[self.speakers]
        self.crosses_border = self.speaker_owners != owner
        # An edge is numbered by the first of its two arcs, which gives an order that both its ends agree on.
        first_arcs = np.minimum(self.arcs, self.arcs_back)
        is_first = np.bincount(first_arcs) > 0
        self.edge_of_arc = np.cumsum(is_first)[first_arcs] - 1

        written = [slot for round in rounds for slot in round.table]
        written += [ledger for round in rounds for ledger in round.ledgers]
        read = [source for round in rounds for row in round.table.values() for source in row]
        self.size = 0
        self.slots: dict[Slot, Array] = {}  # the rows of each, with shape (members or edges, block)
        for slot in dict.fromkeys([*sorted(written, key=_place), *read]):
            count = is_first.sum() if slot.ledger else len(self.members)
            self.slots[slot] = self.size + np.arange(count * self.block).reshape(count, self.block)
            self.size += self.slots[slot].size
        self.ledgers = {slot.state: rows for slot, rows in self.slots.items() if slot.ledger and not slot.xi}

        self.first_mail_row = self.size
        largest_packet = max(2 * sum(message.rows for message in round.messages) for round in rounds)  # with ledgers
        self.size += largest_packet * (len(self.members) + 2 * int(self.crosses_border.sum()))


def _place(slot: Slot) -> tuple[bool, bool, bool]:
    return not slot.xi, slot.ahead, slot.ledger


class Mail:
    """The rows of one round's messages, side by side.

    A packet for a peer, another owner, holds the messages of the members next to it in node order, and then the
    ledgers of the edges between the two.
    """

    def __init__(self, memory: Memory, round: Round) -> None:
        is_sent = np.hstack([message.says.any(axis=2) for message in round.messages])  # (nodes, rows)
        healed = [message.ledger for message in round.messages if message.ledger is not None]
        self._end = memory.first_mail_row

        # For the members and their neighbours: where each node's messages are. No term uses a row that is not sent.
        self.said = np.zeros(is_sent.shape, dtype=int)
        self.said[memory.members] = self._take(is_sent[memory.members].size).reshape(len(memory.members), -1)
        # For the arcs that cross the border: where the other end's ledger arrives.
        self.their_ledgers = {state: np.zeros((len(memory.arcs), memory.block), dtype=int) for state in healed}

        peers = np.unique(memory.speaker_owners[memory.crosses_border]).tolist()
        border = {peer: _arcs_from(memory, peer) for peer in peers}
        is_heard = round.is_heard
        self.packed: dict[int, Array] = {}  # the rows that each outbox is a copy of
        for peer, arcs in border.items():
            ours = np.unique(memory.listeners[arcs][is_heard[memory.arcs_back[arcs]]])
            ledgers = [memory.ledgers[state][memory.edge_of_arc[arcs]].ravel() for state in healed]
            self.packed[peer] = np.concatenate([self.said[ours][is_sent[ours]], *ledgers])
        self.outboxes = {peer: self._take(len(rows)) for peer, rows in self.packed.items()}

        self.inboxes: dict[int, Array] = {}
        for peer, arcs in border.items():
            first = self._end
            for node in np.unique(memory.speakers[arcs][is_heard[memory.arcs[arcs]]]):
                self.said[node, is_sent[node]] = self._take(is_sent[node].sum())
            for state in healed:
                self.their_ledgers[state][arcs] = self._take(len(arcs) * memory.block).reshape(len(arcs), -1)
            self.inboxes[peer] = np.arange(first, self._end)

    def _take(self, count: int) -> Array:
        self._end += count
        return np.arange(self._end - count, self._end)


def _arcs_from(memory: Memory, peer: int) -> Array:
    """The group's arcs on which a node of this peer speaks, in the order of their edges."""
    arcs = np.flatnonzero(memory.speaker_owners == peer)
    return np.asarray(arcs[np.argsort(memory.edge_of_arc[arcs])])
