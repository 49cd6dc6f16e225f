"""One node of a linear method, for any transport."""

from collections.abc import Hashable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite
from ..methods import Method
from .plan import require_linear
from .talk import Conversation, Packets, Planned, Shapes, Talker, talkative


class Node:
    """The paper's protocol at one node: give the action, take the local gradient, talk to the neighbours.

    It keeps only its own row of each matrix, and its memory does not grow with the stream. All nodes
    need the same number of exchanges at each step. A message may go missing.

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
        require_linear(method)
        labels, x0 = method.network.labels, finite("x0", x0)
        if label not in labels:
            raise ValueError(f"the network has no node {label!r}")
        if x0.ndim != 1:
            raise ValueError(f"x0 must have shape (d,), got {x0.shape}")
        own = labels.index(label)
        self.label, self._strict = label, ""
        self._engine: Talker | Planned
        try:
            form = talkative(method)
        except ValueError as reason:
            self._engine, self._strict = Planned(method, own, x0), str(reason)
        else:
            self._engine = Talker(form, own, x0, method.healed)
        self._index = {labels[j]: int(j) for j in np.sort(method.network.adjacency[[own]].indices)}
        self._step: Conversation
        self._round: tuple[Packets, Shapes] | None = None

    @property
    def neighbours(self) -> tuple[Hashable, ...]:
        return tuple(self._index)

    @property
    def waiting(self) -> bool:
        """Whether this step needs another `send` and `receive`."""
        return self._round is not None

    @property
    def action(self) -> Array:
        """x[k], where the next gradient is to be taken. At first it is x0."""
        self._require_done()
        return np.array(self._engine.action)

    def observe(self, gradient: ArrayLike) -> None:
        """Take the gradient of this node's loss at its action."""
        self._require_done()
        self._step = self._engine.step(_shaped("the gradient", gradient, self._engine.action.shape))
        self._round = next(self._step, None)

    def send(self) -> dict[Hashable, Array]:
        """The message for each neighbour."""
        return {label: self._now()[0].get(j, np.empty(0)).copy() for label, j in self._index.items()}

    def receive(self, messages: Mapping[Hashable, ArrayLike | None]) -> None:
        """Take the neighbours' messages of this round. Leave out one that was lost, or give None for it.

        Its term is dropped. If links can fail one way, the method needs `methods.healing`, or it will be biased.
        """
        shapes, heard = self._now()[1], {}
        if strangers := [label for label in messages if label not in self._index]:
            raise ValueError(
                f"node {self.label!r} takes messages from {self.neighbours}, and no other, such as {strangers[0]!r}"
            )
        for label, j in self._index.items():
            if (message := messages.get(label)) is None and self._strict:
                raise ValueError(
                    f"node {self.label!r} needs one message from each of {self.neighbours}: {self._strict}"
                )
            if message is not None and j in shapes:
                heard[j] = _shaped(f"the message from {label!r}", message, shapes[j])
        try:
            self._round = self._step.send(heard)
        except StopIteration:
            self._round = None

    def _now(self) -> tuple[Packets, Shapes]:
        if self._round is None:
            raise ValueError(f"node {self.label!r} must first observe a gradient")
        return self._round

    def _require_done(self) -> None:
        if self.waiting:
            raise ValueError(f"node {self.label!r} must first send and receive while `waiting` is true")


def _shaped(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    if (array := finite(name, value)).shape != shape:
        raise ValueError(f"mismatched shapes: {name} must have shape {shape}, got {array.shape}")
    return array
