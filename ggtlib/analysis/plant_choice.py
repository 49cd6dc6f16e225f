"""Which plant to analyse: the whole one, or one small block for each eigenvalue of W.

The split needs equal nodes. A large network of unequal ones is split too, for the envelope of their classes.
"""

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from ..methods import Method, eigenmodes
from . import limits
from .errors import NoCertificate
from .plant import Plant

SKETCH_BLOCKS = 12  # a sketch keeps about so many eigenvalues, so that its cost does not grow with the network
ENVELOPE = "looser: all nodes taken to have the least mu and the largest L"


def plant_of(method: Method, curvature: Curvature, exact: bool = False, sketch: bool = False) -> Plant:
    """The split plant where it loses nothing or the whole one is slow, and otherwise the whole one.

    `exact` rules out the envelope. A `sketch` keeps a few of the blocks: it steers searches, and proves nothing.
    """
    large = limits.size_of(method, curvature) > limits.EXACT_SIZE
    if curvature.equal or (large and not exact):
        plant = split_plant(method, curvature, sketch)
        if plant is not None:
            return plant
    return whole_plant(method, curvature)


def whole_plant(method: Method, curvature: Curvature) -> Plant:
    limits.require_whole_size(limits.size_of(method, curvature))
    return Plant.of(limits.recursion_of(method).space, curvature)


def split_plant(method: Method, curvature: Curvature, sketch: bool = False) -> Plant | None:
    """The plant by eigenvalues of W, for a class that treats all nodes alike and contains the given one.

    None if there is no such class, or if the method does not fall apart by eigenvalues.
    """
    limits.size_of(method, curvature)  # checks that the two fit
    limits.require_nodes(method.network.n)
    envelope = curvature.envelope()
    if envelope is None:
        return None
    space = eigenmodes.split(limits.recursion_of(method))
    if space is None:
        return None
    if sketch and method.network.n > SKETCH_BLOCKS:
        space = space.blocks(_sketched(method.network.eigenvalues))
    return Plant.of(space, envelope)


def _sketched(eigenvalues: Array) -> Array:
    """The places of a few of W's rising eigenvalues: evenly spaced ones from the least to the second largest, and 1."""
    n = len(eigenvalues)
    spaced = np.linspace(eigenvalues[0], eigenvalues[-2], SKETCH_BLOCKS - 1)
    return np.unique([*np.searchsorted(eigenvalues, spaced), n - 2, n - 1])


def refusal(what: str, method: Method, curvature: Curvature, plant: Plant, fault: str | None = None) -> NoCertificate:
    """The error for a plant without a witness. It names a failed premise, or the envelope if that was used."""
    plant.require_in_range()
    message = f"{what} can be certified for {method!r} with {curvature!r}"
    fault = fault or plant.fault
    if fault:
        return NoCertificate(f"{message}: {fault}")
    if plant.is_split and not curvature.equal:
        return NoCertificate(f"{message} ({ENVELOPE})")
    return NoCertificate(message)
