"""The rounds of a step, for a method that may predict.

Such a method sends the messages of its plain form. One more round, which sends nothing, follows `track` and turns the
states into their guesses. A ledger is a part of the invariant, so it is predicted too. Otherwise what healing takes
back, a step or more after it was lost, would not cancel.
"""

from collections.abc import Sequence

from ..base import Method
from ..predicted_linear import Predicted
from ..predictor import Predictor
from ..recursion import Recursion
from .form import Messages
from .rounds import Round, StepRounds
from .schedule import Slot, SlotTable


def sent_recursion(method: Method) -> Recursion | None:
    """The tables that say what a method sends, or None if it is not linear."""
    return method.plain_recursion if isinstance(method, Predicted) else method.recursion


def step_rounds(method: Method, messages: Messages) -> StepRounds:
    """From the messages of its `sent_recursion`."""
    start, track, move = messages.start, messages.track, messages.move
    if not isinstance(method, Predicted):
        return StepRounds(first=[start, move], usual=[track, move])
    slots = dict.fromkeys([*track.table, *start.ledgers, *track.ledgers, *move.ledgers])
    predicted = [slot for slot in slots if messages.own_state(slot.state) in method.predicted_states]
    begin, guess = predicting_rounds(track, method.predictor, predicted)
    return StepRounds(first=[start, begin, move], usual=[track, guess, move])


def predicting_rounds(like: Round, predictor: Predictor, slots: Sequence[Slot]) -> tuple[Round, Round]:
    """The round that puts the predictor at rest on these slots, and the one that turns them into their guesses."""
    begin: SlotTable = {}
    guess: SlotTable = {}
    for slot in slots:
        memory = [slot._replace(xi=j + 1) for j in range(predictor.order)]
        for j, xi in enumerate(memory):
            begin[xi] = {slot: float(predictor.rest[j])}
            guess[xi] = {slot: float(predictor.b[j]), **dict(zip(memory, predictor.a[j].tolist(), strict=True))}
        guess[slot] = guess[memory[0]]
    return (
        Round(like.network, like.block, begin, sources=(), messages=()),
        Round(like.network, like.block, guess, sources=(), messages=()),
    )
