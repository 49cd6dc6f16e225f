"""The rate of the full recursion on equal nodes, in closed form. It steers searches, and proves nothing."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..analysis.scope import require_nodes
from ..network import Network

# Ranges of a1..a5 times the largest eigenvalue of I - W. Where the eigenvalues lie in clusters, as on a star, the best
# a3 and a5 can be huge, so a wide box is searched too, through sinh.
Box: TypeAlias = Sequence[tuple[float, float]]
USUAL: Box = ((0, 3), (-0.5, 2), (0, 8), (0, 3), (-0.5, 2))
WIDE: Box = ((-1, 2.5), (-1, 2), (0, 7), (-1, 2.5), (-6, 2))


def gaps(network: Network) -> Array:
    """The eigenvalues of I - W but the zero, in rising order. A single node has none, and any will do."""
    require_nodes(network.n)
    return np.maximum(1 - network.eigenvalues[-2::-1], 1e-15) if network.n > 1 else np.ones(1)


def printed(values: Array) -> Array:
    """Six digits. The best steps lie on a cliff, so they are searched as they will be printed."""
    scale = 10.0 ** (5 - np.floor(np.log10(np.maximum(abs(values), 1e-290))))
    return np.asarray(np.round(values * scale) / scale)


def mode_scores(steps: Array, gaps: Array, mu: float, L: float) -> Array:
    """-log(1 - rho) for each column (eta, a1, ..., a5) of `steps`, at the worst of these eigenvalues of I - W.

    At an eigenvalue l, with p_i = 1 - a_i l, the action is -N/D times the gradient:

        D(z) = (z - p1)(z - p4) + a3 l p2        N(z) = eta p2 p5 (z - 1)

    rho holds if the roots of E = D + (L + mu)/2 N lie inside |z| = rho, and (L - mu)/2 |N| < |E| on that circle.
    Where there is no rate below 1, the score is over 40, and grows with the roots.
    """
    eta, (b1, b2, b3, b4, b5) = steps[0], steps[1:, None] * gaps.reshape(len(gaps), -1)
    gain = eta * (1 - b2) * (1 - b5)
    # In t = z - 1, E = t^2 + slope t + level, which keeps its digits near z = 1.
    slope, level, width = b1 + b4 + (L + mu) / 2 * gain, b1 * b4 + b3 * (1 - b2), ((L - mu) / 2 * gain) ** 2
    root = np.sqrt((slope**2 - 4 * level).astype(complex))
    radius = np.maximum(abs(1 - (slope + root) / 2), abs(1 - (slope - root) / 2)).max(axis=0)
    last = 1 - slope + level

    def holds(gap: Array) -> Array:
        # |E|^2 - width |z - 1|^2 = c0 + c1 u + c2 u^2, with u = 1 - cos(angle) in [0, 2].
        rho = 1 - gap
        c0, c2 = (gap**2 - slope * gap + level) ** 2 - width * gap**2, 4 * rho**2 * last
        c1 = -2 * rho * ((slope - 2) * (rho**2 + last) + width) - 2 * c2
        dips = (c1 < 0) & (-c1 < 4 * c2) & (c1**2 >= 4 * c0 * c2)
        return np.asarray(((c0 > 0) & (c0 + 2 * c1 + 4 * c2 > 0) & ~dips).all(axis=0))

    low, high = -np.log(np.maximum(1 - radius, 1e-13)), np.full(len(radius), 30.0)
    works = (radius < 1) & holds(np.exp(-high))
    for _ in range(23):
        good = holds(np.exp(-(middle := (low + high) / 2)))
        low, high = np.where(good, low, middle), np.where(good, middle, high)
    return np.where(works, high, 40 + radius + np.sqrt(width).max(axis=0))


def best_steps(network: Network, mu: float, L: float, seed: int, boxes: Sequence[Box]) -> Array:
    """Differential evolution in each box, on a few eigenvalues. Any other that turns out to be slower joins them."""
    from scipy.optimize import differential_evolution

    every, rng = gaps(network), np.random.default_rng(seed)
    few = np.linspace(every[0], every[-1], 10)
    if len(every) >= 200:  # a dense spectrum hides slow eigenvalues between those few, mostly near its ends
        few = every[0] + np.ptp(every) * np.sin(np.linspace(0, np.pi / 2, 24)) ** 2
    few = np.unique(every[np.searchsorted(every, few).clip(max=len(every) - 1)])

    def steps(points: Array) -> Array:
        return printed(
            np.vstack([np.exp(points[:1]) / L, (np.sinh(points[1:]) if box is WIDE else points[1:]) / every[-1]])
        )

    def score(steps: Array, at: Array) -> Array:
        # The nodes' mean does gradient descent. Where it alone sets the rate, the other modes still get room.
        modes, mean = mode_scores(steps, at, mu, L), np.minimum(steps[0] * mu, 2 - steps[0] * L)
        return np.asarray(np.maximum(modes, -np.log(np.maximum(mean, 1e-30))) + 1e-4 * modes)

    found: list[Array] = []
    pending = list(boxes)
    while pending and len(found) < len(boxes) + 5:
        box = pending.pop(0)
        result = differential_evolution(
            lambda points, at: score(steps(points), at),
            [(np.log(every[0] / every[-1]) / 2 - 3, np.log(2)), *box],
            args=(few,),
            strategy="randtobest1bin",
            popsize=12,
            maxiter=300,
            mutation=(0.4, 0.9),
            seed=rng,
            recombination=0.95,
            tol=0,
            atol=2e-6,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        found.append(best := steps(result.x[:, None]))
        if score(best, every) > result.fun + 1e-3:
            some = every[:: 1 + len(every) // 200]
            few = np.append(few, some[np.argmax(mode_scores(best, some[None], mu, L))])  # a row: each its own score
            pending.insert(0, box)
    tried = np.hstack(found)
    tried = np.hstack([tried, np.vstack([np.full(len(found), 2 / (L + mu)), tried[1:]])])  # the centralised step
    return tried[:, np.argmin(score(tried, every))]
