"""A GGT step as rounds of messages between neighbours.

Each node keeps a few slots, such as x, s and its gradient. A round is a linear map on all slots that
uses only the graph's edges. What the neighbours need of a node is a subspace of its slots, and the
node sends a basis of that subspace: no message can be left out.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, whole
from ..methods import GGT

ACTION, GRADIENT = 0, 1  # the first two slots


@dataclass(frozen=True, eq=False)
class Plan:
    """Rows and columns are ordered by node, then slot, then the coordinate of an nd x nd method."""

    first: list[Matrix]  # the rounds of step 0, which turn x[0] and g[0] into x[1]
    usual: list[Matrix]
    slots: int
    block: int

    @property
    def width(self) -> int:
        return self.slots * self.block

    @classmethod
    def of(cls, method: GGT) -> "Plan":
        if not isinstance(method, GGT) or method.hops > 1:
            raise ValueError("separate nodes run GGT methods whose matrices reach one hop")
        H1, H2, H3, H4, H5, Sx, Sg = map(sparse.csr_array, (*method.H[:5], *method.start))
        n, block, I = method.network.n, method.block, sparse.eye_array(H1.shape[0], format="csr")

        def local(matrix: Matrix) -> bool:
            rows, columns = matrix.nonzero()
            return bool(np.all(rows // block == columns // block))

        def round_of(slots: str, **rows: dict[str, Matrix]) -> Matrix:
            """Each named slot becomes a sum of matrices times slots. The others stay."""
            grid = [[rows.get(new, {new: I}).get(old, 0 * I) for old in slots] for new in slots]
            order = np.arange(len(slots) * n * block).reshape(len(slots), n, block).swapaxes(0, 1).ravel()
            matrix = sparse.block_array(grid, format="csr")[order][:, order]
            matrix.eliminate_zeros()
            return matrix

        if local(H5):
            # p is s but for its newest gradient: s = p - H5 g needs no message, so one round does it all.
            slots, x = "xgpq", {"x": H1, "p": H2, "g": -H2 @ H5}
            p = {"p": H4, "g": H5 - H4 @ H5}
            if not H1.count_nonzero() and local(H2):
                # x follows from the last s, so H3 x can be kept from the last message, in q.
                late = {"p": H3 @ H2, "g": -H3 @ H2 @ H5}
                step = round_of(slots, x=x, p=p | {"q": I}, q=late)
                start = round_of(slots, p={"x": Sx, "g": Sg + H5}, q={"x": H3})
            else:
                slots = "xgp"
                step, start = round_of(slots, x=x, p=p | {"x": H3}), round_of(slots, p={"x": Sx, "g": Sg + H5})
            return cls([start, step], [step], len(slots), block)
        slots, remember = "xgsuh", {"u": {"x": I}, "h": {"g": I}}  # u and h are the last x and g
        move = round_of(slots, x={"x": H1, "s": H2})
        start = round_of(slots, s={"x": Sx, "g": Sg}, **remember)
        track = round_of(slots, s={"u": H3, "s": H4, "h": H5, "g": -H5}, **remember)
        return cls([start, move], [move @ track] if local(H2) else [track, move], len(slots), block)

    def message(self, columns: Matrix, node: int) -> Array:
        """The combinations of its slots that `node` sends in a round, given in compressed columns."""
        part = columns[:, node * self.width : (node + 1) * self.width].tocoo()
        away = part.row // self.width != node
        _, rows = np.unique(part.row[away], return_inverse=True)
        needs = np.zeros((rows.max(initial=-1) + 1, self.width))
        needs[rows, part.col[away]] = part.data[away]
        # Slots differ in their units, so independence is judged with each scaled to size 1.
        scaled = needs / np.where(needs.any(axis=0), abs(needs).max(axis=0, initial=0), 1)
        rest, chosen = scaled.copy(), []
        while (new := np.linalg.norm(rest, axis=1) > 1e-12 * np.linalg.norm(scaled, axis=1)).any():
            chosen.append(int(np.argmax(new)))
            direction = rest[chosen[-1]] / np.linalg.norm(rest[chosen[-1]])
            rest -= np.outer(rest @ direction, direction)
        return np.asarray(needs[chosen] / abs(needs[chosen]).max(axis=1, keepdims=True, initial=0))


@dataclass(frozen=True)
class Traffic:
    """What one step costs, after the start."""

    rounds: int  # exchanges that must wait for each other
    floats_per_link: int  # from one node to one neighbour, at the busiest node
    floats: int  # over all links, in both directions


def traffic(method: GGT, d: Any = 1) -> Traffic:
    """The messages of one step in d dimensions.

    >>> import ggtlib as ggt
    >>> traffic(ggt.variant("d-extra", ggt.read_network("ring:5"), 0.1), d=6)
    Traffic(rounds=1, floats_per_link=6, floats=60)
    """
    plan, network = Plan.of(method), method.network
    if plan.block not in (1, whole("d", d)):
        raise ValueError(f"mismatched shapes: the method is for d = {plan.block}, not {d}")
    columns = [matrix.tocsc() for matrix in plan.usual]
    sent = np.array([[len(plan.message(each, i)) for i in range(network.n)] for each in columns]) * (d // plan.block)
    return Traffic(int(sent.any(axis=1).sum()), int(sent.sum(axis=0).max()), int(sent.sum(axis=0) @ network.degrees))
