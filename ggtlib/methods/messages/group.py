"""The one way to run rounds: for one node, a rank's nodes, or all of them. It knows no transport.

With t the messages, node i takes this value for neighbour j's, and adds `enters` times it to its slots:

    t_j                          if j is heard
    t_j + (psi_ij + psi_ji)/2    if j is heard and the message is healed; then psi_ij grows by t_i less that value
    t_i                          if j's packet is lost

psi is the ledger of `healing`, where the same rule is written for the gap, t_i less the value taken. Only the sum of
an edge's two ends is ever used, so a group keeps one total per edge: that of its own ends. All of this is linear, and
is worked out once as matrices on the rows of `Memory`.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, Matrix
from .memory import Mail, Memory
from .products import LossyMatrix, Product, assembled, blocks_entries, copy_entries
from .rounds import Round, StepRounds
from .schedule import Slot
from .weights import blocks_at


class Group:
    """The nodes i with owners[i] == owner, in d dimensions. It keeps nothing of the other nodes, and never grows.

    Write the inputs into `slot(...)`, and take the turns of a step: those of `first_step`, and from then on those of
    `usual_step`. With `lossy`, packets may be lost.
    """

    def __init__(self, steps: StepRounds, d: int, owners: Array, owner: int, lossy: bool) -> None:
        rounds = list(dict.fromkeys([*steps.first, *steps.usual]))
        memory = Memory(rounds, owners, owner)
        self.values = np.zeros((memory.size, d // memory.block))
        turns = {round: Turn(round, memory, self.values, lossy) for round in rounds}
        self.first_step = [turns[round] for round in steps.first]
        self.usual_step = [turns[round] for round in steps.usual]
        self._period = steps.period
        self.slots = tuple(memory.slots)
        self._rows = {slot: _stretch(rows) for slot, rows in memory.slots.items()}
        self._d = d

    def turns_of_step(self, k: int) -> list["Turn"]:
        """From k = 0, the first step. This also follows a cycle of graphs."""
        if k == 0:
            return self.first_step
        count = len(self.usual_step) // self._period
        first = (k - 1) % self._period * count
        return self.usual_step[first : first + count]

    def slot(self, slot: Slot) -> Array:
        """A view of a slot, with shape (members, d)."""
        return self.values[self._rows[slot]].reshape(-1, self._d)


class Turn:
    """A group's part in one round: `speak`, carry each outbox to that peer's inbox, and `listen`."""

    def __init__(self, round: Round, memory: Memory, values: Array, lossy: bool) -> None:
        self.talks = bool(round.messages)  # if not, `listen` is all there is to do
        self.speakers = memory.speakers[round.is_heard[memory.arcs]]  # whom the members hear, once for each arc
        self.listeners = memory.speakers[round.is_heard[memory.arcs_back]]  # and who hears them
        self._values = values
        self._outboxes: dict[int, slice] = {}
        self._inboxes: dict[int, slice] = {}

        self._written = _stretch(np.concatenate([memory.slots[slot] for slot in [*round.table, *round.ledgers]]))
        update = _own_terms(round, memory)

        if self.talks:
            mail = Mail(memory, round)
            self._outboxes = {peer: _stretch(rows) for peer, rows in mail.outboxes.items() if len(rows)}
            self._inboxes = {peer: _stretch(rows) for peer, rows in mail.inboxes.items() if len(rows)}
            speech = _speech(round, memory, mail)
            spoken = slice(memory.first_mail_row, memory.first_mail_row + speech.shape[0])
            self.speech = Product(values, spoken, speech)

            arcs = _ArcTerms.of(round, memory, mail)
            gaps = arcs.own - arcs.taken  # gap_ij = t_i - taken_ij
            update = update + arcs.into_slots @ arcs.taken  # slot_i += enters_ij taken_ij
            update = update + arcs.into_ledgers @ gaps  # psi_ij += gap_ij
            if lossy:
                # To correct for a lost packet: slot_i += enters_ij gap_ij, which turns taken_ij into t_i,
                # and psi_ij -= gap_ij, which leaves the ledger as it was.
                per_gap = (arcs.into_slots - arcs.into_ledgers)[self._written]
                self._lossy_update = LossyMatrix(update[self._written], per_gap, gaps, len(memory.arcs))
        self.update = Product(values, self._written, update[self._written])

    @property
    def outboxes(self) -> dict[int, Array]:
        """Views, by peer. A peer that gets nothing is left out."""
        return {peer: self._values[rows] for peer, rows in self._outboxes.items()}

    @property
    def inboxes(self) -> dict[int, Array]:
        return {peer: self._values[rows] for peer, rows in self._inboxes.items()}

    def speak(self) -> None:
        """Work out the members' messages, and fill the outboxes."""
        self.speech.apply()

    def listen(self, lost: Array | None = None) -> None:
        """Compute the round's slots. `lost` marks the group's arcs that heard nothing, in the network's order."""
        if lost is None:
            self.update.apply()
        else:
            self._values[self._written] = self._lossy_update.given(lost) @ self._values


def _own_terms(round: Round, memory: Memory) -> Matrix:
    """What needs no message: each node's own block of each weight, and all other slots as they stand."""
    parts = [copy_entries(rows, rows) for slot, rows in memory.slots.items() if slot not in round.table]
    for slot, row in round.table.items():
        for source, weight in row.items():
            if not isinstance(weight, float):
                own_blocks = blocks_at(weight, round.block, memory.members, memory.members)
                parts.append(blocks_entries(memory.slots[slot], memory.slots[source], own_blocks))
            elif weight != 0:
                parts.append(copy_entries(memory.slots[slot], memory.slots[source], weight))
    return assembled(parts, (memory.size, memory.size))


def _speech(round: Round, memory: Memory, mail: Mail) -> Matrix:
    """From the memory to the members' messages, followed by the outboxes."""
    says = np.concatenate([message.says[memory.members] for message in round.messages], axis=1)
    sources = np.hstack([memory.slots[source] for source in round.sources])
    said = mail.said[memory.members]
    parts = [blocks_entries(said, sources, says), *(copy_entries(rows, rows) for rows in memory.ledgers.values())]
    all_rows = assembled(parts, (memory.size, memory.size))
    return all_rows[np.concatenate([said.ravel(), *mail.packed.values()])]


class _ArcTerms(NamedTuple):
    """Matrices between the memory and the arcs. Each arc has a row for each row of its messages."""

    own: Matrix  # memory -> arcs: the listener's own message
    taken: Matrix  # memory -> arcs: the value that it takes for the speaker's, if that is heard
    into_slots: Matrix  # arcs -> slots, by `enters`
    into_ledgers: Matrix  # arcs -> the ledgers of their edges

    @classmethod
    def of(cls, round: Round, memory: Memory, mail: Mail) -> "_ArcTerms":
        own_rows = mail.said[memory.listeners]  # (arcs, rows)
        arc_rows = np.arange(own_rows.size).reshape(own_rows.shape)
        listener_places = np.searchsorted(memory.members, memory.listeners)
        border = memory.crosses_border
        taken = [copy_entries(arc_rows, mail.said[memory.speakers])]
        into_slots = []
        into_ledgers = []
        ends = np.cumsum([message.rows for message in round.messages])
        for message, its_rows in zip(round.messages, np.hsplit(arc_rows, ends[:-1]), strict=True):
            for slot, blocks in message.enters.items():
                into_slots.append(blocks_entries(memory.slots[slot][listener_places], its_rows, blocks[memory.arcs]))
            if message.ledger is not None:
                our_ledgers = memory.ledgers[message.ledger][memory.edge_of_arc]
                taken.append(copy_entries(its_rows, our_ledgers, 0.5))
                taken.append(copy_entries(its_rows[border], mail.their_ledgers[message.ledger][border], 0.5))
                into_ledgers.append(copy_entries(our_ledgers, its_rows))
        to_arcs = (arc_rows.size, memory.size)
        from_arcs = (memory.size, arc_rows.size)
        own = assembled([copy_entries(arc_rows, own_rows)], to_arcs)
        return cls(own, assembled(taken, to_arcs), assembled(into_slots, from_arcs), assembled(into_ledgers, from_arcs))


def _stretch(rows: Array) -> slice:
    """Rows that lie together, as a slice. Unlike a view, it survives a copy or a pickle of the group."""
    return slice(int(rows.min()), int(rows.max()) + 1)
