"""Beyond the paper: what a linear method sends, and in which round.

This one form is read by the simulation of failing links, by their certificate, by `Node`, by MPI and by `traffic`,
so what is proved is what runs. In reading order:

    weights    a weight's local part, and its blocks along the links
    schedule   in which round each term of the method is computed
    rounds     the messages of a round: as few floats as will do
    form       the schedule that sends least, as rounds: `Messages`
    predicting the rounds of a step, with one more if the method predicts
    cycle      those of a changing network, graph by graph
    premises   what must be true for a lost message to do no lasting harm
    memory     where a group of nodes keeps its slots, ledgers and mail
    group      the one way to run rounds: for one node, a rank's nodes, or all; `products` has its tools

An example. On a ring with weights 1/3, D-GT is x+ = W x + W s and s+ = W s + eta (g - g+).

1. Its *slots*, the vectors that a node keeps, are x, s, g and the new gradient, and the next x, s and g as far as they
   are known: those are *ahead*. The slot ahead of x is the action.
2. Only eta (g - g+) needs the new gradient, and it is local. So the *schedule* computes all the rest in one *round*.
3. In it, node j *says* two *messages*, x_j + s_j and s_j. On the *arc* from j to a neighbour i, the first *enters* i's
   next x with the weight 1/3, and the second its next s. They travel in one *packet* of 2d floats.
4. If that packet is lost, i takes its own x_i + s_i and s_i for them.
"""

from .form import Messages
from .group import Group, Turn
from .predicting import sent_recursion, step_rounds
from .premises import harm_of_loss
from .rounds import Message, NotDroppable, Round, StepRounds
from .schedule import ACTION_SLOT, GRADIENT_SLOT, Slot

__all__ = [
    "ACTION_SLOT",
    "GRADIENT_SLOT",
    "Group",
    "Message",
    "Messages",
    "NotDroppable",
    "Round",
    "Slot",
    "StepRounds",
    "Turn",
    "harm_of_loss",
    "sent_recursion",
    "step_rounds",
]
