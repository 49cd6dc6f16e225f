"""Algorithm 3: choose the steps that minimise a certified quantity."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._arrays import Array
from .._checks import failure_rate, one_of, whole_number
from ..analysis import Certificate, NoCertificate, certify
from ..analysis.lossy import require_size
from ..curvature import Curvature
from ..methods import Linear, variant
from ..methods.base import Steps
from ..methods.variants import canonical
from ..network import Network
from . import full, search
from .lossy import LossyTuner
from .objectives import OBJECTIVES, rate_score
from .reduced import Reduced

# rho lies this share of the way from the least rate to 1. The search works on its logarithm.
SLACK, SLACK_RANGE = 0.03, (1e-4, 0.95)
# Within 1e-8 of 1, rounding makes rates too ragged to search, so such steps are a last resort.
NOISY_SCORE = -np.log(1e-8)
# The variants inside oGGT, as its four etas.
CONTAINED: dict[str, Callable[[float], tuple[float, ...]]] = {
    "d-ge": lambda e: (e, 0, 1, 0),
    "d-atc-gt": lambda e: (0, e, 0, 1),
    "d-gt": lambda e: (0, 1, e, 0),
    "doo-gt": lambda e: (0, e, 1, 0),
}


@dataclass(frozen=True, eq=False, repr=False)
class Tuned:
    """The best method found, its certificate, and the value that it gives the objective."""

    method: Linear
    eta: Steps
    certificate: Certificate
    objective: str
    value: float
    slack: float = 0.0  # how far the objective "bound" took rho from the least rate towards 1

    @classmethod
    def proved(cls, method: Linear, curvature: Curvature, objective: str, slack: float, eta: Steps) -> "Tuned":
        value, certificate = OBJECTIVES[objective].prove(method, curvature, slack)
        return cls(method, eta, certificate, objective, value, slack)

    def __repr__(self) -> str:
        value = "" if self.objective == "rate" else f", {self.objective}={self.value:.5g}"
        return f"Tuned({repr(self.certificate).removeprefix('Certificate(').removesuffix(')')}{value})"


def tune(
    method: str | Callable[[float], Linear],
    network: Network,
    curvature: Curvature,
    objective: str = "rate",
    *,
    seed: int = 0,
    link_failure: float = 0.0,
) -> Tuned:
    """Tune a named variant, or any function from one step size to a method, against Theorem 1.

    The objective is "rate" (rho), "bound" (the paper's rho^2 cond(P)/(1 - rho)^2) or "regret" (the
    gain of `certify_regret`). One step is found by a line search over its whole feasible range.
    oGGT starts from the optima of the variants that it contains, so it is never worse than they are,
    and goes on with Bayesian optimisation and a local polish. Raises NoCertificate if nothing works.

    With `link_failure`, it tunes the rate in mean square, for links that fail both ways, independently.

    >>> best = tune("d-nids", Network.random(10, 0.6, seed=0), Curvature(1, 10))
    >>> round(best.eta, 3), round(best.certificate.rho, 3)
    (0.124, 0.876)
    """
    one_of("objective", objective, OBJECTIVES)
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    tuner = _Tuner(network, curvature, objective)
    if failure := failure_rate("link_failure", link_failure):
        if objective != "rate":
            raise ValueError(f"with link_failure, the only objective is the rate, not {objective}")
        require_size(network.n * curvature.d)
        which = method if callable(method) else canonical(method)
        lossy = LossyTuner(
            network, curvature, failure, whole_number("seed", seed, 0), lambda m: tune(m, network, curvature).eta
        )
        build, name = (which, "this method") if callable(which) else (tuner.builder(which), which)
        return tuner.best(build, [(eta, 0.0) for eta in lossy.steps(which)], name, failure)
    if callable(method):
        return tuner.best(method, tuner.line(method), "this method")
    name, seed = canonical(method), whole_number("seed", seed, 0)

    @cache
    def known(name: str) -> Sequence[tuple[Steps, float]]:
        return tuner.oggt(seed, known) if name == "oggt" else tuner.line(tuner.builder(name))

    if name == "full":
        return tuner.best(tuner.builder(name), full.candidates(network, curvature, objective, seed, known), name)
    return tuner.best(tuner.builder(name), known(name), name)


def _edge(rate: Callable[[float], float]) -> float | None:
    edge = search.feasible_edge(lambda step: rate(step) < NOISY_SCORE)
    return edge or search.feasible_edge(lambda step: rate(step) < np.inf)


class _Tuner:
    """Searches return candidates (eta, slack); `best` keeps the one that proves the least value."""

    def __init__(self, network: Network, curvature: Curvature, objective: str) -> None:
        self.network, self.curvature, self.name = network, curvature, objective
        self.objective, self.L = OBJECTIVES[objective], curvature.mean_L

    def builder(self, name: str) -> Callable[[Steps], Linear]:
        return lambda eta: variant(name, self.network, eta)

    def best(
        self, build: Callable[..., Linear], candidates: Iterable[tuple[Steps, float]], name: str, failure: float = 0
    ) -> Tuned:
        proved, cause = [], ""
        for eta, slack in candidates:
            try:
                steps = tuple(map(float, eta)) if isinstance(eta, tuple) else float(eta)
                if failure:
                    certificate = certify(method := build(steps), self.curvature, link_failure=failure)
                    proved.append(Tuned(method, steps, certificate, "rate", certificate.rho))
                else:
                    proved.append(Tuned.proved(build(steps), self.curvature, self.name, slack, steps))
            except NoCertificate as error:
                cause = f" ({error})"
        if not proved:
            raise NoCertificate(f"no step gives {name} a certified rate below 1 on {self.network!r}{cause}")
        return min(proved, key=lambda tuned: tuned.value)

    def line(self, build: Callable[[float], Linear]) -> list[tuple[float, float]]:
        def method(step: float) -> Linear:
            return build(step / self.L)

        if self.name == "rate":
            return [(step / self.L, 0.0) for step in self._fastest(method)]

        def score(step: float, slack: float = SLACK) -> float:
            return self.objective.score(method(step), self.curvature, slack)

        if (edge := _edge(cache(lambda step: rate_score(method(step), self.curvature)))) is None:
            return []
        low, step, high = search.scan(score, edge, 8)
        if not self.objective.conditioned:
            return [(search.golden(score, low, step, high, self.objective.tolerance) / self.L, 0.0)]
        box = np.log([(low / 4, 1.02 * edge), SLACK_RANGE])
        start, sizes = np.log([step, SLACK]), np.array([-0.06, 0.8])
        point = search.polish(lambda p: score(*np.exp(p)), start, box, sizes, self.objective.tolerance, 36)
        return [(float(np.exp(point[0])) / self.L, float(np.exp(point[1])))]

    def _fastest(self, method: Callable[[float], Linear]) -> list[float]:
        model = Reduced(method(1.0), self.curvature)

        def best(last: float) -> float:
            score = cache(lambda step: model.score(method(step)))
            if (edge := _edge(score)) is None:
                return last
            return search.golden(score, *search.scan(score, edge, 8), self.objective.tolerance)

        if not (step := best(0.0)) and not model.exact:
            model.exact = True  # only the whole problem can say that no step works
            step = best(0.0)
        return [model.settle(method, step, best)] if step else []

    def oggt(self, seed: int, line: Callable[[str], Sequence[tuple[Steps, float]]]) -> list[tuple[Steps, float]]:
        conditioned, build = self.objective.conditioned, self.builder("oggt")
        known = [
            (etas(np.ravel(eta).item()), slack)
            for name, etas in CONTAINED.items()
            if conditioned or name != "doo-gt"  # D-GT but for the scale of s
            for eta, slack in line(name)
        ]
        if not known:
            return []

        def method(point: Array) -> Linear:
            return build(self._decode(point)[0])

        def score(point: Array) -> float:
            if model is not None:
                return model.score(method(point))
            return self.objective.score(method(point), self.curvature, self._decode(point)[1])

        model = Reduced(build(known[0][0]), self.curvature) if self.name == "rate" else None

        starts = np.array([self._encode(*candidate) for candidate in known])
        least, most = starts.min(axis=0), starts.max(axis=0)
        box = np.array([(most[0] - 0.7, most[0] + 0.7), (0, 1), (0, 1)])
        sizes = np.array([0.05, 0.15, 0.15])
        if conditioned:
            box = np.vstack([box, (least[3] - 1, most[3] + 1), np.log(SLACK_RANGE)])
            sizes = np.append(sizes, [0.6, 0.8])
        ranked = search.bayesian(score, list(np.clip(starts, *box.T)), box, seed, trials=24)
        box[0] += (-10, 10)
        budget = 130 if conditioned else 300
        point = search.polish(score, ranked[0], box, sizes, self.objective.tolerance, budget)
        if model is not None:
            point = model.settle(method, point, lambda p: search.polish(score, p, box, sizes / 2, 1e-4, 120))
        return [*known, self._decode(point)]

    # A point is (log of the overall step times L, two mixing shares), then (log scale of s, log slack).
    def _encode(self, etas: tuple[float, ...], slack: float) -> list[float]:
        first, second = etas[0] + etas[1], etas[2] + etas[3]
        point = [np.log(first * second * self.L), etas[1] / first, etas[3] / second]
        return [*point, np.log(second), np.log(slack)] if self.objective.conditioned else point

    def _decode(self, point: Array) -> tuple[tuple[float, ...], float]:
        step, p, q = np.exp(point[0]) / self.L, point[1], point[2]
        if self.objective.conditioned:
            scale, slack = np.exp(point[3:])
        else:
            # H2 and H5 commute, so swapping the shares changes only the start. Fix their order.
            scale, slack, p, q = 1.0, 0.0, max(p, q), min(p, q)
        return (step / scale * (1 - p), step / scale * p, scale * (1 - q), scale * q), float(slack)
