"""One node of a linear method, for any transport."""

from collections.abc import Hashable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, finite
from ..methods import Method
from .group import Group, Round


class Node:
    """The paper's protocol at one node: give the action, take the local gradient, talk to the neighbours.

    It keeps only its own row of each matrix, and its memory does not grow with the stream. All nodes
    need the same number of exchanges at each step.

    >>> import ggtlib as ggt
    >>> method = ggt.variant("d-extra", ggt.read_network("path:2"), 0.5)
    >>> nodes, targets = {i: Node(method, i, x0=[0.0]) for i in (0, 1)}, (1.0, 3.0)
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
        labels, x0 = method.network.labels, finite("x0", x0)
        if label not in labels:
            raise ValueError(f"the network has no node {label!r}")
        if x0.ndim != 1:
            raise ValueError(f"x0 must have shape (d,), got {x0.shape}")
        own = labels.index(label)
        self.label, self._group = label, Group(method, range(len(labels)), own, x0[None])
        self._index = {labels[j]: int(j) for j in np.sort(method.network.adjacency[[own]].indices)}
        self._pending: list[Round] = []
        self._started = False

    @property
    def neighbours(self) -> tuple[Hashable, ...]:
        return tuple(self._index)

    @property
    def waiting(self) -> bool:
        """Whether this step needs another `send` and `receive`."""
        return bool(self._pending)

    @property
    def action(self) -> Array:
        """x[k], where the next gradient is to be taken. At first it is x0."""
        self._require(waiting=False)
        return np.array(self._group.action[0])

    def observe(self, gradient: ArrayLike) -> None:
        """Take the gradient of this node's loss at its action."""
        self._require(waiting=False)
        self._group.gradient[0] = _shaped("the gradient", gradient, self._group.gradient.shape[1:])
        self._pending, self._started = list(self._group.rounds(self._started)), True
        self._skip_silent()

    def send(self) -> dict[Hashable, Array]:
        """The message for each neighbour."""
        self._require(waiting=True)
        now = self._pending[0]
        now.pack()
        return {label: now.outboxes.get(j, np.empty(0)).copy() for label, j in self._index.items()}

    def receive(self, messages: Mapping[Hashable, ArrayLike]) -> None:
        """Take each neighbour's message of this round. Call `send` first."""
        self._require(waiting=True)
        if set(messages) != set(self._index):
            raise ValueError(f"node {self.label!r} needs one message from each of {self.neighbours}, and no other")
        now = self._pending[0]
        for label, j in self._index.items():
            if j in now.inboxes:
                now.inboxes[j][...] = _shaped(f"the message from {label!r}", messages[label], now.inboxes[j].shape)
        self._pending.pop(0).finish()
        self._skip_silent()

    def _skip_silent(self) -> None:
        while self._pending and not self._pending[0].shared:
            self._pending.pop(0).finish()

    def _require(self, waiting: bool) -> None:
        if self.waiting != waiting:
            due = "observe a gradient" if waiting else "send and receive while `waiting` is true"
            raise ValueError(f"node {self.label!r} must first {due}")


def _shaped(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    if (array := finite(name, value)).shape != shape:
        raise ValueError(f"mismatched shapes: {name} must have shape {shape}, got {array.shape}")
    return array
