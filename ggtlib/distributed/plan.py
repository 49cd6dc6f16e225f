"""A step as rounds of messages between neighbours.

Each node keeps a few slots, such as its action and its gradient. A round is a linear map on all slots that
uses only the graph's edges. What the neighbours need of a node is a subspace of its slots, and the
node sends a basis of that subspace: no message can be left out.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix
from ..methods import Method
from ..methods.recursion import Recursion, Table

ACTION, GRADIENT = 0, 1  # the first two slots


def require_linear(method: Method) -> Recursion:
    if not isinstance(method, Method) or (recursion := method.recursion) is None or recursion.hops > 1:
        raise ValueError("separate nodes run linear methods whose weights reach one hop")
    return recursion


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
    def of(cls, method: Method) -> "Plan":
        recursion = require_linear(method)
        (x, *others), size, block = recursion.states, recursion.size, recursion.block
        eye = sparse.eye_array(size, format="csr")

        def weights(table: Table, state: str) -> dict[str, Matrix]:
            row = table.get(state, {}).items()
            found = {key: M * eye if isinstance(M, float) else sparse.csr_array(M) for key, M in row}
            return {key: M for key, M in found.items() if M.count_nonzero()}

        def local(*matrices: Matrix) -> bool:
            return all(np.array_equal(*np.floor_divide(M.nonzero(), block)) for M in matrices)

        A, S = ({s: weights(table, s) for s in recursion.states} for table in (recursion.advance, recursion.start))
        B = {s: A[s].pop("gradient", 0 * eye) for s in others}
        silent_move = local(*(M for key, M in A[x].items() if key != x))
        # The order of the slots is the layout of a checkpoint.
        carried = [s for s in others if A[s] or x in S[s] or (S[s].get("gradient", 0 * eye) != B[s]).nnz]
        early, copied = local(*B.values()), silent_move and x not in A[x]
        delayed = [s for s in others if x in A[s]] * (early and copied)
        kept = [*carried, x, *(s for s in others if s not in carried)]
        slots: list[Hashable] = [ACTION, GRADIENT, *([*carried, *((s,) for s in delayed)] if early else kept)]
        count = len(slots)
        now = {slot: sparse.eye_array(size, count * size, k=i * size, format="csr") for i, slot in enumerate(slots)}
        zero = 0 * now[ACTION]
        inputs: dict[Hashable, Matrix] = {x: now[ACTION], "gradient": now[GRADIENT]}

        def total(row: dict[str, Matrix], values: Mapping[Hashable, Matrix]) -> Matrix:
            return sum((M @ values[key] for key, M in row.items()), zero)

        def round_of(changes: Mapping[Hashable, Matrix]) -> Matrix:
            order = np.arange(count * size).reshape(count, -1, block).swapaxes(0, 1).ravel()
            matrix = sparse.vstack([changes.get(slot, now[slot]) for slot in slots], format="csr")[order][:, order]
            matrix.eliminate_zeros()
            return matrix

        if early:
            # A slot holds its state but for the newest gradient, which needs no message: one round does it all.
            z = inputs | {s: now.get(s, zero) + B[s] @ now[GRADIENT] for s in others}
            start: dict[Hashable, Matrix] = {s: total(S[s], inputs) - B[s] @ now[GRADIENT] for s in carried}
            step: dict[Hashable, Matrix] = {ACTION: total(A[x], z)}
            for s in delayed:
                # x follows from the last states, so its term can be kept from the last message.
                weight = A[s].pop(x)
                start[s,], step[s,] = weight @ now[ACTION], weight @ step[ACTION]
            step |= {s: total(A[s], z) + now.get((s,), zero) for s in carried}
            return cls([round_of(start), round_of(step)], [round_of(step)], count, block)
        move = round_of({ACTION: total(A[x], now)})
        first = round_of({x: now[ACTION]} | {s: total(S[s], inputs) for s in others})
        track = round_of({x: now[ACTION]} | {s: total(A[s], now) + B[s] @ now[GRADIENT] for s in others})
        return cls([first, move], [move @ track] if silent_move else [track, move], count, block)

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
