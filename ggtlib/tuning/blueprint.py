"""One candidate of `design`: a method, and the wrappers around it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array
from ..methods import Linear, Method, filtered, preconditioned, predicted, variant
from ..methods.wrappers.preconditioner import Preconditioned
from ..network import Network
from .full import STEP_COUNT

NO_FILTER = (0.5, 1.0)  # memory and share. With a share of 1 the memory does nothing
FILTER_MOVES = (0.1, 0.06)  # the first moves of a search in those two
MEMORY_RANGE = (-0.99, 0.999)  # a filter is stable between -1 and 1


class Blueprint(NamedTuple):
    """`settings` may hold the preconditioner `K`, a filter's `memory` and `share`, and the arguments of `predicted`."""

    core: Method
    settings: Mapping[str, Any]

    def plain(self) -> Method:
        """The method without its prediction."""
        return self._preconditioned(self._filtered())

    def method(self) -> Method:
        return self._predicted(self.plain())

    def quick(self) -> Method:
        """The same iterates, for a simulation. K stays outside the weights, which then need no d x d blocks."""
        method = self._predicted(self._filtered())
        if "K" not in self.settings:
            return method
        return Preconditioned(method, f"preconditioned {method.name}", self.settings["K"])

    def _filtered(self) -> Method:
        if "memory" not in self.settings:
            return self.core
        return filtered(self.core, self.settings["memory"], self.settings["share"])

    def _preconditioned(self, method: Method) -> Method:
        return preconditioned(method, self.settings["K"]) if "K" in self.settings else method

    def _predicted(self, method: Method) -> Method:
        if "poles" not in self.settings:
            return method
        return predicted(method, self.settings["frequencies"], self.settings["degree"], poles=self.settings["poles"])


def wrapper_settings(K: Array | None, memory: float = NO_FILTER[0], share: float = NO_FILTER[1]) -> dict[str, Any]:
    settings: dict[str, Any] = {} if K is None else {"K": K}
    if share != 1:
        settings |= {"memory": float(np.clip(memory, *MEMORY_RANGE)), "share": share}
    return settings


def wrapped(K: Array | None, core: Method, *filter_settings: float) -> Method:
    """With a preconditioner or None, and perhaps a filter's memory and share."""
    return Blueprint(core, wrapper_settings(K, *filter_settings)).method()


def assemble(network: Network, K: Array | None, *values: float) -> Linear:
    """The same around `full`, whose six parameters come first."""
    method = wrapped(K, variant("full", network, values[:STEP_COUNT]), *values[STEP_COUNT:])
    assert isinstance(method, Linear)
    return method
