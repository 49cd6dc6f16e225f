"""`tune`, the front door: it checks the arguments and chooses the tuner's strategy."""

from collections.abc import Callable

from .._checks import failure_rate, one_of, whole_number
from ..analysis.lossy import require_size
from ..curvature import Curvature
from ..methods import Linear
from ..methods.links import require_fixed_two_way_links
from ..methods.variants import canonical
from ..network import Network, require_network
from .lossy import FailingLinks
from .named_objectives import OBJECTIVES
from .perfect import PerfectLinks
from .results import Tuned
from .tuner import Tuner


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

    Parameters
    ----------
    method : str or callable
        A name that `variant` takes, or a function from one step size to a linear method.
    network : Network
        The network of n nodes that the method runs on.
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
    >>> best = tune("d-nids", Network.random(10, 0.6, seed=0), Curvature(1, 10))
    >>> round(best.eta, 3), round(best.certificate.rho, 3)
    (0.124, 0.876)
    """
    one_of("objective", objective, OBJECTIVES)
    require_network(network)
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    failure = failure_rate("link_failure", link_failure)
    if failure:
        require_fixed_two_way_links(network, "link_failure")
        if objective != "rate":
            raise ValueError(f"with link_failure, the only objective is the rate, not {objective}")
        require_size(network.n * curvature.d)
    if not callable(method):
        method = canonical(method)
    if failure or not callable(method):  # Algorithm 3 alone ignores the seed
        seed = whole_number("seed", seed, 0)

    if failure:
        return Tuner(network, FailingLinks(network, curvature, failure, seed)).best(method)
    return Tuner(network, PerfectLinks(network, curvature, objective, seed)).best(method)
