"""Beyond the paper: links that lose messages, and a method's run over them."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._checks import failure_rate, whole_number
from ..network import Network
from .base import Method, Position, altered
from .baselines import Baseline, GTAdam
from .messages import ACTION_SLOT, GRADIENT_SLOT, Group, Message, Messages, NotDroppable, Round, Slot, StepRounds, Turn
from .messages.predicting import predicting_rounds, sent_recursion, step_rounds
from .predictor import Predictor
from .recursion import Recursion
from .wrappers.base import Wrapper
from .wrappers.prediction import PredictedWrapper


@dataclass(frozen=True)
class Links:
    """Links that lose each round's packet with some probability, on each link and in each round anew.

    A node drops the terms of a neighbour that it does not hear.

    Parameters
    ----------
    failure : float
        The probability, from 0 to below 1.
    one_way : bool, default False
        Whether each direction fails by itself. Otherwise a link fails in both at once.
    seed : int, default 0
        Every run starts from this seed.

    Raises
    ------
    ValueError
        If an argument is out of its range.

    Examples
    --------
    >>> ggt.Links(0.1, one_way=True)
    Links(failure=0.1, one_way=True, seed=0)
    """

    failure: float
    one_way: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "failure", failure_rate("failure", self.failure))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))
        if not isinstance(self.one_way, bool | np.bool_):
            raise ValueError(f"one_way must be True or False, got {self.one_way!r}")


def require_fixed_two_way_links(network: Network, what: str) -> None:
    """A lost message is made up for by the node at the link's other end, which must therefore be there."""
    if network.changes or network.directed:
        raise ValueError(f"{what} needs a fixed network with two-way links, and does not go with {network!r}")


def over_links(method: Method, links: Links) -> Method:
    """What advances the method in one run over these links. It draws its losses as it goes, so use it only once."""
    require_fixed_two_way_links(method.network, "losing messages")
    return _connected(method, Failures(method.network, links), healed=False, predictor=None)


def _connected(method: Method, failures: "Failures", healed: bool, predictor: Predictor | None) -> Method:
    """`healed` and `predictor` are those of the wrappers around this method."""
    # If links fail both ways, the two ends of each ledger cancel, and need not be kept.
    healed = (healed or method.healed) and failures.links.one_way
    if isinstance(method, PredictedWrapper):
        predictor = method.predictor
    if isinstance(method, Wrapper):
        return altered(method, inner=_connected(method.inner, failures, healed, predictor))
    if isinstance(method, GTAdam):
        return altered(method, W=LossyW(failures), tracker_W=LossyW(failures, healed, predictor))
    if isinstance(method, Baseline):
        return altered(method, W=LossyW(failures))
    messages = droppable_messages(method, healed)
    return LossyLinear(messages.recursion, step_rounds(method, messages), failures)


def droppable_messages(method: Method, healed: bool) -> Messages:
    recursion = sent_recursion(method)
    if recursion is None:
        raise NotDroppable("it is neither linear nor one of the baselines")
    return Messages.of(recursion, healed)


class Failures:
    """The losses of one run, in which all nodes are one group."""

    def __init__(self, network: Network, links: Links) -> None:
        self.network = network
        self.links = links
        self._rng = np.random.default_rng(links.seed)
        listeners, speakers, reverse = network.arcs
        forward = np.flatnonzero(listeners < speakers)
        self._edge_of_arc = np.empty(len(listeners), dtype=int)
        self._edge_of_arc[forward] = np.arange(len(forward))
        self._edge_of_arc[reverse[forward]] = np.arange(len(forward))

    def group(self, steps: StepRounds, d: int) -> Group:
        return Group(steps, d, owners=np.zeros(self.network.n, dtype=int), owner=0, lossy=True)

    def draw(self) -> Array:
        """Which of `Network.arcs` lose the next packet."""
        arcs = len(self._edge_of_arc)
        if self.links.one_way:
            return self._rng.random(arcs) < self.links.failure
        failed_edges = self._rng.random(arcs // 2) < self.links.failure
        return failed_edges.take(self._edge_of_arc)

    def take(self, turns: list[Turn]) -> None:
        for turn in turns:
            if turn.talks:
                turn.speak()
                turn.listen(lost=self.draw())
            else:
                turn.listen()


class LossyLinear(Method):
    """A linear method, run by its messages. The group holds the states."""

    def __init__(self, recursion: Recursion, steps: StepRounds, failures: Failures) -> None:
        self._recursion = recursion
        self._steps = steps
        self._failures = failures

    def init(self, x: Array, g: Array) -> Position:
        self._recursion.require_dimension(x.shape[1])
        self._group = self._failures.group(self._steps, x.shape[1])
        self._group.slot(ACTION_SLOT)[...] = x
        return self._advance(self._group.first_step, g)

    def step(self, state: Position, g: Array) -> Position:
        return self._advance(self._group.usual_step, g)

    def _advance(self, turns: list[Turn], g: Array) -> Position:
        self._group.slot(GRADIENT_SLOT)[...] = g
        self._failures.take(turns)
        action = self._group.slot(ACTION_SLOT).copy()
        return Position(action, action)


class LossyW:
    """Stands in for W in a baseline: each product `W @ values` is one round. A predictor is for the ledger alone."""

    VALUES = Slot("values")
    MIXED = Slot("values", ahead=True)

    def __init__(self, failures: Failures, healed: bool = False, predictor: Predictor | None = None) -> None:
        network = failures.network
        listeners, speakers, _ = network.arcs
        message = Message(
            says=np.ones((network.n, 1, 1)),
            enters={self.MIXED: network.sparse[listeners, speakers].reshape(-1, 1, 1)},
            ledger="values" if healed else None,
        )
        table = {self.MIXED: {self.VALUES: network.sparse}}
        mix = Round(network, block=1, table=table, sources=(self.VALUES,), messages=(message,))
        self._steps = StepRounds(first=[mix], usual=[mix])
        if healed and predictor is not None:
            begin, guess = predicting_rounds(mix, predictor, mix.ledgers)
            self._steps = StepRounds(first=[mix, begin], usual=[mix, guess])
        self._failures = failures
        self._group: Group | None = None  # made when d is known

    def __matmul__(self, values: Array) -> Array:
        if self._group is None:
            self._group = self._failures.group(self._steps, values.shape[1])
            turns = self._group.first_step
        else:
            turns = self._group.usual_step
        self._group.slot(self.VALUES)[...] = values
        self._failures.take(turns)
        return self._group.slot(self.MIXED).copy()
