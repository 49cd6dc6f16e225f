"""One node of a linear method, for any transport.

A node is a `Group` with one member (methods/messages/ says what it sends, and how a round is computed). This file
adds the order of the calls, the neighbours' labels, and the checks of what arrives.
"""

from collections.abc import Hashable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite
from ..methods import Method
from ..methods.messages import ACTION_SLOT, GRADIENT_SLOT, Group, Turn
from .sending import rounds_of_node


class Node:
    """The paper's protocol at one node: give the action, take the local gradient, talk to the neighbours.

    In each step, call `observe`; then `send` and `receive` for as long as the node is `waiting`. All nodes need
    the same number of rounds. A node keeps only its own row of each matrix, and its memory does not grow.

    Parameters
    ----------
    method : Method
        A linear method whose weights reach one hop. Its network may be directed, or a cycle of graphs.
    label : hashable
        Which node of the method's network this is.
    x0 : array of shape (d,)
        Its first action.

    Attributes
    ----------
    label : hashable
        As given.
    neighbours : tuple
        The labels of those that it hears.
    action : array of shape (d,)
        Where the next gradient is to be taken.
    waiting : bool
        Whether this step needs another round.

    Raises
    ------
    ValueError
        If separate nodes cannot run the method, the network has no such node, or x0 has another shape.

    Examples
    --------
    >>> method = ggt.variant("d-extra", ggt.read_network("path:2"), 0.5)
    >>> nodes, targets = {i: ggt.distributed.Node(method, i, x0=[0.0]) for i in (0, 1)}, (1.0, 3.0)
    >>> for _ in range(60):
    ...     for i, node in nodes.items():
    ...         node.observe(node.action - targets[i])
    ...     while nodes[0].waiting:
    ...         sent = {i: node.send() for i, node in nodes.items()}
    ...         for i, node in nodes.items():
    ...             node.receive({j: sent[j][i] for j in node.neighbours})
    >>> nodes[0].action.round(6)
    array([2.])
    """

    def __init__(self, method: Method, label: Hashable, x0: ArrayLike) -> None:
        x0 = finite("x0", x0)
        if x0.ndim != 1:
            raise ValueError(f"x0 must have shape (d,), got {x0.shape}")
        steps, self._why_none_may_be_lost = rounds_of_node(method, len(x0))
        network = method.network
        if label not in network.labels:
            raise ValueError(f"the network has no node {label!r}")
        self.label = label
        own_index = network.labels.index(label)
        links_either_way = (network.adjacency + network.adjacency.T)[[own_index]]
        self._labels = {index: network.labels[index] for index in links_either_way.nonzero()[1].tolist()}
        # Each node owns itself, so a neighbour's index is also the key of its outbox and inbox.
        self._group = Group(
            steps,
            len(x0),
            owners=np.arange(network.n),
            owner=own_index,
            lossy=self._why_none_may_be_lost is None,
        )
        self._group.slot(ACTION_SLOT)[...] = x0
        self._steps_begun = 0
        self._turns_left: list[Turn] = []  # in this step; the first is waiting for the neighbours' packets

    @property
    def neighbours(self) -> tuple[Hashable, ...]:
        """The labels of those that it hears, in the network's order. On a cycle of graphs: in the coming round."""
        turns = self._turns_left or self._group.turns_of_step(self._steps_begun)
        coming = next((turn for turn in turns if turn.talks), turns[-1])
        return tuple(self._by_label(coming.speakers))

    @property
    def waiting(self) -> bool:
        """Whether this step needs another `send` and `receive`."""
        return bool(self._turns_left)

    @property
    def action(self) -> Array:
        """x[k], with shape (d,): where the next gradient is to be taken. At first it is x0."""
        self._require_step_done()
        return np.array(self._group.slot(ACTION_SLOT)[0])

    def observe(self, gradient: ArrayLike) -> None:
        """Begin a step.

        Parameters
        ----------
        gradient : array of shape (d,)
            The gradient of this node's loss at its action.

        Raises
        ------
        ValueError
            If the last step is not finished, or the gradient has another shape or is not finite.
        """
        self._require_step_done()
        slot = self._group.slot(GRADIENT_SLOT)[0]
        slot[...] = _shaped("the gradient", gradient, slot.shape)
        self._turns_left = list(self._group.turns_of_step(self._steps_begun))
        self._steps_begun += 1
        self._go_on_until_it_talks()

    def send(self) -> dict[Hashable, Array]:
        """This round's packets.

        Returns
        -------
        dict of label to array
            The packet for each node that hears this one: all of the round's messages, and then any ledgers.

        Raises
        ------
        ValueError
            If the node is not `waiting`.
        """
        turn = self._waiting_turn()
        outboxes = turn.outboxes
        listeners = self._by_label(turn.listeners)
        return {label: outboxes.get(index, np.empty(0)).copy() for label, index in listeners.items()}

    def receive(self, messages: Mapping[Hashable, ArrayLike | None]) -> None:
        """End this round.

        Parameters
        ----------
        messages : mapping of label to array
            What each neighbour sent to this node. Leave out a packet that was lost, or give None for it: its terms
            are dropped. If links can fail one way, the method needs `methods.healing`, or it will be biased.
            So will one that `healing` refuses, such as one with unsymmetric weights, after any loss at all.

        Raises
        ------
        ValueError
            If the node is not `waiting`, a packet is from a stranger or has another shape, or one is missing and
            the method needs them all.
        """
        turn = self._waiting_turn()
        speakers = self._by_label(turn.speakers)
        for label in messages:
            if label not in speakers:
                raise ValueError(
                    f"node {self.label!r} takes messages from {self.neighbours}, and no other, such as {label!r}"
                )
        lost = np.array([messages.get(label) is None for label in speakers])
        if lost.any() and self._why_none_may_be_lost is not None:
            raise ValueError(
                f"node {self.label!r} needs one message from each of {self.neighbours}: {self._why_none_may_be_lost}"
            )
        inboxes = turn.inboxes
        for label, index in speakers.items():
            packet = messages.get(label)
            if packet is not None and index in inboxes:
                inboxes[index][...] = _shaped(f"the message from {label!r}", packet, inboxes[index].shape)
        turn.listen(lost if lost.any() else None)
        self._turns_left.pop(0)
        self._go_on_until_it_talks()

    def _by_label(self, indices: Array) -> dict[Hashable, int]:
        return {self._labels[index]: index for index in indices.tolist()}

    def _go_on_until_it_talks(self) -> None:
        """Take the turns that need no message, and prepare the packets of the next one that does."""
        while self._turns_left and not self._turns_left[0].talks:
            self._turns_left.pop(0).listen()
        if self._turns_left:
            self._turns_left[0].speak()

    def _waiting_turn(self) -> Turn:
        if not self.waiting:
            raise ValueError(f"node {self.label!r} must first observe a gradient")
        return self._turns_left[0]

    def _require_step_done(self) -> None:
        if self.waiting:
            raise ValueError(f"node {self.label!r} must first send and receive while `waiting` is true")


def _shaped(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    array = finite(name, value)
    if array.shape != shape:
        raise ValueError(f"mismatched shapes: {name} must have shape {shape}, got {array.shape}")
    return array
