"""The library's tuners, remembered between notebooks and runs."""

import os
from dataclasses import fields

import numpy as np

from .. import tuning
from .._arrays import Array
from ..analysis import NoCertificate, certify
from ..curvature import Curvature
from ..files.cache import cached
from ..methods import variant
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import LeastSquares, Logistic
from ..tuning import designer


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


def design(
    network: Network, curvature: Curvature, rehearsal: LeastSquares | Logistic, seed: int = 0, **ideas: bool
) -> designer.Designed:
    """`ggt.design` on a rehearsal. Only the settings are kept: the witness is found and checked afresh."""

    def search() -> list[object]:
        shown = "GGT_HEADLESS" not in os.environ
        best = designer.design(network, curvature, rehearsal, seed=seed, **{"progress": shown} | ideas)
        return [best.eta, best.value, {name: np.asarray(value).tolist() for name, value in best.settings.items()}]

    inputs = [network.W, curvature.mu, curvature.L, type(rehearsal).__name__, vars(rehearsal)]
    eta, value, settings = cached(["design", seed, ideas, *inputs], search)
    if "K" in settings:
        settings["K"] = np.array(settings["K"])
    smoothing = [settings[name] for name in ("memory", "share") if name in settings]
    method = designer.assemble(network, settings.get("K"), *eta, *smoothing)
    return designer.Designed(method, tuple(eta), certify(method, curvature), "rehearsal", value, settings=settings)


def tune_baseline(
    name: str, network: Network, rehearsal: LeastSquares | Logistic, preconditioner: Array | None = None
) -> Baseline:
    """DOG, DDAG or GTAdam with the least regret on the rehearsal, if need be once it is `preconditioned`."""

    def search() -> dict[str, float]:
        best = tuning.tune_baseline(name, network, rehearsal, preconditioner)
        return {f.name: getattr(best, f.name) for f in fields(best) if f.init and f.name != "network"}

    settings = cached([name, network.W, type(rehearsal).__name__, vars(rehearsal), preconditioner], search)
    return tuning.BASELINES[name][0](network, **settings)
