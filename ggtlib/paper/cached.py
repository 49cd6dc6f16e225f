"""The library's tuners, remembered between notebooks and runs."""

from dataclasses import fields
from typing import Any

import numpy as np

from .. import tuning
from .._arrays import Array
from ..analysis import NoCertificate, certify
from ..curvature import Curvature
from ..files.cache import cached
from ..methods import variant
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import LeastSquares, Logistic, Problem
from ..tuning import designer
from ..tuning.blueprint import assemble
from .display import has_reader


def tune(name: str, network: Network, curvature: Curvature, objective: str, seed: int = 0) -> tuning.Tuned | None:
    """`ggt.tune`, or None if no step has a certificate. Only the steps are kept: each witness is checked afresh."""

    def search() -> dict[str, object] | None:
        try:
            best = tuning.tune(name, network, curvature, objective, seed=seed)
        except NoCertificate:
            return None
        return {"eta": best.eta, "slack": best.slack}

    found = cached([name, objective, seed, network.W, curvature.mu, curvature.L], search)
    if found is None:
        return None
    eta = tuple(found["eta"]) if isinstance(found["eta"], list) else found["eta"]
    return tuning.Tuned.proved(variant(name, network, eta), curvature, objective, found["slack"], eta)


def design(
    network: Network, curvature: Curvature, rehearsal: LeastSquares | Logistic, seed: int = 0, **ideas: bool
) -> designer.Designed:
    """`ggt.design` on a rehearsal, without prediction. Only the settings are kept: the witness is found afresh."""

    def search() -> dict[str, object]:
        options: dict[str, Any] = {"progress": has_reader(), **ideas}
        best = designer.design(network, curvature, rehearsal, seed=seed, predict=False, **options)
        settings = {name: np.asarray(value).tolist() for name, value in best.settings.items()}
        return {"eta": best.eta, "value": best.value, "settings": settings}

    found = cached(["design", seed, ideas, network.W, curvature.mu, curvature.L, contents(rehearsal)], search)
    eta = tuple(found["eta"])
    settings = found["settings"]
    if "K" in settings:
        settings["K"] = np.array(settings["K"])
    filter_settings = [settings[name] for name in ("memory", "share") if name in settings]
    method = assemble(network, settings.get("K"), *eta, *filter_settings)
    return designer.Designed(method, eta, certify(method, curvature), "rehearsal", found["value"], settings=settings)


def tune_baseline(
    name: str, network: Network, rehearsal: LeastSquares | Logistic, preconditioner: Array | None = None
) -> Baseline:
    """DOG, DDAG or GTAdam with the least regret on the rehearsal, if need be once it is `preconditioned`."""

    def search() -> dict[str, float]:
        best = tuning.tune_baseline(name, network, rehearsal, preconditioner)
        return baseline_settings(best)

    settings = cached([name, network.W, contents(rehearsal), preconditioner], search)
    return tuning.BASELINES[name].kind(network, **settings)


def baseline_settings(baseline: Baseline) -> dict[str, Any]:
    """The arguments that build it again on the same network."""
    arguments = [field.name for field in fields(baseline) if field.init and field.name != "network"]
    return {argument: getattr(baseline, argument) for argument in arguments}


def contents(problem: Problem) -> list[object]:
    """All that tells one problem from another, for the cache's key."""
    return [type(problem).__name__, vars(problem)]
