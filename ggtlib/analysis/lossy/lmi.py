"""What the noise of failing links adds to Theorem 1's LMI, and the check of a witness.

When the edge (i, j) loses a packet, the slots at both ends move in proportion to the gap t_i - t_j between their
messages. In the mean, that costs gap' weight gap, with an edge weight that is linear in P. So each packet adds its own
form in a Laplacian.

Forms are in the variables (e, w, v). As in `Plant`, e is the error and w the part of the gradient that the losses
choose. v is the noise of the round `move`, which comes before the gradient, so that w may depend on it.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ..._arrays import Array, block_diagonal, symmetric
from ...curvature import Curvature
from ...methods import Method
from ...methods.messages import ACTION_SLOT, GRADIENT_SLOT, Message, Messages, Round, Slot, harm_of_loss, sent_recursion
from ...methods.messages.schedule import in_order
from ..errors import TooLarge
from ..limits import recursion_of, size_of
from ..plant import Plant
from .mean import mean_method

MAX_SIZE = 100  # nodes, times d with matrices; no split by eigenvalues survives the noise


def meaning(failure: float, separate_messages: bool = False) -> str:
    """What must be said wherever such a rate is printed."""
    text = f"in mean square, for links that fail both ways, independently, with probability {failure:g}"
    if separate_messages:
        return f"{text}, for each message by itself; Node sends them in one packet, so certify again for it"
    return text


def require_size(size: int) -> None:
    if size > MAX_SIZE:
        raise TooLarge(
            f"certificates for failing links are limited to {MAX_SIZE} nodes (times d with matrices), and this one "
            f"has {size}; compare steps by experiment with simulate_many and Links"
        )


def messages_share_a_packet(method: Method) -> bool:
    """Whether some packet of a step enters several states. If none does, `separate_messages` changes nothing."""
    messages = Messages.of(sent_recursion(method) or recursion_of(method))
    return any(len(_slots_entered(round.messages)) > 1 for round in (messages.track, messages.move))


class MeanSquareLMI:
    """The LMI for E |e+|_P^2 <= rho^2 |e|_P^2, when each link loses each packet with the probability `failure`.

    A packet holds what `Node` sends in a round. With `separate_messages`, each state's message is lost by itself.
    Raises NotDroppable if the method needs every message.
    """

    def __init__(self, method: Method, curvature: Curvature, failure: float, separate_messages: bool = False) -> None:
        require_size(size_of(method, curvature))
        recursion = recursion_of(method)
        messages = Messages.unmerged(recursion, in_order(recursion)) if separate_messages else Messages.of(recursion)
        self.messages = messages
        self.mean = mean_method(messages, failure)
        self.plant = Plant.of(self.mean.recursion.space, curvature)

        variables = _Variables(self.plant, curvature, _slots_entered(messages.move.messages))
        self._action_noise = variables.action_noise

        def packet(round: Round, contents: Sequence[Message], effects: Mapping[Slot, Array]) -> Packet:
            return Packet(round, contents, failure, variables.values, effects)

        track = messages.track
        contents = [[message] for message in track.messages] if separate_messages else [track.messages]
        self.track_packets = [packet(track, each, variables.effects) for each in contents if each]
        self.move_packet = None
        self.packets = list(self.track_packets)
        if messages.move.messages:
            self.move_packet = packet(messages.move, messages.move.messages, variables.effects)
            self.packets.append(self.move_packet)

    @cached_property
    def fault(self) -> str | None:
        """The premise of the proof that fails, if one does."""
        return harm_of_loss(self.messages) or self.plant.fault

    def contracts(self, P: Array, rho: float) -> bool:
        """The witness check: the LMI with the edge weights of P itself. It implies that the worst w is a maximum."""
        if self.fault:
            return False
        try:
            return self.plant.dissipates(P, rho, self.plant.B, self.supply(self.edge_weights(P)))
        except np.linalg.LinAlgError:
            return False

    def edge_weights(self, P: Array) -> list[Array]:
        """What P makes of a failure, for each packet. They are found backwards in time, from `track` to `move`."""
        weights = [packet.edge_weights(packet.effect.T @ P @ packet.effect) for packet in self.track_packets]
        if self.move_packet is None:
            return weights

        # The form in (w, v) of all that follows `move`: the next error, track's noise, and Lemma 1's form.
        errors, inputs = self.plant.B.shape
        to_next_error = np.hstack([self.plant.B, self.move_packet.effect])
        form = to_next_error.T @ P @ to_next_error
        for packet, packet_weights in zip(self.track_packets, weights, strict=True):
            form += packet.cost(packet_weights, slice(errors, None))
        sector = self.plant.half @ self._action_noise
        form[inputs:, inputs:] += sector.T @ sector
        form[:inputs, :inputs] -= np.eye(inputs)

        # The losses see v, and choose the w that makes this form largest: a Schur complement.
        w, v = slice(inputs), slice(inputs, None)
        worst = form[v, v] - form[v, w] @ np.linalg.solve(form[w, w], form[w, v])
        return [*weights, self.move_packet.edge_weights(worst)]

    def supply(self, weights: Sequence[Array]) -> Array:
        """The form in (e, w) that a step must pay for: |C e|^2, and the noise of packets with these edge weights."""
        errors, inputs = self.plant.B.shape
        supply = np.zeros((errors + inputs, errors + inputs))
        supply[:errors, :errors] = self.plant.C.T @ self.plant.C
        for packet, packet_weights in zip(self.packets, weights, strict=True):
            supply += packet.cost(packet_weights, slice(errors + inputs))
        return supply


class _Variables:
    """Each slot, in the user's units, in terms of (e, w, v); and what a change of it does to the next error."""

    def __init__(self, plant: Plant, curvature: Curvature, moved: Sequence[Slot]) -> None:
        n = plant.space.n
        d = plant.space.d
        errors, inputs = plant.B.shape
        noises = len(moved) * n * d
        e, w, v = np.split(np.eye(errors + inputs + noises), [errors, errors + inputs])
        M, L = curvature.matrices(n, d)
        centre = block_diagonal((L + M) / 2) / plant.unit

        # v is ordered by node, and then by the slots that `move` enters.
        self.action_noise = np.zeros((n * d, noises))
        if ACTION_SLOT in moved:
            by_slot = np.eye(noises).reshape(n, len(moved), d, noises)
            self.action_noise = by_slot[:, moved.index(ACTION_SLOT)].reshape(n * d, noises)

        states = plant.space.states
        last_states = np.split(plant.scale[:, None] * plant.kernel @ e, len(states))
        action = plant.output @ e + self.action_noise @ v
        gradient = plant.unit * (centre @ action + plant.half @ w)
        values = {Slot(state): value for state, value in zip(states, last_states, strict=True)}
        values |= {ACTION_SLOT: action, GRADIENT_SLOT: gradient}
        self.values = {slot: value.reshape(n, d, -1) for slot, value in values.items()}  # (n, d, variables)

        # A slot that is ahead becomes its state. The action also moves the gradient.
        effects = {}
        for state, columns in zip(states, np.hsplit(plant.kernel / plant.scale, len(states)), strict=True):
            effects[Slot(state)] = columns
            effects[Slot(state, ahead=True)] = columns
        effects[ACTION_SLOT] = effects[ACTION_SLOT] + plant.kernel @ plant.space.B @ centre
        self.effects = {slot: columns.reshape(errors, n, d) for slot, columns in effects.items()}


class Packet:
    """Messages that a link loses together."""

    def __init__(
        self,
        round: Round,
        contents: Sequence[Message],
        failure: float,
        values: Mapping[Slot, Array],
        effects: Mapping[Slot, Array],
    ) -> None:
        slots = _slots_entered(contents)
        n, d, _ = values[ACTION_SLOT].shape
        each_coordinate = np.eye(d // round.block)  # widens n x n weights, if the curvature has matrices
        listeners, speakers, reverse = round.network.arcs
        forward = np.flatnonzero(listeners < speakers)
        self._ends = (listeners[forward], speakers[forward])

        says = np.kron(np.concatenate([message.says for message in contents], axis=1), each_coordinate)
        sources = np.concatenate([values[source] for source in round.sources], axis=1)
        self._said = says @ sources  # (n, rows, variables)

        # From the entered slots, ordered by node, to the next error.
        self.effect = np.stack([effects[slot] for slot in slots], axis=2).reshape(-1, n * len(slots) * d)
        places = np.arange(n * len(slots) * d).reshape(n, -1)
        self._places = np.hstack([places[end] for end in self._ends])  # (edges, 2 * slots * d)

        # From an edge's gap to those places, in a failure of the noise's size.
        enters = np.kron(_enters(round, contents, slots), each_coordinate)
        both_ends = np.concatenate([enters[forward], -enters[reverse[forward]]], axis=1)
        self._kicks = np.sqrt(failure * (1 - failure)) * both_ends  # (edges, 2 * slots * d, rows)
        self.weights_shape = (len(forward), says.shape[1], says.shape[1])

    def edge_weights(self, form: Array) -> Array:
        """What a form in the entered slots makes of each edge's noise, as a form in its gap."""
        at_ends = form[self._places[:, :, None], self._places[:, None, :]]
        return symmetric(self._kicks.mT @ at_ends @ self._kicks)

    def cost(self, weights: Array, variables: slice) -> Array:
        """The sum over the edges of gap' weight gap, as a form in some of (e, w, v)."""
        n, rows, _ = self._said.shape
        i, j = self._ends
        nodes = np.arange(n)
        laplacian = np.zeros((n, n, rows, rows))
        laplacian[i, j] = -weights
        laplacian[j, i] = -weights
        laplacian[nodes, nodes] = -laplacian.sum(axis=1)
        said = self._said[:, :, variables].reshape(n * rows, -1)
        return np.asarray(said.T @ laplacian.swapaxes(1, 2).reshape(n * rows, n * rows) @ said)


def _slots_entered(contents: Sequence[Message]) -> list[Slot]:
    return list(dict.fromkeys(slot for message in contents for slot in message.enters))


def _enters(round: Round, contents: Sequence[Message], slots: Sequence[Slot]) -> Array:
    """On each arc, from the rows of all the messages to all the slots: shape (arcs, slots * block, rows)."""
    arcs = len(round.network.arcs[0])
    columns = []
    for message in contents:
        nothing = np.zeros((arcs, round.block, message.rows))
        columns.append(np.concatenate([message.enters.get(slot, nothing) for slot in slots], axis=1))
    return np.concatenate(columns, axis=2)
