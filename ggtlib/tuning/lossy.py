"""The tuner's strategy for links that fail: it starts from the steps for perfect ones."""

from collections.abc import Callable

import numpy as np

from .._arrays import Array
from ..analysis import NoCertificate
from .by_threshold import Build, ByThreshold
from .perfect import PerfectLinks
from .tuner import Tuner

LEAST_TRACE = 1e-12  # of I - W, by which D-PGPDA's weights are divided


class FailingLinks(ByThreshold):
    def _long_step(self, build: Build) -> float:
        try:
            tuned = Tuner(self.network, PerfectLinks(self.network, self.curvature)).best(build)
        except NoCertificate:  # loss weakens the links, which can steady a method
            return 1 / self.curvature.mean_L
        return float(np.ravel(tuned.eta).item())

    def _forms_of_variants(self) -> dict[str, Callable[..., Array]]:
        forms = super()._forms_of_variants()
        if self.network.n > 1:
            forms["d-pgpda"] = self._like_pgpda
        return forms

    def _like_pgpda(self, eta: float) -> Array:
        """It is D-PGPDA itself only on a regular graph, where I - adjacency/degree is a multiple of I - W."""
        network = self.network
        degree = max(network.degrees.mean(), 1)
        multiple = network.n / max(network.n - network.W.trace(), LEAST_TRACE)
        return np.array([eta / 2 / degree, 0, 0, multiple / 2, multiple, 0])
