"""Beyond the paper: SVL, the method of Sundararajan, Van Scoy and Lessard (arXiv:1907.05448) for changing graphs."""

import numpy as np
from scipy.optimize import minimize_scalar

from .._bisection import bisect
from ..changing import ChangingNetwork, Mixing, least_sigma
from ..curvature import Curvature
from ..network import Network, require_network, require_two_way
from .changing import PAIR, Changing
from .linear import Linear
from .table_ii import Graph

SVL = "svl"
LEAST_KAPPA = 1 + 1e-6  # the formula for sigma is 0/0 at kappa = 1
RATE_HALVINGS = 45
BETA_TOLERANCE = 1e-12  # as a share of beta's range


def svl(network: Network, curvature: Curvature) -> Linear:
    """SVL, with the steps that give it the best rate for every order of a changing network's graphs.

    It sends one message, p. From p = x0 and w = 0, and with G a multiple of I - W:

        v = G p        x = p - v        p+ = p + beta w - alpha g(x) - (1 + beta) v        w+ = w - v

    The multiple is the one that makes sigma least, where sigma is the largest |I - 11'/n - G| over the graphs.

    Parameters
    ----------
    network : Network
        From `Network.changing`, or a fixed one with two-way links.
    curvature : Curvature
        The steps are for its least mu and its largest L.

    Returns
    -------
    Linear
        Its `eta` is (alpha, beta).

    Raises
    ------
    ValueError
        If sigma is not below 1, as when one of the graphs is not connected, or if some node's mu is 0.

    Examples
    --------
    >>> network, curvature = ggt.Network.changing(["ring:5", "complete:5"], order="any"), ggt.Curvature(1, 10)
    >>> round(ggt.certify(ggt.methods.svl(network, curvature), curvature).rho, 3)
    0.818
    """
    require_network(network, may_change=True)
    require_two_way(network, SVL)
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    M, L = curvature.matrices(network.n, curvature.d)
    mu = float(np.linalg.eigvalsh(M).min())
    if mu <= 0:
        raise ValueError("svl needs a positive mu at every node")
    mixing = network.mixing if isinstance(network, ChangingNetwork) else least_sigma([network.sparse])
    if not mixing.averages:
        raise ValueError(f"svl has no steps for {network!r}: {mixing.why_not}")
    rho, beta = _best_rate(np.linalg.eigvalsh(L).max() / mu, mixing)
    return svl_with(network, alpha=(1 - rho) / mu, beta=beta, scale=mixing.scale)


def svl_with(network: Network, alpha: float, beta: float, scale: float) -> Linear:
    """SVL for given steps, and G = scale (I - W)."""
    if isinstance(network, ChangingNetwork):
        return Changing(svl_with(PAIR, alpha, beta, scale), network)
    graph = Graph.of(network)
    I = graph.I
    G = scale * (I - graph.W)
    return Linear(
        network,
        advance={
            "x": {"p": I - G},
            "p": {"p": I - (1 + beta) * G, "w": beta, "gradient": -alpha},
            "w": {"w": 1.0, "p": -G},
        },
        invariant={"w": 1},
        start={"p": {"x": 1.0}},
        rest={"p": {"x": 1.0}, "w": {"gradient": alpha / beta}},
        name=SVL,
        eta=(alpha, beta),
        _vetted=True,
    )


def _best_rate(kappa: float, mixing: Mixing) -> tuple[float, float]:
    """The least rho that tolerates this sigma, and its beta. No method beats gradient descent's rate."""
    kappa = max(kappa, LEAST_KAPPA)
    central = (kappa - 1) / (kappa + 1)

    def tolerates(rho: float) -> bool:
        sigma, _ = _largest_sigma(kappa, rho)
        return sigma >= mixing.sigma

    rho = bisect(tolerates, good=1.0, bad=central, halvings=RATE_HALVINGS)
    _, beta = _largest_sigma(kappa, rho)
    return float(rho), beta


def _largest_sigma(kappa: float, rho: float) -> tuple[float, float]:
    """The largest sigma at which some beta gives the rate rho, by the authors' closed form, and that beta."""
    eta = 1 + rho - kappa * (1 - rho)
    gap = 1 - rho**2
    other_end = (1 - rho) * (kappa + 1) / 2

    def beta_at(share: float) -> float:
        return gap + share * (other_end - gap)

    def less_sigma_squared(share: float) -> float:
        beta = beta_at(share)
        weight = 2 * rho**2 + eta
        above = (beta - gap) * (2 - eta - 2 * beta) * (weight * beta - gap * eta)
        third = (1 + rho) * (eta - 2 * eta * rho + 2 * rho**2) - weight * beta
        below = (beta - 1 + rho) * (2 * rho**2 * beta - gap * eta) * third
        return -(rho**2) * above / below if below else 0.0

    best = minimize_scalar(less_sigma_squared, bounds=(0, 1), options={"xatol": BETA_TOLERANCE})
    return float(np.sqrt(max(-best.fun, 0))), float(beta_at(best.x))
