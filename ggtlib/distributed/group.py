"""The nodes that live in one place, advanced together. They know no transport."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix
from ..methods import Method
from .plan import ACTION, GRADIENT, Plan


@dataclass(frozen=True, eq=False)
class Round:
    """`pack()` fills the outboxes. Once the inboxes are filled too, `finish()` advances the nodes."""

    outboxes: dict[int, Array]  # by peer; peers with nothing to send or to receive are left out
    inboxes: dict[int, Array]
    pack: Callable[[], object]
    finish: Callable[[], object]
    shared: bool  # whether any node of the whole network sends anything


class Group:
    """The rows of a method that belong to the nodes i with owners[i] == owner.

    Write the local gradients into `gradient`, go through `rounds`, and read the next `action`. All
    buffers are made here, so a step needs no more memory than the first one did.
    """

    def __init__(self, method: Method, owners: Sequence[int] | Array, owner: int, x0: Array) -> None:
        plan, places = Plan.of(method), np.asarray(owners)
        members, d = np.flatnonzero(places == owner), x0.shape[1]
        if plan.block not in (1, d):
            raise ValueError(f"mismatched shapes: the method is for d = {plan.block}, not {d}")
        links = method.network.adjacency[members]
        peers = {
            int(peer): (
                members[np.unique(links[:, places == peer].nonzero()[0])],
                np.unique(links.indices[places[links.indices] == peer]),
            )
            for peer in np.unique(places[links.indices])
            if peer != owner
        }
        ghosts = sum(len(theirs) for _, theirs in peers.values())
        # The state comes first and the inboxes after it, so that one product takes in both.
        self._buffer = np.zeros(((len(members) + ghosts) * plan.width, d // plan.block))
        self.state = self._buffer[: len(members) * plan.width]
        slots = self.state.reshape(len(members), plan.slots, d)
        self.action, self.gradient = slots[:, ACTION], slots[:, GRADIENT]
        self.action[:] = x0
        self.first, self.usual = (
            [self._round(plan, M, members, peers) for M in part] for part in (plan.first, plan.usual)
        )

    def rounds(self, k: int) -> list[Round]:
        return self.usual if k else self.first

    def _round(self, plan: Plan, matrix: Matrix, members: Array, peers: dict[int, tuple[Array, Array]]) -> Round:
        def span(nodes: Array) -> Array:
            return np.ravel(nodes[:, None] * plan.width + np.arange(plan.width))

        columns, rows = matrix.tocsc(), matrix[span(members)].tocsc()
        packing, weights = [sparse.csr_array((0, len(self.state)))], [rows[:, span(members)]]
        sent, received = [0], [len(self.state)]
        for ours, theirs in peers.values():
            chosen = sparse.eye_array(len(self.state), format="csr")[span(np.searchsorted(members, ours))]
            packing.append(sparse.block_diag([sparse.csr_array(plan.message(columns, i)) for i in ours]) @ chosen)
            parts = [_in_terms_of(rows[:, span(np.array([j]))], plan.message(columns, j)) for j in theirs]
            weights += parts
            sent.append(sent[-1] + packing[-1].shape[0])
            received.append(received[-1] + sum(part.shape[1] for part in parts))
        outbox, known, state = np.zeros((sent[-1], self.state.shape[1])), self._buffer[: received[-1]], self.state

        def boxes(buffer: Array, ends: list[int]) -> dict[int, Array]:
            return {peer: buffer[a:b] for peer, a, b in zip(peers, ends, ends[1:], strict=False) if b > a}

        pack = _product(sparse.vstack(packing), state, outbox)
        finish, (new, old) = _product(sparse.hstack(weights), known, state), matrix.nonzero()
        shared = bool(np.any(new // plan.width != old // plan.width))
        return Round(boxes(outbox, sent), boxes(known, received), pack, finish, shared)


def _in_terms_of(needs: Matrix, message: Array) -> Matrix:
    """The weights on a neighbour's message that give what these rows need of its slots."""
    scale = np.where(message.any(axis=0), abs(message).max(axis=0, initial=0), 1)
    return needs @ sparse.csr_array(np.linalg.pinv(message / scale) / scale[:, None])


def _product(matrix: Matrix, source: Array, target: Array) -> Callable[[], object]:
    """A function that sets target = matrix @ source. The two may overlap."""
    multiply = (matrix.toarray() if np.prod(matrix.shape) < 20_000 else sparse.csr_array(matrix)).dot

    def product() -> None:
        target[...] = multiply(source)

    return product
