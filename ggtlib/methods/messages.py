"""A linear method as messages, so that one that is lost can drop its term.

Every weight of a state is a local part plus a_ij b on the edges, with one a for that state. The state's step is then
its local terms less the sum of a_ij (t_i - t_j), where t_i, the sum of b times each source, is node i's message.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense
from .base import Method, State
from .links import Exchange
from .recursion import ACTION, GRADIENT, Recursion, Table

ROUNDING = 1e-12


class NotMessages(ValueError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"the method cannot be written as messages that a link may lose: {reason}")


@dataclass(frozen=True, eq=False)
class Stage:
    """A part of a step. At each node, `local` maps the sources to the states' local terms, then to the messages."""

    states: Sequence[str]
    talkers: Sequence[str]  # the states that take in a message
    sources: Sequence[str]
    local: Array  # (node, state or message, block, source, block)

    @cached_property
    def matrix(self) -> Matrix:
        """The same for all nodes at once, ordered like the method's own matrices."""
        n, outputs, block, sources, _ = self.local.shape
        node, output, p, source, q = where = self.local.nonzero()
        places = (output * n + node) * block + p, (source * n + node) * block + q
        matrix = sparse.csr_array((self.local[where], places), shape=(outputs * n * block, sources * n * block))
        return matrix.toarray() if n * block <= 30 else matrix


@dataclass(frozen=True, eq=False)
class Messages:
    recursion: Recursion
    weights: dict[str, Array]  # a_ij, along `Network.arcs`, for each state that takes in a message
    start: Stage  # the other states, from the first action and gradient
    track: Stage  # the other states, from the last states and the new gradient
    move: Stage  # the next action

    @classmethod
    def of(cls, recursion: Recursion | None) -> "Messages":
        if recursion is None:
            raise NotMessages("it is neither linear nor one of the baselines")
        n, block, states = recursion.network.n, recursion.block, recursion.states
        (listener, speaker, _), nodes, span = recursion.network.arcs, np.arange(n), np.arange(block)

        def blocks(M: Matrix, i: Array, j: Array) -> Array:
            rows, columns = np.broadcast_arrays(
                i[:, None, None] * block + span[:, None], j[:, None, None] * block + span
            )
            if isinstance(M, float) or not len(i):
                return np.asarray((M if len(i) else 0.0) * (rows == columns))
            return np.reshape(M[rows.ravel(), columns.ravel()], rows.shape)

        weights: dict[str, Array] = {}

        def parts(state: str, M: Matrix) -> tuple[Array, Array]:
            """The local blocks and b."""
            own, away = blocks(M, nodes, nodes), blocks(M, listener, speaker)
            if recursion.hops > 1 and np.ndim(M) and len(M.nonzero()[0]) > sum(map(np.count_nonzero, (own, away))):
                raise NotMessages(f"the weights of {state} reach more than one hop")
            if not away.any():
                return own, 0 * own[0]
            arc, p, q = np.unravel_index(abs(away).argmax(), away.shape)
            a = weights.setdefault(state, away[:, p, q] / away[arc, p, q])
            b = away[abs(a).argmax()] / a[abs(a).argmax()]
            if np.any(abs(away - a[:, None, None] * b) > ROUNDING * abs(b)):
                raise NotMessages(f"the terms of {state} weigh the edges in different proportions")
            return own + np.bincount(listener, a)[:, None, None] * b, b

        def stage(table: Table, made: Sequence[str], sources: Sequence[str]) -> Stage:
            local = np.zeros((2, n, len(made), block, len(sources), block))
            for i, state in enumerate(made):
                for source, M in table.get(state, {}).items():
                    local[0, :, i, :, sources.index(source)], local[1, :, i, :, sources.index(source)] = parts(state, M)
            talks = local[1].any(axis=(0, 2, 3, 4))
            talkers = [state for state, yes in zip(made, talks, strict=True) if yes]
            return Stage(made, talkers, sources, np.concatenate([local[0], local[1][:, talks]], axis=1))

        track, move = (
            stage(recursion.advance, states[1:], [*states, GRADIENT]),
            stage(recursion.advance, states[:1], states),
        )
        return cls(recursion, weights, stage(recursion.start, states[1:], [ACTION, GRADIENT]), track, move)

    def said(self, stage: Stage, state: str) -> Matrix:
        """From the stage's sources at all nodes to their messages for this state."""
        first = (len(stage.states) + stage.talkers.index(state)) * self.recursion.size
        return stage.matrix[first : first + self.recursion.size]

    def kept(self, state: str) -> bool:
        """Whether the invariant counts this state, so that a message lost one way breaks it."""
        return bool(np.any(self.recursion.invariant.get(state, 0)))

    @cached_property
    def fault(self) -> str | None:
        """What a link that fails both ways would break. Each term is set against its like, so units play no part."""
        recursion, space = self.recursion, self.recursion.space
        (listener, speaker, reverse), N = recursion.network.arcs, space.A.shape[0]
        for state, a in self.weights.items():
            if self.kept(state):
                F = recursion.invariant[state].reshape(-1, recursion.network.n, recursion.block)
                gained, lost = F[:, listener] * a[:, None], F[:, speaker] * a[reverse, None]
                if np.any(abs(gained - lost) > ROUNDING * abs(gained)):
                    return f"the two ends of a link move {state} unequally, so a failure breaks the invariant"
        for stage in (self.track, self.move):
            for state in stage.talkers:
                # `balanced` takes each node's value less its predecessor's.
                said, U = self.said(stage, state), space.balanced

                def rest(f: Callable[[Matrix], Matrix], said: Matrix = said, U: Matrix = U) -> list[Matrix]:
                    on_z = f(U) @ f(said[:, :N])
                    on_g = on_z @ f(space.Zg) + (f(U) @ f(said[:, N:]) if said.shape[1] > N else 0)
                    return [dense(abs(M).max(axis=1)) for M in (on_z @ f(space.Zx), on_g @ f(U))]

                if np.any(np.array(rest(lambda M: M)) > ROUNDING * np.array(rest(abs))):
                    return f"the messages for {state} differ at the optimum, so a failure moves it away"
        return None

    def mean(self, failure: float) -> Recursion:
        """The expected step. Its start is the loss-free one, which has the same invariant."""
        old, size = self.recursion, self.recursion.size
        advance = {state: dict(row) for state, row in old.advance.items()}
        for stage in (self.track, self.move):
            for state in stage.talkers:
                i, matrix = stage.states.index(state), dense(stage.matrix)
                for j, source in enumerate(stage.sources):
                    if np.ndim(M := advance[state].get(source, 0.0)):
                        local = matrix[i * size : i * size + size, j * size : j * size + size]
                        advance[state][source] = old.network.operator((1 - failure) * dense(M) + failure * local)
        return Recursion(old.network, advance, old.invariant, old.start, old.rest, vetted=True)


class Lossy(Method):
    """One run of a method over failing links. Its exchanges remember, so it is not to be run twice."""

    def __init__(self, form: Messages, connect: Callable[[Array, bool], Exchange]) -> None:
        self.form, self.size = form, form.recursion.size
        self.exchanges = {state: connect(a, form.kept(state)) for state, a in form.weights.items()}

    def _through(self, stage: Stage, sources: Array) -> Array:
        made = (stage.matrix @ sources).reshape(
            -1, self.form.recursion.network.n, self.form.recursion.block * sources.shape[1]
        )
        for state, message in zip(stage.talkers, made[len(stage.states) :], strict=True):
            made[stage.states.index(state)] -= self.exchanges[state](message)
        return np.asarray(made[: len(stage.states)].reshape(-1, sources.shape[1]))

    def _next(self, stage: Stage, x: Array, last: Array, g: Array) -> State:
        others = self._through(stage, np.concatenate([last, g.reshape(self.size, -1)]))
        z = np.concatenate([x.reshape(self.size, -1), others])
        action = self._through(self.form.move, z).reshape(x.shape)
        return action, action, z

    def init(self, x: Array, g: Array) -> State:
        if (block := self.form.recursion.block) not in (1, x.shape[-1]):
            raise ValueError(f"mismatched shapes: the method is for d = {block}, not {x.shape[-1]}")
        return self._next(self.form.start, x, x.reshape(self.size, -1), g)

    def step(self, state: State, g: Array) -> State:
        return self._next(self.form.track, state[0], state[2], g)
