"""The entrants of a fair comparison: `design`, and any rival with the same wrappers, rehearsal and search."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._checks import one_of
from ..analysis import NoCertificate, certify
from ..curvature import Curvature
from ..files.cache import cached
from ..methods import VARIANTS, Linear, Method, variant
from ..methods.baselines import Baseline
from ..network import Network, require_network, require_two_way
from ..problems import Problem
from ..tuning import BASELINES
from ..tuning.blueprint import Blueprint
from ..tuning.designer import Designer, design
from ..tuning.rivals import rival_candidates
from .cached import baseline_settings, contents
from .display import has_reader


class Contender(NamedTuple):
    """A method as the search left it.

    Attributes
    ----------
    method : Method
        With its wrappers.
    rho : float
        Its certified rate, or NaN for a baseline.
    recipe : dict
        All that was found, as JSON can hold it: the `name`, the method's `own` settings, and those of its `wrappers`.
        Each pole is a pair of a real and an imaginary part.

    Examples
    --------
    >>> ggt.paper.Contender._fields
    ('method', 'rho', 'recipe')
    """

    method: Method
    rho: float
    recipe: dict[str, Any]


def contender(
    name: str,
    network: Network,
    curvature: Curvature,
    rehearsals: list[Problem],
    seed: int = 0,
    *,
    slowest: float | None = None,
    predict: bool = True,
) -> Contender | None:
    """`ggt.design`, or its very search from another method. The cache keeps only settings, and no witness.

    Parameters
    ----------
    name : str
        "design", a variant of Table II, "dog", "ddag" or "gtadam".
    network : Network
        A fixed graph, with two-way links.
    curvature : Curvature
        The class of losses. It gives the preconditioner too, if it has matrices.
    rehearsals : list of Problem
        The mean of their regrets is minimised.
    seed : int, default 0
        Of the search.
    slowest : float, optional
        As for `ggt.design`. A baseline has no rate, so this limits only its predictor's poles.
    predict : bool, default True
        Whether a predictor may be used.

    Returns
    -------
    Contender or None
        None if the method should have a certified rate of at most `slowest`, and the search found none.

    Raises
    ------
    ValueError
        If the name is unknown, the network is directed or changes, or `ggt.design` would refuse the arguments.

    Examples
    --------
    >>> still = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((6, 3, 1)))
    >>> ggt.paper.contender("d-nids", ggt.read_network("ring:3"), ggt.Curvature(1, 100), [still], slowest=0.5) is None
    True
    """
    one_of("contender", name, ["design", *VARIANTS, *BASELINES])
    require_network(network)
    require_two_way(network, "a contender")
    options: dict[str, Any] = {"slowest": slowest, "predict": predict, "progress": has_reader()}

    def search() -> dict[str, Any] | None:
        if name == "design":
            return _designed(network, curvature, rehearsals, seed, options)
        designer = Designer(network, curvature, rehearsals, 0, seed, precondition=True, filter=True, **options)
        return _best_of(name, rival_candidates(name, designer), designer)

    problems = [contents(problem) for problem in rehearsals]
    recipe = cached(["contender", name, seed, slowest, predict, network.W, curvature.mu, curvature.L, problems], search)
    if recipe is None:
        return None
    method = _built(recipe, network)
    return Contender(method, np.nan if name in BASELINES else certify(method, curvature).rho, recipe)


def _designed(
    network: Network, curvature: Curvature, rehearsals: list[Problem], seed: int, options: Mapping[str, Any]
) -> dict[str, Any] | None:
    try:
        best = design(network, curvature, rehearsals, seed=seed, **options)
    except NoCertificate:
        return None
    is_last_resort = np.size(best.eta) == 1
    return _recipe("d-pgpda" if is_last_resort else "full", {"eta": best.eta}, best.settings)


def _best_of(name: str, candidates: list[Blueprint], designer: Designer) -> dict[str, Any] | None:
    """The recipe of the first candidate that has the certificate it needs."""
    for candidate in candidates:
        core = candidate.core
        if isinstance(core, Baseline):
            return _recipe(name, baseline_settings(core), candidate.settings)
        assert isinstance(core, Linear)
        if designer.first_certified([candidate]) is not None:
            return _recipe(name, {"eta": core.eta}, candidate.settings)
    return None


def _recipe(name: str, own: dict[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    wrappers = {key: np.asarray(value).tolist() for key, value in settings.items()}
    if "poles" in wrappers:
        wrappers["poles"] = [(pole.real, pole.imag) for pole in wrappers["poles"]]
    return {"name": name, "own": own, "wrappers": wrappers}


def _built(recipe: Mapping[str, Any], network: Network) -> Method:
    name = recipe["name"]
    wrappers = dict(recipe["wrappers"])
    if "K" in wrappers:
        wrappers["K"] = np.array(wrappers["K"])
    if "poles" in wrappers:
        wrappers["poles"] = [complex(*pole) for pole in wrappers["poles"]]
    if name in BASELINES:
        return Blueprint(BASELINES[name].kind(network, **recipe["own"]), wrappers).quick()
    return Blueprint(variant(name, network, recipe["own"]["eta"]), wrappers).method()
