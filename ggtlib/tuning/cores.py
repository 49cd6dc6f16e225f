"""What `design` puts its wrappers around, on each kind of network: the full recursion, push-pull or SVL."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from .._arrays import Array
from ..changing import ChangingNetwork
from ..curvature import Curvature
from ..methods import Linear, variant
from ..methods.base import Steps
from ..methods.push_pull import PUSH_PULL
from ..methods.svl import svl, svl_with
from ..network import Network
from . import full
from .by_threshold import STEPS_TRIED

LOGARITHM_MOVE = 0.1  # the first move of a search in the logarithm of a step
CALM_STEPS = 2.0 ** -np.arange(8)  # eta L of D-NIDS, since the best steps for the mean graph are often too bold


def cores_for(network: Network, curvature: Curvature) -> list[type[full.Search]]:
    if network.directed:
        return [PushPullSearch]
    if not isinstance(network, ChangingNetwork):
        return [full.Search]
    return [ChangingFullSearch, SVLSearch] if has_svl(network, curvature) else [ChangingFullSearch]


def has_svl(network: Network, curvature: Curvature) -> bool:
    """It has no steps if some graph does not average, or if some node's mu is 0."""
    try:
        svl(network, curvature)
    except ValueError:
        return False
    return True


class ChangingFullSearch(full.Search):
    """The full recursion, from the best steps for the mean graph or from a calm D-NIDS."""

    def first_steps(self, M: Array, L: Array, seed: int, wide: bool) -> list[Array]:
        largest_L = np.linalg.eigvalsh(L).max()
        calm = [full.inside("d-nids", step / largest_L) for step in CALM_STEPS]
        return [*full.starts(full.guide(self.network), M, L, seed, wide=False), *calm]


class LogarithmicSearch(full.Search):
    """A point begins with the logarithm of each step."""

    def point(self, steps: Steps | Array) -> Array:
        return np.asarray(np.log(np.ravel(steps)))

    def _unrounded_steps(self, point: Array) -> Array:
        return np.exp(point[: len(self.moves)])


class PushPullSearch(LogarithmicSearch):
    name: ClassVar[str] = PUSH_PULL
    moves: ClassVar[Array] = np.full(1, LOGARITHM_MOVE)

    def core(self, point: Array) -> Linear:
        (step,) = self.steps(point)
        return variant(self.name, self.network, step)

    def first_steps(self, M: Array, L: Array, seed: int, wide: bool) -> list[Array]:
        longest = 2 / np.linalg.eigvalsh(L.mean(axis=0))[-1]
        return [np.array([longest / 2**halvings]) for halvings in range(STEPS_TRIED)]


class SVLSearch(LogarithmicSearch):
    """Its steps are alpha and beta."""

    name: ClassVar[str] = "svl"
    moves: ClassVar[Array] = np.full(2, LOGARITHM_MOVE)

    def core(self, point: Array) -> Linear:
        alpha, beta = self.steps(point)
        return svl_with(self.network, alpha, beta, self._scale)

    def first_steps(self, M: Array, L: Array, seed: int, wide: bool) -> list[Array]:
        least_mu = np.linalg.eigvalsh(M).min()
        return [np.array(svl(self.network, Curvature(least_mu, np.linalg.eigvalsh(L).max())).eta)]

    @cached_property
    def _scale(self) -> float:
        assert isinstance(self.network, ChangingNetwork)
        return self.network.mixing.scale
