"""Tuning by experiment, for the baselines: a coarse grid, then a walk on a lattice of their parameters."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._checks import one_of
from ..methods import DDAG, DOG, GTAdam, Method, preconditioned
from ..methods.baselines import Baseline
from ..network import Network
from ..problems import Problem
from ..simulation import simulate_many
from . import ties

Point: TypeAlias = tuple[int, ...]  # a place on each axis, the step's first

LEAST_GAIN = 0.002  # the walk stops when no neighbour lowers the regret by this share

# On the step's axis, 8 places are a factor of two.
GRID_SPACING = 16
SMALLER_STEPS = 8  # while all steps diverge, the grid grows downwards by so many at a time,
SMALLEST_STEP = -1600  # until it passes 2^-200
STEP_MOVES = (-8, -4, -2, -1, 1, 2, 4, 8)
OTHER_MOVES = (-2, -1, 1, 2)
ACCOMPANYING_STEP_MOVES = (-6, 0, 6)  # the best step shifts with each other parameter, so the two move together


class Axis(NamedTuple):
    """A parameter on a lattice of whole numbers. Only a parameter's own domain limits it."""

    value: Callable[[int], float]
    grid: Iterable[int]  # the places that are tried first
    least: float = -np.inf
    most: float = np.inf


class Family(NamedTuple):
    kind: type[Baseline]
    axes: dict[str, Axis]  # by the name of the constructor's argument
    forms: tuple[dict[str, bool], ...] = ({},)  # arguments that choose other equations; each form gets its own search


STEP = Axis(lambda i: 2.0 ** (i / 8), grid=range(-96, 49, GRID_SPACING))  # the grid is 2^-12 to 2^6
BETA1 = Axis(lambda i: 1 - 10.0 ** (-i / 6), grid=(0, 6), least=0, most=72)  # 0 and 0.9; at most 1 - 1e-12
BETA2 = Axis(lambda i: 1 - 10.0 ** (-i / 2), grid=(2, 6), least=0, most=24)  # 0.9 and 0.999; at most 1 - 1e-12
DECAY = Axis(lambda i: i / 4, grid=(0, 2), least=0, most=3)  # 0 and 1/2; at most 3/4
BETA3 = Axis(lambda i: 1 - 10.0**-i, grid=(1,), least=0, most=12)  # 0.9; at most 1 - 1e-12
EPS = Axis(lambda i: 10.0**i, grid=(-4,))
EPS_UNDER_ROOT = Axis(lambda i: 100.0**i, grid=(-4,))  # GTAdam adds it before the square root, so these are the same
BASELINES = {
    "dog": Family(DOG, {"eta": STEP}),
    "ddag": Family(
        DDAG,
        {"eta": STEP, "beta1": BETA1, "beta2": BETA2, "beta3": BETA3, "eps": EPS, "decay": DECAY},
        forms=({"bias_correction": False}, {"bias_correction": True}),
    ),
    "gtadam": Family(GTAdam, {"eta": STEP, "beta1": BETA1, "beta2": BETA2, "eps": EPS_UNDER_ROOT}),
}


def tune_baseline(name: str, network: Network, problem: Problem, preconditioner: ArrayLike | None = None) -> Baseline:
    """The dog, ddag or gtadam with the least regret on `problem`, which must not be the run that is reported.

    A coarse grid, which includes the published defaults, is followed by a walk to better neighbours, so the result
    is a local optimum. The step, every beta, eps and DDAG's decay are searched. GTAdam's cap, a safeguard, is not.
    DDAG is searched with and without `bias_correction`, and the better is kept. Of settings that tie, the first stays.

    The walk may leave the grid. It can end at a beta or a decay of 0, where their domains end. Upwards, the betas
    stop at 1 - 1e-12 and the decay at 3/4. The step and eps have no limit.

    Parameters
    ----------
    name : {"dog", "ddag", "gtadam"}
        The baseline.
    network : Network
        The network of n nodes that it runs on.
    problem : Problem
        A rehearsal on n nodes, in d dimensions.
    preconditioner : array of shape (d, d), optional
        A matrix K. The result is then the best baseline to wrap in `preconditioned(..., K)`.

    Returns
    -------
    Baseline
        A DOG, DDAG or GTAdam, not wrapped.

    Raises
    ------
    ValueError
        If the name is unknown, the shapes do not match, or the baseline diverges at every step size.

    Examples
    --------
    >>> targets = np.ones((21, 3, 1))  # every node sees the same fixed target, so one full step reaches it
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), targets)
    >>> ggt.tuning.tune_baseline("dog", ggt.read_network("ring:3"), problem).eta
    1.0
    """
    one_of("baseline", name, BASELINES)
    family = BASELINES[name]
    results = [_search(_Lattice(family, form, network, problem, preconditioner)) for form in family.forms]
    best = ties.least(results, lambda result: result.regret)
    if not np.isfinite(best.regret):
        raise ValueError(f"{name} diverges at every step size on this problem")
    return best.baseline


class _Result(NamedTuple):
    baseline: Baseline
    regret: float  # infinite if every step diverges


def _search(lattice: "_Lattice") -> _Result:
    best = lattice.best_after(lattice.grid())

    while not np.isfinite(lattice.regrets[best]):
        smallest = min(step for step, *_ in lattice.regrets)
        if smallest < SMALLEST_STEP:
            return _Result(lattice.baseline(best), np.inf)
        _, *others = best
        best = lattice.best_after((smallest - GRID_SPACING * i, *others) for i in range(1, SMALLER_STEPS + 1))

    while True:
        challenger = lattice.best_after(_neighbours(best))
        if lattice.regrets[challenger] >= (1 - LEAST_GAIN) * lattice.regrets[best]:
            return _Result(lattice.baseline(best), lattice.regrets[best])
        best = challenger


class _Lattice:
    """One baseline's parameters, with the regret at each point that has been tried."""

    def __init__(
        self,
        family: Family,
        form: dict[str, bool],
        network: Network,
        problem: Problem,
        preconditioner: ArrayLike | None,
    ) -> None:
        self.kind = family.kind
        self.axes = family.axes
        self.form = form
        self.network = network
        self.problem = problem
        self.preconditioner = preconditioner
        self.regrets: dict[Point, float] = {}

    def grid(self) -> Iterable[Point]:
        return product(*(axis.grid for axis in self.axes.values()))

    def baseline(self, point: Point) -> Baseline:
        places = dict(zip(self.axes, point, strict=True))
        settings = {name: axis.value(places[name]) for name, axis in self.axes.items()}
        return self.kind(self.network, **settings, **self.form)

    def best_after(self, points: Iterable[Point]) -> Point:
        """Simulate those of these points that are new, all at once, and return the best of all so far."""
        distinct = dict.fromkeys(points)
        new = [point for point in distinct if point not in self.regrets and self._contains(point)]
        runs = simulate_many([self._as_run(point) for point in new], self.problem, keep_x=False)
        for point, run in zip(new, runs, strict=True):
            self.regrets[point] = float(run.regret[-1])
        return ties.least(self.regrets, lambda point: self.regrets[point])

    def _contains(self, point: Point) -> bool:
        return all(axis.least <= place <= axis.most for axis, place in zip(self.axes.values(), point, strict=True))

    def _as_run(self, point: Point) -> Method:
        baseline = self.baseline(point)
        return baseline if self.preconditioner is None else preconditioned(baseline, self.preconditioner)


def _neighbours(point: Point) -> Iterator[Point]:
    step, *others = point
    for step_move in STEP_MOVES:
        yield (step + step_move, *others)
    for axis, move, step_move in product(range(len(others)), OTHER_MOVES, ACCOMPANYING_STEP_MOVES):
        moved = list(others)
        moved[axis] += move
        yield (step + step_move, *moved)
