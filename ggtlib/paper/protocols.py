"""What each variant is tuned for, and the words that say so beside a conclusion."""

from collections.abc import Mapping

from ..curvature import Curvature
from ..methods import VARIANTS
from ..network import Network
from ..plotting import label
from ..tuning import Tuned
from .cached import tune
from .display import progress

GOALS = {"rate": "the rate", "bound": "the paper's bound", "regret": "the certified regret"}


def tune_variants(network: Network, curvature: Curvature, objective: str, seed: int = 0) -> dict[str, Tuned]:
    """`ggt.tune` for each of the paper's eight methods. The steps are cached.

    Parameters
    ----------
    network : Network
        The graph.
    curvature : Curvature
        The class of losses.
    objective : {"authors", "rate", "bound", "regret"}
        "authors" tunes oGGT for the rate and its rivals for the bound, as the authors' code does. Each of the others
        applies to all eight.
    seed : int, default 0
        Of the search for oGGT's steps.

    Returns
    -------
    dict of str to Tuned
        By the method's name. A method that has no certified step is left out.

    Examples
    --------
    >>> tuned = ggt.paper.tune_variants(ggt.read_network("ring:4"), ggt.Curvature(1, 2), "rate")
    >>> tuned["d-nids"].objective
    'rate'
    """
    tuned = {}
    for name in progress(VARIANTS, "tuning"):
        best = tune(name, network, curvature, _goal(name, objective), seed)
        if best is not None:
            tuned[name] = best
    return tuned


def _goal(name: str, objective: str) -> str:
    if objective != "authors":
        return objective
    return "rate" if name == "oggt" else "bound"


def tuned_how(objective: str) -> str:
    """The condition under which a ranking of the variants holds, in words.

    Parameters
    ----------
    objective : {"authors", "rate", "bound", "regret"}
        As in `tune_variants`.

    Returns
    -------
    str

    Examples
    --------
    >>> ggt.paper.tuned_how("rate")
    'all tuned for the rate'
    """
    if objective == "authors":
        return f"oGGT tuned for {GOALS['rate']} and its rivals for {GOALS['bound']}"
    return f"all tuned for {GOALS[objective]}"


def left_out(tuned: Mapping[str, Tuned]) -> str:
    """A sentence for each variant that a comparison lacks.

    Parameters
    ----------
    tuned : dict of str to Tuned
        From `tune_variants`.

    Returns
    -------
    str
        Empty if all eight are there.

    Examples
    --------
    >>> ggt.paper.left_out({}).splitlines()[0]
    'D-EXTRA has no certified step, and is left out.'
    """
    return "\n".join(f"{label(name)} has no certified step, and is left out." for name in VARIANTS if name not in tuned)
