"""The rate of the full recursion on equal nodes, in closed form. It steers searches, and proves nothing.

Many candidates are scored at once: `steps` has shape (6, candidates), and each column is (eta, a1, ..., a5).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._bisection import bisect
from .._old_searches import old_searches_in_use
from ..analysis.limits import require_nodes
from ..network import Network
from . import ties

PRINTED_DIGITS = 6
LEAST_PRINTED = 1e-290  # keeps the power of ten that rounds a number finite
LEAST_GAP = 1e-15  # rounding must not make an eigenvalue of I - W zero or negative
TRUSTED_BITS = 32  # of an eigenvalue or an exponential, which all processors agree on

# A score is -log(1 - rho).
SLOWEST = 30.0  # the slowest rate that counts as one
LEAST_DISTANCE = 1e-13  # from a root to the unit circle: about exp(-SLOWEST)
HALVINGS = 23  # which find a score to 4e-6
NO_RATE = 40  # above any rate's score. Steps without a rate score more the worse they are, which leads a search back
LEAST_PROGRESS = 1e-30  # keeps the score of the nodes' mean finite where it diverges
TIE_BREAK = 1e-4  # the second objective: where the mean alone sets the rate, the other modes count with this weight

FEW_GAPS = 10  # the search looks at so many eigenvalues
DENSE_SPECTRUM = 200  # so many eigenvalues hide slow ones between those few, mostly near the ends
FEW_GAPS_IF_DENSE = 24  # so it looks at more, crowded there
MISSED_SCORE = 1e-3  # a result that is this much slower on all eigenvalues has missed one
MOST_REPEATS = 5  # of searches that missed one
STEP_REACH = 3  # in the logarithm: how far eta L may lie below the root of the least over the largest eigenvalue

# scipy's differential evolution. It stops when the population's scores agree to `atol`.
EVOLUTION = {
    "strategy": "randtobest1bin",
    "popsize": 12,
    "maxiter": 300,
    "mutation": (0.4, 0.9),
    "recombination": 0.95,
    "tol": 0,
    "atol": 2e-6,
    "polish": False,
    "vectorized": True,
    "updating": "deferred",
}


class Box(NamedTuple):
    """Ranges of a1..a5 times the largest eigenvalue of I - W, or of the inverse sinh of those."""

    ranges: tuple[tuple[float, float], ...]
    through_sinh: bool


USUAL = Box(((0, 3), (-0.5, 2), (0, 8), (0, 3), (-0.5, 2)), through_sinh=False)
# Where the eigenvalues lie in clusters, as on a star, the best a3 and a5 can be huge.
WIDE = Box(((-1, 2.5), (-1, 2), (0, 7), (-1, 2.5), (-6, 2)), through_sinh=True)


def gaps(network: Network) -> Array:
    """The eigenvalues of I - W but the zero, in rising order. A single node has none, and any will do."""
    require_nodes(network.n)
    if network.n == 1:
        return np.ones(1)
    return np.asarray(np.maximum(1 - network.eigenvalues[-2::-1], LEAST_GAP))


def printed(values: Array) -> Array:
    """Six digits. The best steps lie on a cliff, so they are searched as they will be printed."""
    exponent = np.floor(np.log10(np.maximum(abs(values), LEAST_PRINTED)))
    scale = 10.0 ** (PRINTED_DIGITS - 1 - exponent)
    return np.asarray(np.round(values * scale) / scale)


def _without_noise(values: Array) -> Array:
    """Drop the bits on which processors differ. The optimum has double roots, which magnify them."""
    if old_searches_in_use():
        return values
    mantissas, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.rint(mantissas * 2.0**TRUSTED_BITS), exponents - TRUSTED_BITS))


def mode_scores(steps: Array, gaps: Array, mu: float, L: float) -> Array:
    """-log(1 - rho) for each column of `steps`, at the worst of these eigenvalues of I - W.

    At an eigenvalue l, with p_i = 1 - a_i l, the action is -N/D times the gradient:

        D(z) = (z - p1)(z - p4) + a3 l p2        N(z) = eta p2 p5 (z - 1)

    rho holds if the roots of E = D + (L + mu)/2 N lie inside |z| = rho, and (L - mu)/2 |N| < |E| on that circle.
    Where there is no rate below 1, the score is over NO_RATE, and grows with the roots.

    `gaps` has shape (modes,), or (modes, columns) to give each column its own.
    """
    eta = steps[0]
    b1, b2, b3, b4, b5 = steps[1:, None] * gaps.reshape(len(gaps), -1)  # a_i l, each (modes, columns)
    gain = eta * (1 - b2) * (1 - b5)
    width = ((L - mu) / 2 * gain) ** 2

    # In t = z - 1, E = t^2 + slope t + level, which keeps its digits near z = 1.
    slope = b1 + b4 + (L + mu) / 2 * gain
    level = b1 * b4 + b3 * (1 - b2)
    at_zero = 1 - slope + level  # E at z = 0
    root = np.sqrt((slope**2 - 4 * level).astype(complex))
    radius = np.maximum(abs(1 - (slope + root) / 2), abs(1 - (slope - root) / 2)).max(axis=0)

    def holds(score: Array) -> Array:
        """Whether |E|^2 - width |z - 1|^2 = c0 + c1 u + c2 u^2 is positive for all u = 1 - cos(angle) in [0, 2]."""
        distance = _without_noise(np.exp(-score))
        rho = 1 - distance
        c0 = (distance**2 - slope * distance + level) ** 2 - width * distance**2
        c2 = 4 * rho**2 * at_zero
        c1 = -2 * rho * ((slope - 2) * (rho**2 + at_zero) + width) - 2 * c2
        positive_at_ends = (c0 > 0) & (c0 + 2 * c1 + 4 * c2 > 0)
        dips_between = (c1 < 0) & (-c1 < 4 * c2) & (c1**2 >= 4 * c0 * c2)
        return np.asarray((positive_at_ends & ~dips_between).all(axis=0))

    slowest = np.full(len(radius), SLOWEST)
    of_roots = -np.log(np.maximum(1 - radius, LEAST_DISTANCE))
    has_rate = (radius < 1) & holds(slowest)
    scores = bisect(holds, good=slowest, bad=of_roots, halvings=HALVINGS)
    return np.where(has_rate, scores, NO_RATE + radius + np.sqrt(width).max(axis=0))


def best_steps(network: Network, mu: float, L: float, seed: int, boxes: Sequence[Box]) -> Array:
    """The best (eta, a1, ..., a5) that differential evolution finds, with one search in each box.

    It looks at a few eigenvalues. If another turns out to be slower, that joins them, and the search is repeated.
    """
    rng = np.random.default_rng(seed)
    every = _without_noise(gaps(network))
    mu, L = _without_noise(np.array([mu, L]))
    few = _few_of(every)
    found: list[Array] = []
    pending = list(boxes)
    while pending and len(found) < len(boxes) + MOST_REPEATS:
        steps, claimed = _evolve(pending[0], every, few, mu, L, rng)
        found.append(steps)
        if _scores(steps, every, mu, L) > claimed + MISSED_SCORE:
            few = np.append(few, _slowest_gap(steps, every, mu, L))
        else:
            pending.pop(0)

    evolved = np.hstack(found)
    with_central_step = evolved.copy()
    with_central_step[0] = 2 / (L + mu)
    finalists = np.hstack([evolved, with_central_step])
    return finalists[:, np.argmin(_scores(finalists, every, mu, L))]


def _scores(steps: Array, gaps: Array, mu: float, L: float) -> Array:
    """The scores at these eigenvalues and at zero, where the nodes' mean does gradient descent."""
    eta = steps[0]
    progress = np.minimum(eta * mu, 2 - eta * L)
    of_mean = -np.log(np.maximum(progress, LEAST_PROGRESS))
    of_modes = mode_scores(steps, gaps, mu, L)
    return ties.rounded(np.asarray(np.maximum(of_modes, of_mean) + TIE_BREAK * of_modes))


def _few_of(every: Array) -> Array:
    """Some eigenvalues that span the spectrum."""
    if len(every) < DENSE_SPECTRUM:
        targets = np.linspace(every[0], every[-1], FEW_GAPS)
    else:
        targets = every[0] + np.ptp(every) * np.sin(np.linspace(0, np.pi / 2, FEW_GAPS_IF_DENSE)) ** 2
    next_above = np.searchsorted(every, _without_noise(targets)).clip(max=len(every) - 1)
    return np.unique(every[next_above])


def _slowest_gap(steps: Array, every: Array, mu: float, L: float) -> float:
    """The eigenvalue at which one column of steps is slowest. A dense spectrum is thinned first."""
    some = every[:: 1 + len(every) // DENSE_SPECTRUM]
    scores = mode_scores(steps, some[None], mu, L)  # as a row, so that each has its own score
    return float(some[np.argmax(ties.rounded(scores))])


def _evolve(box: Box, every: Array, few: Array, mu: float, L: float, rng: np.random.Generator) -> tuple[Array, float]:
    """The best steps in a box, with shape (6, 1), and their score at the few eigenvalues."""
    from scipy.optimize import differential_evolution

    def steps_at(points: Array) -> Array:
        """Each column of `points` is log(eta L), then a place in the box."""
        eta = np.exp(points[:1]) / L
        weights = np.sinh(points[1:]) if box.through_sinh else points[1:]
        return printed(np.vstack([eta, weights / every[-1]]))

    def scores_at(points: Array) -> Array:
        return _scores(steps_at(points), few, mu, L)

    step_range = (np.log(every[0] / every[-1]) / 2 - STEP_REACH, np.log(2))  # the mean diverges past eta L = 2
    result = differential_evolution(scores_at, [step_range, *box.ranges], seed=rng, **EVOLUTION)
    return steps_at(result.x[:, None]), result.fun
