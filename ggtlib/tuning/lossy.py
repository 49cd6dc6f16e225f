"""Steps for links that fail. A trial is compared with the best so far, which is far cheaper than finding its rate."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np

from .._arrays import Array
from ..analysis import NoCertificate
from ..curvature import Curvature
from ..methods import Linear, variant
from ..methods.base import Steps
from ..network import Network
from . import full, search
from .evolution import climb

TRACKERS = {"d-ge": (0, 0), "d-atc-gt": (1, 1), "d-gt": (1, 0)}  # oGGT's two shares of W; DOO-GT has D-GT's rate


class LossyTuner:
    """`perfect` gives a method's best steps for perfect links, where each search begins."""

    def __init__(
        self, network: Network, curvature: Curvature, failure: float, seed: int, perfect: Callable[..., Steps]
    ) -> None:
        self.network, self.curvature, self.failure, self.seed = network, curvature, failure, seed
        self.perfect, self.steps = cache(perfect), cache(self._steps)
        self.rate = partial(full.rate_below, curvature=curvature, link_failure=failure)
        self.trials = full.trials(network.n * curvature.d)

    def _steps(self, method: str | Callable[[float], Linear]) -> list[Steps]:
        """The candidates to be proved."""
        with suppress(NoCertificate):
            if method == "full":
                return self._full()
            return self._oggt() if method == "oggt" else self._line(method)
        return []

    def _line(self, method: str | Callable[[float], Linear]) -> list[Steps]:
        build, least = method if callable(method) else partial(variant, method, self.network), np.inf

        @cache
        def score(step: float) -> float:
            nonlocal least
            least = min(least, value := self.rate(build(step), bar=least))
            return value

        try:
            first = np.ravel(self.perfect(method)).item()
        except NoCertificate:  # loss weakens the links, which can steady a method
            first = 1 / self.curvature.mean_L
        if (best := next((first / 2**i for i in range(16) if score(first / 2**i) < np.inf), None)) is None:
            return []
        for factor in (0.8, 1.25):
            while score(best * factor) < score(best):
                best *= factor
        return [search.golden(score, 0.8 * best, best, 1.25 * best, 2e-4)]

    def _oggt(self) -> list[Steps]:
        def etas(point: Array) -> tuple[float, ...]:
            step, (p, q) = np.exp(point[0]), point[1:].clip(0, 1)
            return tuple(np.array([step * (1 - p), step * p, 1 - q, q]).tolist())

        def score(point: Array, bar: float) -> float:
            return self.rate(variant("oggt", self.network, etas(point)), bar=bar)

        points = [np.array([np.log(eta), *shares]) for name, shares in TRACKERS.items() for eta in self.steps(name)]
        if not points:
            return []
        # On perfect links the two shares can be swapped. Here one meets more noise than the other.
        points += [point[[0, 2, 1]] for point in points if point[1] != point[2]]
        start, sizes = min(points, key=lambda point: score(point, np.inf)), np.array([0.05, 0.15, 0.15])
        return [etas(climb(score, start, sizes, range(self.trials // 6), self.seed)[-1][0]), etas(start)]

    def _full(self) -> list[Steps]:
        network, curvature = self.network, self.curvature
        finder = full.Search(network, curvature, lambda *steps: variant("full", network, steps), self.failure)
        # With the same messages, and so the same rate. For D-PGPDA that needs a regular graph.
        degree = max(network.degrees.mean(), 1)
        k = network.n / max(network.n - network.W.trace(), 1e-12)
        forms: dict[str, Callable[..., list[float]]] = {
            "d-nids": lambda eta: [eta, 0, 0, 0.5, 1, 0.5],
            "d-extra": lambda eta: [eta, 0, 0, 0.5, 1, 0],
            "oggt": lambda eta: full.inside("oggt", eta).tolist(),
        } | ({"d-pgpda": lambda eta: [eta / 2 / degree, 0, 0, k / 2, k, 0]} if network.n > 1 else {})
        rivals = [np.array(form(eta)) for name, form in forms.items() for eta in self.steps(name)[:1]]
        bold = full.starts(network, *curvature.matrices(network.n, curvature.d), self.seed, wide=False)
        calm = [full.inside("d-nids", eta) for eta in self.steps("d-nids")]
        blends = [share * steps + (1 - share) * other for steps in bold for other in calm for share in (0.75, 0.5, 0)]

        def climbed(point: Array, count: int) -> tuple[Array, float]:
            return climb(finder.rate, point, full.SIZES, range(count), self.seed)[-1]

        # The optimum for perfect links and the tuned variants lie in different basins.
        begun = [finder.fastest(group) for group in (bold + blends, rivals) if group]
        found = [climbed(point, self.trials // 6) for point, score in begun if score < np.inf]
        best = [finder.steps(climbed(min(found, key=lambda each: each[1])[0], self.trials // 2)[0])] if found else []
        return [*best, *(tuple(steps.tolist()) for steps in rivals)]
