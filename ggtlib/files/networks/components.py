"""From a mixing matrix to a network, where the graph may fall into several components."""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..._arrays import Matrix
from ..._wording import argument
from ...network import Network, NodeError
from .reading import Reading, counted


def network_of(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    """The network of W or, if the user asks for that, of its largest component."""
    if not reading.largest_component:
        return Network(W, labels)
    components, kept = _largest_component(W)
    if components == 1:
        return Network(W, labels)
    left_out = counted(len(labels) - len(kept), "node")
    reading.note(f"kept the largest of {components:,} components, and left out {left_out}")
    try:
        return Network(W[kept][:, kept], [labels[i] for i in kept])
    except NodeError as error:
        raise NodeError(str(error), kept[error.node]) from None  # the node's place in the whole of W


def network_of_stochastic(W: Matrix, labels: Sequence[Hashable], reading: Reading) -> Network:
    """The same for a W that is symmetric and doubly stochastic, so that its only fault can be several components."""
    try:
        return network_of(W, labels, reading)
    except NodeError as error:
        _, kept = _largest_component(W)
        advice = f"{argument('largest_component', True)} keeps {len(kept):,} of the {len(labels):,} nodes"
        raise NodeError(f"{error}; {advice}", error.node) from None


def _largest_component(W: Matrix) -> tuple[int, list[int]]:
    """The number of components, and the nodes of the largest."""
    components, component_of = connected_components(W > 0, directed=False)
    largest = np.bincount(component_of).argmax()
    return components, np.flatnonzero(component_of == largest).tolist()
