"""A search for scores that are cheap to compare and costly to compute."""

from collections.abc import Callable, Iterable

import numpy as np

from .._arrays import Array


def climb(
    score: Callable[[Array, float], float], start: Array, sizes: Array, trials: Iterable[int], seed: int
) -> list[tuple[Array, float]]:
    """The ever better points that a (1+1) evolution strategy finds, with their scores. It learns a ridge's shape.

    `score(point, bar)` may return infinity for any point that does not beat the bar, and NaN for one that beats it
    but breaks a constraint. Steps then shrink towards that constraint (Arnold and Hansen, 2012).
    """
    rng, n = np.random.default_rng(seed), len(start)
    found, shape, success = [(start, score(start, np.inf))], np.diag(sizes), 0.2
    path, wall, sigma = np.zeros(n), np.zeros(n), 1.0

    def stretched(direction: Array, change: float) -> Array:
        w = np.linalg.solve(shape, direction)
        return np.asarray(shape + change * np.outer(direction, w) / (w @ w))

    for _ in trials:
        move = shape @ rng.normal(size=n)
        value = score(point := found[-1][0] + sigma * move, found[-1][1])
        if np.isnan(value):
            wall += (move - wall) / (n + 2)
            shape = stretched(wall, -0.4 / (n + 2))
            continue
        success += ((better := value < found[-1][1]) - success) / 12
        sigma *= np.exp((success - 0.18) / 0.82 / (1 + n / 2))
        if better:
            found.append((point, value))
            path = n / (n + 2) * path + 2 * np.sqrt(n + 1) / (n + 2) * move
            rate, length = 4 / (n**2 + 6), np.sum(np.linalg.solve(shape, path) ** 2)
            shape = np.sqrt(1 - rate) * stretched(path, np.sqrt(1 + rate * length / (1 - rate)) - 1)
        if sigma * abs(shape / sizes[:, None]).max() < 1e-3:  # stuck on a kink: start afresh from here
            shape, sigma = np.diag(sizes), 0.3
    return found
