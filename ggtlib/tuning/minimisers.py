"""Minimisers for scores that have kinks, and that are infinite where there is no certificate.

A `box` has shape (coordinates, 2), and holds the least and the largest value of each coordinate.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays import Array
from .._bisection import bisect
from . import ties

Score: TypeAlias = Callable[[Array], float]

OCTAVES = 40  # steps are sought between 2^-40 and 2^40
EDGE_HALVINGS = 6  # which narrow a factor of two to 1/64
PAST_EDGE = 1.02  # so this multiple of the edge that was found lies beyond the true one
GRID_POINTS = 8
LEAST_SHARE_OF_EDGE = 1e-12  # the grid grows towards zero no further than this
GOLDEN_SHARE = 0.381966  # (3 - sqrt(5))/2, with which a bracket keeps its proportions as it shrinks
WORST_SCORE = 1e6  # in place of infinity, since Nelder-Mead subtracts scores

RANDOM_ONE_IN = 3  # so many of the Bayesian trials are drawn at random before the model is asked
KERNEL_LENGTH = 0.4  # in the unit cube. It is fixed: a few dozen points cannot fit one, and fitting is slow
KERNEL_SMOOTHNESS = 2.5  # Matern's nu, as in bayes_opt's own model
KERNEL_NOISE = 1e-4  # keeps the kernel's matrix definite where points nearly coincide
ACQUISITION_SAMPLES = 2000  # the next trial is the most promising of so many random points
NUDGE = 1e-9  # keeps coinciding starts apart, which bayes_opt would announce on stdout


class Bracket(NamedTuple):
    """The best step so far, between two that are no better."""

    low: float
    best: float
    high: float


def feasible_edge(feasible: Callable[[float], bool]) -> float | None:
    """The largest feasible step to about 1%, however far from 1 it lies, or None if there is none."""
    step = next(filter(feasible, _powers_of_two()), None)
    if step is None:
        return None
    while step < 2.0**OCTAVES and feasible(2 * step):
        step *= 2
    return bisect(feasible, good=step, bad=2 * step, halvings=EDGE_HALVINGS)


def _powers_of_two() -> Iterator[float]:
    """1, 1/2, 2, 1/4, 4, and so on."""
    yield 1.0
    for octave in range(1, OCTAVES + 1):
        yield 2.0**-octave
        yield 2.0**octave


def scan(score: Callable[[float], float], edge: float) -> Bracket:
    """The best step on a grid over (0, edge], between its two neighbours. While the least is best, it is halved."""
    steps = [edge * i / GRID_POINTS for i in range(1, GRID_POINTS + 1)]
    scores = [score(step) for step in steps]
    while np.argmin(scores) == 0 and np.isfinite(scores[0]) and steps[0] > LEAST_SHARE_OF_EDGE * edge:
        steps.insert(0, steps[0] / 2)
        scores.insert(0, score(steps[0]))
    best = int(np.argmin(scores))
    steps.append(PAST_EDGE * edge)
    return Bracket(steps[max(best - 1, 0)], steps[best], steps[best + 1])


def golden(score: Callable[[float], float], bracket: Bracket, tolerance: float) -> float:
    """Golden-section search, to a relative tolerance. It only compares scores, so infinite ones do no harm."""
    low, best, high = bracket
    least = score(best)
    while high - low > tolerance * abs(best):
        upwards = high - best > best - low
        far_end = high if upwards else low
        trial = best + GOLDEN_SHARE * (far_end - best)
        value = score(trial)
        if ties.is_lower(value, least):
            if upwards:
                low = best
            else:
                high = best
            best = trial
            least = value
        elif upwards:
            high = trial
        else:
            low = trial
    return best


def polish(score: Score, start: Array, box: Array, first_moves: Array, tolerance: float, budget: int) -> Array:
    """Nelder-Mead inside a box, restarted while that pays: a simplex tends to collapse on a ridge.

    `budget` limits the number of scores, and `tolerance` is the least gain in score that counts.
    """
    from scipy.optimize import minimize

    centre = box.mean(axis=1)
    radius = (box[:, 1] - box[:, 0]) / 2

    # Optima often lie on a face of the box. A sine folds the search there instead of flattening it.
    def point_at(angles: Array) -> Array:
        return np.asarray(centre + radius * np.sin(angles))

    def angles_of(points: Array) -> Array:
        return np.asarray(np.arcsin(np.clip((points - centre) / radius, -1, 1)))

    def finite_score(angles: Array) -> float:
        return min(score(point_at(angles)), WORST_SCORE)

    best = start
    least = np.inf
    moves = first_moves
    while budget > 2 * len(start):
        leaves_box = abs(best + moves - centre) > radius
        inward_moves = np.where(leaves_box, -moves, moves)
        simplex = angles_of(np.vstack([best, best + np.diag(inward_moves)]))
        options = {"initial_simplex": simplex, "xatol": np.inf, "fatol": tolerance, "maxfev": budget}
        result = minimize(finite_score, simplex[0], method="Nelder-Mead", options=options)
        best = point_at(result.x)
        if least - result.fun < tolerance:
            break
        least = result.fun
        budget -= result.nfev
        moves = moves / 2
    return best


def bayesian(score: Score, starts: Sequence[Array], box: Array, seed: int, trials: int) -> Array:
    """The best of the starts and of so many more points that Gaussian-process optimisation tries in a box."""
    from bayes_opt import TargetSpace
    from bayes_opt.acquisition import UpperConfidenceBound
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import Matern

    low = box[:, 0]
    width = box[:, 1] - low
    rng = np.random.RandomState(seed)
    random_points = low + width * rng.uniform(size=(trials // RANDOM_ONE_IN, len(box)))
    points: list[Array] = [*starts, *random_points]
    scores = [score(point) for point in points]
    if not np.isfinite(scores).any():
        return starts[0]
    worst = max(filter(np.isfinite, scores))

    unit_cube = {f"x{i}": (0.0, 1.0) for i in range(len(box))}
    seen = TargetSpace(None, unit_cube, random_state=rng, allow_duplicate_points=True)
    kernel = Matern(KERNEL_LENGTH, nu=KERNEL_SMOOTHNESS)
    model = GaussianProcessRegressor(kernel, alpha=KERNEL_NOISE, optimizer=None, normalize_y=True)
    acquisition = UpperConfidenceBound()

    def register(i: int) -> None:
        """Show point i to the model, which maximises, and which needs a finite score."""
        in_cube = np.clip((points[i] - low) / width, NUDGE * i, 1 - NUDGE * i)
        seen.register(in_cube, -min(scores[i], worst))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for i in range(len(points)):
            register(i)
        for i in range(len(points), len(starts) + trials):
            in_cube = acquisition.suggest(model, seen, n_random=ACQUISITION_SAMPLES, n_smart=0, random_state=rng)
            points.append(low + width * in_cube)
            scores.append(score(points[i]))
            register(i)
    best = int(np.argsort(scores, kind="stable")[0])
    return points[best]
