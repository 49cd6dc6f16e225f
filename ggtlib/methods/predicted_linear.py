"""Beyond the paper: a linear method that predicts its states. `wrappers/prediction.py` makes one."""

from typing import ClassVar, NamedTuple, TypeGuard

import numpy as np

from .._arrays import Array
from .base import Method
from .linear import Linear
from .predictor import Predictor
from .recursion import INPUTS, Recursion, Table, Weight, unused_name, with_action


class PredictedState(NamedTuple):
    action: Array
    query: Array
    ahead: Array  # A times the guess: the next states of `plain`, still without the next gradient
    memory: Array  # the predictor's states


class Predicted(Linear):
    """The method `plain`, with its first `count` states predicted. Any later ones are those of an outer wrapper.

    Its own tables say the same with m more states for each of those, so it can go wherever a linear method goes.
    What knows of `plain` and `predictor` does better: a step, the messages, the certificates and the files.
    """

    _stacked: ClassVar[tuple[str, ...]] = ()

    def __init__(self, plain: Method, predictor: Predictor, count: int, name: str, healed: bool) -> None:
        assert plain.recursion is not None
        self.plain = plain
        self.plain_recursion = plain.recursion
        self.predictor = predictor
        self.predicted_states = plain.recursion.states[:count]
        self.healed = healed
        tables = _Tables(plain.recursion, predictor, self.predicted_states)
        super().__init__(
            plain.network,
            tables.advance(),
            invariant=tables.invariant(),
            start=tables.at_rest_from(plain.recursion.start),
            rest=tables.at_rest_from(plain.recursion.rest),
            name=name,
            eta=plain.eta,
            hops=plain.recursion.hops,
            _vetted=True,
        )

    def around(self, plain: Method, name: str) -> "Predicted":
        """The same prediction of the same states, in a method that wraps `plain`."""
        return Predicted(plain, self.predictor, len(self.predicted_states), name, self.healed)

    def init(self, x: Array, g: Array) -> PredictedState:  # type: ignore[override]
        plain = self.plain_recursion
        plain.require_dimension(x.shape[-1])
        inputs = np.concatenate((x, g)).reshape(2 * plain.size, -1)
        z = plain.matrix(with_action(plain.start), INPUTS) @ inputs
        return self._from_guess(z, self.predictor.start(z[self._predicted_rows]), x.shape)

    def step(self, state: PredictedState, g: Array) -> PredictedState:  # type: ignore[override]
        z = state.ahead + self.plain_recursion.space.B @ g.reshape(self.plain_recursion.size, -1)
        memory = self.predictor.advance(state.memory, z[self._predicted_rows])
        return self._from_guess(z, memory, g.shape)

    @property
    def _predicted_rows(self) -> slice:
        return slice(len(self.predicted_states) * self.plain_recursion.size)

    def _from_guess(self, z: Array, memory: Array, shape: tuple[int, ...]) -> PredictedState:
        z[self._predicted_rows] = memory[0]
        ahead = self.plain_recursion.space.A @ z
        action = ahead[: self.plain_recursion.size].reshape(shape)
        return PredictedState(action, action, ahead, memory)


def predicts_all(method: Method) -> TypeGuard[Predicted]:
    """Whether all states of the method's plain form are predicted, as they are unless a filter is outside."""
    return isinstance(method, Predicted) and method.predicted_states == method.plain_recursion.states


class _Tables:
    """The states are those of `plain`, then the predictor's first state for each predicted one, then its second..."""

    def __init__(self, plain: Recursion, predictor: Predictor, predicted: tuple[str, ...]) -> None:
        self.plain = plain
        self.predictor = predictor
        self.added: dict[tuple[int, str], str] = {}  # (j, state) -> the name of that state's xi_j
        for j in range(predictor.order):
            for state in predicted:
                self.added[j, state] = unused_name(f"{state} xi{j + 1}", [*plain.states, *self.added.values()])

    def advance(self) -> Table:
        table = {}
        for state, row in self.plain.advance.items():
            table[state] = {
                part: share * weight for source, weight in row.items() for part, share in self._guess(source).items()
            }
        for (j, state), name in self.added.items():
            table[name] = self._next_xi(j, state)
        return table

    def at_rest_from(self, table: Table) -> Table:
        """A `start` or a `rest`, with the predictor at rest on it."""
        result = dict(table)
        rows = with_action(table)
        for (j, state), name in self.added.items():
            share = float(self.predictor.rest[j])
            result[name] = {source: share * weight for source, weight in rows.get(state, {}).items()}
        return result

    def invariant(self) -> dict[str, Weight]:
        """The plain invariant holds for the states, and for each xi_j. A step mixes these m + 1 sums."""
        copies = np.eye(self.predictor.order + 1)[:, :, None]
        invariant = {state: np.kron(copies[0], rows) for state, rows in self.plain.invariant.items()}
        for (j, state), name in self.added.items():
            if state in self.plain.invariant:
                invariant[name] = np.kron(copies[j + 1], self.plain.invariant[state])
        return invariant

    def _guess(self, source: str) -> dict[str, float]:
        return self._next_xi(0, source) if (0, source) in self.added else {source: 1.0}

    def _next_xi(self, j: int, state: str) -> dict[str, float]:
        shares = {self.added[i, state]: float(share) for i, share in enumerate(self.predictor.a[j]) if share != 0}
        return {state: float(self.predictor.b[j]), **shares}
