"""Which problem to solve for a network of this size: the whole LMI, or one small LMI per eigenvalue of W."""

from functools import cached_property

import numpy as np

from .._arrays import Array, frozen, symmetric
from ..curvature import Curvature
from ..methods import Method, modes
from ..methods.recursion import Recursion
from .plant import Plant

# Sizes count nodes, times d where the curvature or the method has d x d blocks.
EXACT_SIZE = 150  # above it, unequal nodes are certified as equal ones with the least mu and the largest L
WHOLE_SIZE = 400  # the whole LMI costs size^3: about a minute here
SPLIT_NODES = 5000  # the split needs every eigenvalue of W
SKETCH = 12
ENVELOPE = "looser: all nodes taken to have the least mu and the largest L"


class NoCertificate(Exception):
    """No rate below 1 could be proved. The method may still converge on a particular loss."""


class TooLarge(ValueError):
    """The problem is past a stated size limit."""


def recursion_of(method: Method) -> Recursion:
    if not isinstance(method, Method):
        raise ValueError("a certificate needs a method, such as variant(...) or tune(...).method")
    if method.recursion is None:
        raise NoCertificate(f"{method.name} is not a linear method, so Theorem 1 does not apply")
    return method.recursion


def refusal(what: str, method: Method, curvature: Curvature, plant: Plant) -> NoCertificate:
    cause = f": {plant.fault}" if plant.fault else f" ({ENVELOPE})" * (plant.A.ndim == 3 and not curvature.equal)
    return NoCertificate(f"{what} can be certified for {method!r} with {curvature!r}{cause}")


def size_of(method: Method, curvature: Curvature) -> int:
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    d = max(curvature.d, recursion_of(method).block)
    curvature.per_node(method.network.n, d)  # checks the shapes
    return int(method.network.n * d)


def whole_plant(method: Method, curvature: Curvature) -> Plant:
    if (size := size_of(method, curvature)) > WHOLE_SIZE:
        raise TooLarge(
            f"the whole LMI is limited to {WHOLE_SIZE} nodes (times d with matrices), and this one has {size}. "
            f"Up to {SPLIT_NODES} nodes work with a positive mu at every node and a method whose matrices are "
            "a I + b W: any variant but d-pgpda, which needs a regular graph"
        )
    return Plant.of(recursion_of(method).space, curvature)


def require_nodes(n: int) -> None:
    if n > SPLIT_NODES:
        raise TooLarge(
            f"certificates are limited to {SPLIT_NODES} nodes, and this network has {n}; "
            "compare steps by experiment with simulate_many, or give ggt run a step with --eta"
        )


def split_plant(method: Method, curvature: Curvature, sketch: bool = False) -> Plant | None:
    """The plant by eigenvalues of W, for a class that treats all nodes alike and contains the given one."""
    size_of(method, curvature)
    require_nodes(n := method.network.n)
    envelope = curvature.envelope()
    if envelope is None or (space := modes.split(recursion_of(method))) is None:
        return None
    if sketch and n > SKETCH:
        values = method.network.eigenvalues
        spread = np.searchsorted(values, np.linspace(values[0], values[-2], SKETCH - 1))
        space = space.blocks(np.unique([*spread, n - 2, n - 1]))
    return Plant.of(space, envelope)


def plant_of(method: Method, curvature: Curvature, exact: bool = False, sketch: bool = False) -> Plant:
    """A sketch keeps a few eigenvalues of W, the extreme ones included. It steers searches and proves nothing."""
    large = size_of(method, curvature) > EXACT_SIZE and not exact
    if (curvature.equal or large) and (plant := split_plant(method, curvature, sketch)) is not None:
        return plant
    return whole_plant(method, curvature)


class Witnessed:
    """What the certificates share."""

    method: Method
    curvature: Curvature
    witness: Array  # P itself, or one block of it per eigenvalue of W

    @property
    def enveloped(self) -> bool:
        """Whether a large network of unequal nodes was certified from min mu and max L, which is looser."""
        return self.witness.ndim == 3 and not self.curvature.equal

    @cached_property
    def P(self) -> Array:
        """The witness in the paper's layout: by state, then node, then coordinate."""
        if self.witness.ndim == 2:
            return self.witness
        U, states = self.method.network.spectrum[1], len(recursion_of(self.method).states)
        d = self.witness.shape[-1] // states
        P = np.empty((states, len(U), d) * 2)
        for row, column in np.ndindex(self.witness.shape[1:]):
            P[row // d, :, row % d, column // d, :, column % d] = (U * self.witness[:, row, column]) @ U.T
        P = symmetric(P.reshape(states * len(U) * d, -1))
        return frozen(P if d >= self.curvature.d else np.kron(P, np.eye(self.curvature.d)))

    def _plant(self) -> Plant | None:
        """The plant that the witness speaks of, or None if its shape fits none."""
        plant = (split_plant if self.witness.ndim == 3 else whole_plant)(self.method, self.curvature)
        return plant if plant is not None and plant.A.shape == self.witness.shape else None
