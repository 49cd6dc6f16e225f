"""From a mixing matrix to a network, where the graph may fall into several components.

On one-way links, a component is a part in which every node has a path to every other.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._arrays import Matrix
from ..._wording import argument
from ...network import Network, NodeError, weights_of_arrows
from .reading import Reading, counted


@dataclass(frozen=True)
class Mixing:
    """What a source means. Its graph need not be connected."""

    W: Matrix  # (n, n), sparse: W[i, j] is what node i takes from node j
    labels: Sequence[Hashable]
    is_given: bool = False  # the weights are the source's own, and not those of a rule
    advice: str = ""  # only for a W with other faults than several components: what to say after its refusal


def network_of(mixing: Mixing, reading: Reading) -> Network:
    """The network of W or, if the user asks for that, of its largest component."""
    components, largest = _largest_component(mixing.W, reading)
    is_worth_keeping = len(largest) > 1 or not reading.directed  # one-way links without a cycle leave single nodes
    is_cut = reading.largest_component and components > 1 and is_worth_keeping
    kept = largest if is_cut else range(len(mixing.labels))
    if is_cut:
        left_out = counted(len(mixing.labels) - len(kept), "node")
        kind = "strongly connected components" if reading.directed else "components"
        reading.note(f"kept the largest of {components:,} {kind}, and left out {left_out}")
        mixing = _among(mixing, largest, reading)
    try:
        return Network(mixing.W, mixing.labels, directed=reading.directed)
    except NodeError as error:
        if mixing.advice:
            advice = mixing.advice
        elif is_worth_keeping:
            advice = f"{argument('largest_component', True)} keeps {len(largest):,} of the {len(kept):,} nodes"
        else:
            advice = f"no two nodes reach each other; if the links are two-way, leave out {argument('directed', True)}"
        raise NodeError(f"{error}; {advice}", kept[error.node]) from None  # the node's place in the whole of W


def with_unit_rows(W: Matrix) -> Matrix:
    """Each row divided by its sum."""
    return sparse.csr_array(sparse.diags_array(1 / W.sum(axis=1)) @ W)


def _largest_component(W: Matrix, reading: Reading) -> tuple[int, list[int]]:
    """The number of components, and the nodes of the largest."""
    components, component_of = connected_components(W > 0, directed=reading.directed, connection="strong")
    largest = np.bincount(component_of).argmax()
    return components, np.flatnonzero(component_of == largest).tolist()


def _among(mixing: Mixing, kept: list[int], reading: Reading) -> Mixing:
    """Only the nodes of one component. Along one-way links they may have heard others, whose weights must go."""
    W = mixing.W[kept][:, kept]
    heard_others = (W > 0).sum() < (mixing.W[kept] > 0).sum()
    if reading.directed and not mixing.is_given:
        W = weights_of_arrows(W.T)
    elif reading.directed and heard_others and not mixing.advice:
        W = with_unit_rows(W)
        reading.note("some nodes heard those that were left out, so their other weights were scaled to sum to 1")
    return replace(mixing, W=W, labels=[mixing.labels[i] for i in kept])
