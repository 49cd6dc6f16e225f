"""Beyond the paper: a baseline's run on a changing network."""

from .._arrays import Array
from ..changing import ChangingNetwork
from .base import Method, altered
from .baselines import Baseline, GTAdam
from .wrappers.base import Wrapper


class ChangingW:
    """Stands in for W in a baseline that uses it once a step: each product `W @ values` takes the next graph."""

    def __init__(self, network: ChangingNetwork) -> None:
        self._network = network
        self._step = 0

    def __matmul__(self, values: Array) -> Array:
        self._step += 1
        gaps: Array = self._network.laplacians[self._network.graph_at(self._step)] @ values
        return values - gaps


def over_graphs(method: Method, network: ChangingNetwork) -> Method:
    """What advances the method in one run. A baseline's W then counts the steps, so use it only once."""
    if isinstance(method, Wrapper):
        return altered(method, inner=over_graphs(method.inner, network))
    if isinstance(method, GTAdam):
        return altered(method, W=ChangingW(network), tracker_W=ChangingW(network))
    if isinstance(method, Baseline):
        return altered(method, W=ChangingW(network))
    return method
