"""`tune`, the front door: it checks the arguments and chooses the tuner's strategy."""

from collections.abc import Callable

from .._checks import failure_rate, one_of, whole_number
from ..analysis.changing import require_analysable
from ..analysis.limits import require_whole_size
from ..analysis.lossy import require_size
from ..changing import ChangingNetwork
from ..curvature import Curvature
from ..methods import Linear
from ..methods.links import require_fixed_two_way_links
from ..methods.push_pull import PUSH_PULL
from ..methods.svl import SVL, svl
from ..methods.variants import canonical
from ..network import Network, require_network, require_two_way
from .by_threshold import ByThreshold
from .lossy import FailingLinks
from .named_objectives import OBJECTIVES
from .perfect import PerfectLinks
from .reduced_model import LEAST_SIZE
from .results import Candidate, Tuned
from .tuner import Strategy, Tuner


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

    One step is found by a line search over its whole feasible range (Algorithm 3). oGGT starts from the optima of the
    variants that it contains, so it is never worse than they are, and goes on with Bayesian optimisation and a local
    polish.

    Scores that differ only by rounding are equal, so other processors nearly always find the same steps. Where many
    settings of oggt or full tie, as at the centralised limit, those with which the nodes agree fastest are taken.

    Parameters
    ----------
    method : str or callable
        A name that `variant` takes, "svl", or a function from one step size to a linear method.
    network : Network
        The network of n nodes that the method runs on. If it changes, the objective must be the rate.
    curvature : Curvature
        The class of losses that the certificate covers.
    objective : {"rate", "bound", "regret"}, default "rate"
        What is minimised: rho, the paper's rho^2 cond(P)/(1 - rho)^2, or the gain of `certify_regret`.
    seed : int, default 0
        Fixes the searches for oggt and full. The search for one step draws nothing.
    link_failure : float, default 0
        The probability that a link fails in a step, both ways and independently. If it is positive, the objective
        must be the rate, which is then in mean square.

    Returns
    -------
    Tuned
        The best method found, with its `eta`, its `certificate` and the objective's `value`.

    Raises
    ------
    NoCertificate
        If no step has a certified rate below 1.
    ValueError
        If an argument is invalid, the shapes do not match, or the network is past a size limit.

    Examples
    --------
    >>> best = ggt.tune("d-nids", ggt.Network.random(10, 0.6, seed=0), ggt.Curvature(1, 10))
    >>> round(best.eta, 3), round(best.certificate.rho, 3)
    (0.124, 0.876)
    """
    one_of("objective", objective, OBJECTIVES)
    require_network(network, may_change=True)
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    failure = failure_rate("link_failure", link_failure)
    if not callable(method):
        method = _checked_name(method, network)
    if failure or not callable(method):  # Algorithm 3 alone ignores the seed
        seed = whole_number("seed", seed, 0)

    strategy = _strategy(network, curvature, objective, seed, failure)
    if method == SVL:
        return _tuned_svl(network, curvature, strategy)
    return Tuner(network, strategy).best(method)


def _checked_name(name: str, network: Network) -> str:
    name = SVL if str(name).strip().lower() == SVL else canonical(name)
    if name != PUSH_PULL:
        require_two_way(network, name)
    return name


def require_tunable(network: Network, curvature: Curvature, failure: float) -> None:
    """Refuse at once what no search could certify."""
    size = network.n * curvature.d
    if failure:
        require_fixed_two_way_links(network, "link_failure")
        require_size(size)
    elif isinstance(network, ChangingNetwork):
        require_analysable(network, curvature)
    elif network.directed:
        require_whole_size(size)


def _strategy(network: Network, curvature: Curvature, objective: str, seed: int, failure: float) -> Strategy:
    require_tunable(network, curvature, failure)
    if failure:
        _require_rate(objective, "with link_failure")
        return FailingLinks(network, curvature, seed, failure)
    if network.changes:
        _require_rate(objective, "on a changing network")
        return ByThreshold(network, curvature, seed)
    is_large = network.n * curvature.d > LEAST_SIZE
    if network.directed and objective == "rate" and is_large:  # it has no eigenvectors to reduce the model by
        return ByThreshold(network, curvature, seed)
    return PerfectLinks(network, curvature, objective, seed)


def _require_rate(objective: str, where: str) -> None:
    if objective != "rate":
        raise ValueError(f"{where}, the only objective is the rate, not {objective}")


def _tuned_svl(network: Network, curvature: Curvature, strategy: Strategy) -> Tuned:
    """Its steps have a closed form, so there is nothing to search."""
    method = svl(network, curvature)
    assert method.eta is not None
    return strategy.prove(method, Candidate(method.eta))
