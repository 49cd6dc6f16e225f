"""Tuning every method of a figure, through the cache."""

from collections.abc import Iterable
from dataclasses import fields
from functools import partial

from .._arrays import one_of
from ..analysis import NoCertificate
from ..curvature import Curvature
from ..files.cache import cached
from ..methods import VARIANTS, variant
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import LeastSquares, Logistic
from ..tuning import BASELINES, OBJECTIVES, Tuned, tune, tune_baseline

PROTOCOLS = ("authors", *OBJECTIVES)


def objective_of(name: str, protocol: str) -> str:
    """The authors' code tunes the variants by "bound" and oGGT by "rate". Any other protocol is one objective."""
    one_of("objective", protocol, PROTOCOLS)
    if protocol == "authors":
        return "rate" if name == "oggt" else "bound"
    return protocol


def tuned_variants(
    network: Network, curvature: Curvature, protocol: str = "authors", seed: int = 0, names: Iterable[str] = VARIANTS
) -> dict[str, Tuned]:
    """Each method that has a certificate. The cache holds only steps, so every witness is checked afresh."""

    def search(name: str, objective: str) -> list[object] | None:
        try:
            best = tune(name, network, curvature, objective, seed=seed)
        except NoCertificate:
            return None
        return [best.eta, best.slack]

    results = {}
    for name in names:
        objective = objective_of(name, protocol)
        inputs = [name, objective, seed, network.W, curvature.mu, curvature.L]
        if (found := cached(inputs, partial(search, name, objective))) is not None:
            eta = tuple(found[0]) if isinstance(found[0], list) else found[0]
            results[name] = Tuned.proved(variant(name, network, eta), curvature, objective, found[1], eta)
    return results


def tuned_baselines(network: Network, rehearsal: LeastSquares | Logistic) -> dict[str, Baseline]:
    """DOG, DDAG and GTAdam, each tuned by experiment on the rehearsal."""

    def search(name: str) -> dict[str, float]:
        best = tune_baseline(name, network, rehearsal)
        return {f.name: getattr(best, f.name) for f in fields(best) if f.init and f.name != "network"}

    inputs = [network.W, type(rehearsal).__name__, vars(rehearsal)]
    return {
        name: kind(network, **cached([name, inputs], partial(search, name))) for name, (kind, _) in BASELINES.items()
    }
