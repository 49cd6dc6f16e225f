"""The library's tuners, remembered between notebooks and runs."""

from dataclasses import fields

from .. import tuning
from ..analysis import NoCertificate
from ..curvature import Curvature
from ..files.cache import cached
from ..methods import variant
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import LeastSquares, Logistic


def tune(name: str, network: Network, curvature: Curvature, objective: str, seed: int = 0) -> tuning.Tuned | None:
    """`ggt.tune`, or None if no step has a certificate. Only the steps are kept: each witness is checked afresh."""

    def search() -> list[object] | None:
        try:
            best = tuning.tune(name, network, curvature, objective, seed=seed)
        except NoCertificate:
            return None
        return [best.eta, best.slack]

    if (found := cached([name, objective, seed, network.W, curvature.mu, curvature.L], search)) is None:
        return None
    eta = tuple(found[0]) if isinstance(found[0], list) else found[0]
    return tuning.Tuned.proved(variant(name, network, eta), curvature, objective, found[1], eta)


def tune_baseline(name: str, network: Network, rehearsal: LeastSquares | Logistic) -> Baseline:
    """DOG, DDAG or GTAdam with the least regret on the rehearsal."""

    def search() -> dict[str, float]:
        best = tuning.tune_baseline(name, network, rehearsal)
        return {f.name: getattr(best, f.name) for f in fields(best) if f.init and f.name != "network"}

    settings = cached([name, network.W, type(rehearsal).__name__, vars(rehearsal)], search)
    return tuning.BASELINES[name][0](network, **settings)
