"""One node's step as a conversation: it yields what it sends in a round, and is given what it heard."""

from collections.abc import Generator, Sequence
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.messages import Messages, Stage
from .group import Group

Packets: TypeAlias = dict[int, Array]  # by neighbour
Shapes: TypeAlias = dict[int, tuple[int, ...]]
Conversation: TypeAlias = Generator[tuple[Packets, Shapes], Packets, None]


def schedule(form: Messages) -> str:
    """Whether the action's message can share a round with the others: those of this step, or of the next."""
    move, track = (stage.local[:, len(stage.states) :] for stage in (form.move, form.track))
    return "this" if not move[:, :, :, 1:].any() else "apart" if track[:, :, :, -1].any() else "next"


class Talker:
    """A node that sends the method's own messages, so that it can drop the term of one that is missing."""

    def __init__(self, form: Messages, own: int, x0: Array, healed: bool) -> None:
        if (block := form.recursion.block) not in (1, len(x0)):
            raise ValueError(f"mismatched shapes: the method is for d = {block}, not {len(x0)}")
        listener, speaker, _ = form.recursion.network.arcs
        self.peers, self.schedule = speaker[listener == own].tolist(), schedule(form)
        self.weights = {state: a[listener == own] for state, a in form.weights.items()}
        self.start, self.track, self.move = (
            Stage(each.states, each.talkers, each.sources, each.local[own].copy())
            for each in (form.start, form.track, form.move)
        )
        self.action, self.shape = x0.copy(), (block, len(x0) // block)
        kept = [state for state in form.weights if healed and form.kept(state)]
        self.ledgers = {state: np.zeros((len(self.peers), *self.shape)) for state in kept}
        self.z, self.moved = self.action.reshape(1, *self.shape), dict[str, Array]()
        self.stage = self.start

    def _apply(self, stage: Stage, *sources: Array) -> tuple[Array, dict[str, Array]]:
        """The states' local terms, and the messages."""
        made = np.tensordot(stage.local, np.concatenate(sources), 2)
        return made[: len(stage.states)], dict(zip(stage.talkers, made[len(stage.states) :], strict=True))

    def _exchange(self, messages: dict[str, Array]) -> Conversation:
        """A packet holds the messages, and then their ledgers for that neighbour."""
        if not messages:
            return
        kept = [state for state in messages if state in self.ledgers]
        sent = {
            peer: np.concatenate([*messages.values(), *(self.ledgers[state][i] for state in kept)])
            for i, peer in enumerate(self.peers)
        }
        heard = yield sent, {peer: packet.shape for peer, packet in sent.items()}
        self.moved |= {state: np.zeros(self.shape) for state in messages}
        for i, peer in ((i, peer) for i, peer in enumerate(self.peers) if peer in heard):
            parts = heard[peer].reshape(-1, *self.shape)
            for (state, own), theirs in zip(messages.items(), parts, strict=False):
                gap = own - theirs
                if state in kept:
                    gap -= (self.ledgers[state][i] + parts[len(messages) + kept.index(state)]) / 2
                    self.ledgers[state][i] += gap
                self.moved[state] += self.weights[state][i] * gap

    def _finished(self, states: Sequence[str], local: Array) -> Array:
        return np.reshape(
            [own - self.moved.pop(state, 0) for state, own in zip(states, local, strict=True)], local.shape
        )

    def step(self, gradient: Array) -> Conversation:
        x, g, stage = self.action.reshape(1, *self.shape), gradient.reshape(1, *self.shape), self.stage
        local, messages = self._apply(stage, self.z, g)
        if self.schedule == "this":
            yield from self._exchange(messages | self._apply(self.move, x, 0 * local)[1])
        elif self.schedule == "apart" or stage is self.start:
            yield from self._exchange(messages)
        self.z, self.stage = np.concatenate([x, self._finished(stage.states, local)]), self.track
        local, messages = self._apply(self.move, self.z)
        if self.schedule != "this":
            early = self._apply(self.track, self.z, 0 * g)[1] if self.schedule == "next" else {}
            yield from self._exchange(messages | early)
        self.action = self._finished(self.move.states, local).ravel()


class Planned:
    """A node of any linear method. It needs every message."""

    def __init__(self, method: Method, own: int, x0: Array) -> None:
        self.group, self.started = Group(method, range(method.network.n), own, x0[None]), False
        self.action = self.group.action[0]

    def step(self, gradient: Array) -> Conversation:
        self.group.gradient[0], rounds, self.started = gradient, self.group.rounds(self.started), True
        for now in rounds:
            if now.shared:
                now.pack()
                heard = yield now.outboxes, {peer: box.shape for peer, box in now.inboxes.items()}
                for peer, box in now.inboxes.items():
                    box[...] = heard[peer]
            now.finish()


def talkative(method: Method) -> Messages:
    """The method's messages. Raises ValueError if it has none, or if a plan sends less because they coincide."""
    form = Messages.of(method.recursion)
    move, track = (stage.local[0, len(stage.states) :] for stage in (form.move, form.track))
    rows = np.concatenate([move, track[:, :, :-1]]).reshape(-1, move.shape[2] * move.shape[3])
    rows /= np.where(rows.any(axis=0), abs(rows).max(axis=0, initial=0), 1)
    if not method.healed and schedule(form) == "next" and np.linalg.matrix_rank(rows, rtol=1e-12) < len(rows):
        raise ValueError("this method's messages are merged into fewer floats; wrap it in methods.healing")
    return form
