"""The messages of a method on a changing network: those of the same schedule, on each graph.

Once a node has the gradient of step k, `track` still uses graph k, and `move` uses graph k + 1. A schedule that sent
terms of both steps in one round would need two graphs at once, so `all_in_track` is not among the choices.
"""

from dataclasses import replace

from ..changing import Changing, on_graph
from .form import Messages
from .predicting import sent_recursion, step_rounds
from .rounds import Round, StepRounds, merged
from .schedule import all_in_move, in_order, sends_gradient


def messages_by_graph(method: Changing) -> list[Messages]:
    """All are on the network's `mean`, and each round is heard only on the links of its own graph."""
    on_pair = sent_recursion(method.template)
    assert on_pair is not None
    has_two_rounds = Messages.unmerged(on_pair, in_order(on_pair)).rounds_per_step > 1
    schedule_of = all_in_move if has_two_rounds and not sends_gradient(on_pair) else in_order
    found = []
    for W in method.network.graphs:
        recursion = on_graph(on_pair, method.network.mean, W)
        messages = Messages.unmerged(recursion, schedule_of(recursion))
        start, track, move = (replace(merged(round), graph=W) for round in messages.rounds)
        found.append(replace(messages, start=start, track=track, move=move))
    return found


def cycle_rounds(method: Changing) -> StepRounds:
    """The rounds of the first step, and of one whole cycle."""
    by_graph = messages_by_graph(method)
    usual: list[Round] = []
    for messages, following in zip(by_graph, [*by_graph[1:], by_graph[0]], strict=True):
        usual += step_rounds(method.template, replace(messages, move=following.move)).usual
    first = step_rounds(method.template, by_graph[0]).first
    return StepRounds(first, usual, period=len(by_graph))
