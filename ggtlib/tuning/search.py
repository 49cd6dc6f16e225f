"""Minimisers for scores that have kinks, and that are infinite where there is no certificate."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from .._arrays import Array

Score = Callable[[Array], float]


def feasible_edge(feasible: Callable[[float], bool]) -> float | None:
    """The largest feasible step to about 1%, in units of 1/L, however far from 2 it lies."""
    low = next((step for i in range(41) for step in (2.0**-i, 2.0**i) if feasible(step)), None)
    if low is None:
        return None
    while low < 2.0**40 and feasible(2 * low):
        low *= 2
    high = 2 * low
    for _ in range(6):
        middle = (low + high) / 2
        low, high = (middle, high) if feasible(middle) else (low, middle)
    return low


def scan(score: Callable[[float], float], edge: float, points: int) -> tuple[float, float, float]:
    """The best step on a grid over (0, edge], between its two neighbours."""
    steps = [edge * i / points for i in range(1, points + 1)]
    scores = [score(step) for step in steps]
    while np.argmin(scores) == 0 and np.isfinite(scores[0]) and steps[0] > 1e-12 * edge:
        steps.insert(0, steps[0] / 2)
        scores.insert(0, score(steps[0]))
    i = int(np.argmin(scores))
    return steps[max(i - 1, 0)], steps[i], [*steps, 1.02 * edge][i + 1]


def golden(score: Callable[[float], float], low: float, best: float, high: float, tolerance: float) -> float:
    """Golden-section search. It only compares scores, so infinite ones do no harm."""
    value = score(best)
    while high - low > tolerance * abs(best):
        above = high - best > best - low
        trial = best + 0.381966 * ((high if above else low) - best)
        if (trial_value := score(trial)) < value:
            low, high = (best, high) if above else (low, best)
            best, value = trial, trial_value
        else:
            low, high = (low, trial) if above else (trial, high)
    return best


def polish(score: Score, start: Array, box: Array, sizes: Array, tolerance: float, budget: int) -> Array:
    """Nelder-Mead inside a box, restarted while that pays: a simplex tends to collapse on a ridge."""
    from scipy.optimize import minimize

    centre, radius = box.mean(axis=1), (box[:, 1] - box[:, 0]) / 2

    # Optima often lie on a face of the box. A sine folds the search there instead of flattening it.
    def fold(angles: Array) -> Array:
        result: Array = centre + radius * np.sin(angles)
        return result

    best, value = start, np.inf
    while budget > 2 * len(start):
        moves = np.where(abs(best + sizes - centre) > radius, -sizes, sizes)
        simplex = np.arcsin(np.clip((np.vstack([best, best + np.diag(moves)]) - centre) / radius, -1, 1))
        options = {"initial_simplex": simplex, "xatol": np.inf, "fatol": tolerance, "maxfev": budget}
        result = minimize(lambda a: min(score(fold(a)), 1e6), simplex[0], method="Nelder-Mead", options=options)
        best, gained, value = fold(result.x), value - result.fun, result.fun
        budget, sizes = budget - result.nfev, sizes / 2
        if gained < tolerance:
            break
    return best


def bayesian(score: Score, starts: Sequence[Array], box: Array, seed: int, trials: int) -> list[Array]:
    """The starts and the points tried by Gaussian-process optimisation in a box, best first."""
    from bayes_opt import TargetSpace
    from bayes_opt.acquisition import UpperConfidenceBound
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import Matern

    low, width = box[:, 0], box[:, 1] - box[:, 0]
    rng = np.random.RandomState(seed)
    points = [*starts, *(low + width * rng.uniform(size=(trials // 3, len(box))))]
    scores = [score(point) for point in points]
    if not np.isfinite(scores).any():
        return list(starts)
    worst = max(filter(np.isfinite, scores))
    acquisition = UpperConfidenceBound()
    cube = {f"x{i}": (0.0, 1.0) for i in range(len(box))}
    space = TargetSpace(None, cube, random_state=rng, allow_duplicate_points=True)
    # A fixed kernel: a few dozen points cannot fit one, and fitting would take most of the time.
    model = GaussianProcessRegressor(Matern(0.4, nu=2.5), alpha=1e-4, optimizer=None, normalize_y=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for i in range(len(starts) + trials):
            if i == len(points):
                where = acquisition.suggest(model, space, n_random=2000, n_smart=0, random_state=rng)
                points.append(low + width * where)
                scores.append(score(points[i]))
            # The tiny offset keeps coinciding starts apart, which the library would announce on stdout.
            space.register(np.clip((points[i] - low) / width, 1e-9 * i, 1 - 1e-9 * i), -min(scores[i], worst))
    return [points[i] for i in np.argsort(scores, kind="stable")]
