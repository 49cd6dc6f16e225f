"""Tuning by experiment, for the baselines."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import one_of
from ..methods import DDAG, DOG, GTAdam, preconditioned
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import Problem
from ..simulation import simulate_many

GAIN = 0.002  # the search stops when no neighbour lowers the regret by this share


class Axis(NamedTuple):
    """A parameter on a lattice of whole numbers. Only a parameter's own domain limits it."""

    value: Callable[[int], float]
    first: Iterable[int]
    least: float = -np.inf
    most: float = np.inf


STEP = Axis(lambda i: 2.0 ** (i / 8), range(-96, 49, 16))
BETA1 = Axis(lambda i: 1 - 10.0 ** (-i / 6), (0, 6), 0, 72)
BETA2 = Axis(lambda i: 1 - 10.0 ** (-i / 2), (2, 6), 0, 24)
DECAY = Axis(lambda i: i / 4, (0, 2), 0, 3)
BASELINES: dict[str, tuple[type[Baseline], dict[str, Axis]]] = {
    "dog": (DOG, {"eta": STEP}),
    "ddag": (DDAG, {"eta": STEP, "beta1": BETA1, "beta2": BETA2, "decay": DECAY}),
    "gtadam": (GTAdam, {"eta": STEP, "beta1": BETA1, "beta2": BETA2}),
}


def tune_baseline(name: str, network: Network, problem: Problem, preconditioner: ArrayLike | None = None) -> Baseline:
    """The dog, ddag or gtadam with the least regret on `problem`, which must not be the run that is reported.

    A coarse grid, which includes the published defaults, is followed by a walk to better neighbours.
    The walk has no range to leave, so the result never lies on the edge of one. With a preconditioner
    K, the result is the baseline to wrap in `preconditioned(..., K)`.
    """
    one_of("baseline", name, BASELINES)
    kind, axes = BASELINES[name]
    regrets: dict[tuple[int, ...], float] = {}

    def build(point: tuple[int, ...]) -> Baseline:
        return kind(network, **{key: axis.value(i) for (key, axis), i in zip(axes.items(), point, strict=True)})

    def best_after(points: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
        fresh = [
            point
            for point in dict.fromkeys(points)
            if point not in regrets and all(a.least <= i <= a.most for a, i in zip(axes.values(), point, strict=True))
        ]
        tried = [m if preconditioner is None else preconditioned(m, preconditioner) for m in map(build, fresh)]
        runs = simulate_many(tried, problem, keep_x=False)
        regrets.update({point: float(run.regret[-1]) for point, run in zip(fresh, runs, strict=True)})
        return min(regrets, key=regrets.__getitem__)

    best = best_after(product(*(axis.first for axis in axes.values())))
    while not np.isfinite(regrets[best]):
        if (least := min(point[0] for point in regrets)) < -1600:
            raise ValueError(f"{name} diverges at every step size on this problem")
        best = best_after((least - 16 * i, *best[1:]) for i in range(1, 9))
    while True:
        challenger = best_after(_neighbours(best))
        if regrets[challenger] >= (1 - GAIN) * regrets[best]:
            return build(best)
        best = challenger


def _neighbours(point: tuple[int, ...]) -> Iterable[tuple[int, ...]]:
    step, *others = point
    yield from ((step + move, *others) for move in (-8, -4, -2, -1, 1, 2, 4, 8))
    # The best step shifts with each other parameter, so the two move together.
    for i, change, move in product(range(len(others)), (-2, -1, 1, 2), (-6, 0, 6)):
        yield (step + move, *others[:i], others[i] + change, *others[i + 1 :])
