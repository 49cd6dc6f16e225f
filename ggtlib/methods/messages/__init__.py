"""Beyond the paper: what a linear method sends, and in which round.

This one form is read by the simulation of failing links, by their certificate, by `Node`, by MPI and by `traffic`,
so what is proved is what runs. In reading order:

    weights    a weight's local part, and its blocks along the links
    schedule   in which round each term of the method is computed
    rounds     the messages of a round: as few floats as will do
    form       the schedule that sends least, as rounds: `Messages`
    premises   what must be true for a lost message to do no lasting harm
    memory     where a group of nodes keeps its slots, ledgers and mail
    group      the one way to run rounds: for one node, a rank's nodes, or all; `products` has its tools
"""

from .form import Messages
from .group import Group, Turn
from .premises import harm_of_loss
from .rounds import Message, NotDroppable, Round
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
    "Turn",
    "harm_of_loss",
]
