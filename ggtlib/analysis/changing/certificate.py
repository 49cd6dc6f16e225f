"""A rate on a changing network, with its witness."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Array, frozen
from ...changing import CYCLE, ChangingNetwork, Mixing, sigma_at
from ...curvature import Curvature
from ...methods.changing import Changing
from ..certificate import Certificate
from ..errors import NoCertificate
from ..plant import Plant
from ..plant_choice import ENVELOPE
from .any_order import MEAN, REST, AnyOrderLMI, AnyOrderWitness
from .cycle import CycleLMI, require_size, slowest_rate, space_on_graphs

FEWEST_STATES = 3  # of any variant
MOST_LOWER_BOUND_WORK = 1e9  # graphs times rows^3; past it, order="any" looks for no slow losses


@dataclass(frozen=True, eq=False, repr=False)
class ChangingCertificate(Certificate):
    """A `Certificate` whose `witness` has a first axis: a P for each graph of a cycle, or else Q and the mean's P."""

    method: Changing
    # For order="any":
    scale: float | None = None  # of G, at which sigma is taken
    message_witness: Array | None = None  # R, for the messages at size 1

    @property
    def is_split(self) -> bool:
        return False

    @property
    def enveloped(self) -> bool:
        has_lost_matrices = self.curvature.d > self.method.block
        return not self._is_for_cycle and (has_lost_matrices or not self.curvature.equal)

    @cached_property
    def P(self) -> Array:
        """In the paper's layout. A cycle has one for each graph: that of the error before the step with it."""
        if self._is_for_cycle:
            return self.witness
        n = self.method.network.n
        d = self.method.block
        states = len(self.method.states)
        on_nodes = {MEAN: np.full((n, n), 1 / n), REST: np.eye(n) - 1 / n}
        blocks = self.witness.reshape(-1, states, d, states, d)
        P = sum(np.einsum("satb,ij->siatjb", blocks[part], projector) for part, projector in on_nodes.items())
        return frozen(np.kron(np.reshape(P, (states * n * d, -1)), np.eye(max(self.curvature.d // d, 1))))

    @cached_property
    def lower_bound(self) -> float | None:
        """The slower rate on the flattest and the steepest losses, round the cycle or, if allowed, on one graph."""
        if self._is_for_cycle:
            return slowest_rate(self._cycle.plant)
        laplacians = self.method.network.laplacians
        rows = len(self.method.states) * self.method.network.n * max(self.curvature.d, self.method.block)
        if len(laplacians) * rows**3 > MOST_LOWER_BOUND_WORK:
            return None
        sequences = [laplacians, *((G,) for G in laplacians)]
        return max(slowest_rate(Plant.of(space_on_graphs(self.method, each), self.curvature)) for each in sequences)

    @property
    def meaning(self) -> str:
        sequences = covered_sequences(self.method)
        return f"{sequences}; {ENVELOPE}" if self.enveloped else sequences

    @property
    def _is_for_cycle(self) -> bool:
        return self.method.network.order == CYCLE

    @cached_property
    def _cycle(self) -> CycleLMI:
        return CycleLMI(self.method, self.curvature)

    def _holds_in_mean_square(self) -> bool:
        return False

    def _holds(self) -> bool:
        if np.any(self.multiplier != 1):
            return False
        if self._is_for_cycle:
            plant = self._cycle.plant
            return self.witness.shape == plant.A.shape and self._cycle.contracts(
                plant.from_user(self.witness), self.rho
            )
        if self.scale is None or self.message_witness is None or not self.scale > 0:
            return False
        if self.curvature.envelope() is None:
            return False
        mixing = Mixing(sigma_at(self.method.network.graphs, self.scale), self.scale)
        lmi = AnyOrderLMI(self.method, self.curvature, mixing)
        if self.witness.shape != (2, *lmi.rest.A.shape):
            return False
        return lmi.contracts(lmi.plant.from_user(self.witness), self.message_witness, self.rho)


def covered_sequences(method: Changing) -> str:
    """What must be said wherever the rate is printed."""
    network = method.network
    count = len(network.graphs)
    if count == 1:
        return "for its one graph in every step"
    if network.order == CYCLE:
        return f"per step, for this cycle of {count} graphs and no other order"
    return f"for every sequence of these {count} graphs, in any order"


def require_fit(method: Changing, curvature: Curvature) -> None:
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    d = max(curvature.d, method.block)
    curvature.per_node(method.network.n, d)
    method.template.recursion.require_dimension(d)


def require_analysable(network: ChangingNetwork, curvature: Curvature) -> None:
    """Refuse at once if no method can get a rate: the network is too large, or its graphs may not average."""
    curvature.per_node(network.n, curvature.d)  # checks the shapes
    if network.order == CYCLE:
        require_size(len(network.graphs), FEWEST_STATES * network.n * curvature.d)
    elif not network.mixing.averages:
        raise NoCertificate(f"no rate can be certified on {network!r}: {network.mixing.why_not}")
    elif curvature.envelope() is None:
        raise NoCertificate('order="any" treats all nodes alike, so each needs a positive mu; order="cycle" does not')


def lmi_of(method: Changing, curvature: Curvature) -> CycleLMI | AnyOrderLMI:
    network = method.network
    require_fit(method, curvature)
    require_analysable(network, curvature)
    return CycleLMI(method, curvature) if network.order == CYCLE else AnyOrderLMI(method, curvature, network.mixing)


def certify_changing(method: Changing, curvature: Curvature) -> ChangingCertificate:
    lmi = lmi_of(method, curvature)
    found = lmi.witness()
    if found is None:
        lmi.plant.require_in_range()
        cause = f": {lmi.fault}" if lmi.fault else ""
        raise NoCertificate(
            f"no rate below 1 ({covered_sequences(method)}) can be certified for {method!r} with {curvature!r}{cause}"
        )
    witness = frozen(lmi.plant.to_user(found.P))
    if not isinstance(found, AnyOrderWitness):
        return ChangingCertificate(method, curvature, found.rho, witness)
    scale = method.network.mixing.scale
    return ChangingCertificate(method, curvature, found.rho, witness, scale=scale, message_witness=frozen(found.R))
