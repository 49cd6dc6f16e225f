"""The best certified method: the full recursion, with a preconditioner and a filter where they help.

`design` has three phases, and each is a method of `Designer`:

1. `fastest_start` finds the six parameters (eta, a1, ..., a5) with the best rate, and decides on the preconditioner.
2. `try_filter` adds a filter if that is faster. With a rehearsal, `lower_regret` trades speed for regret instead.
3. `first_certified` proves the best candidate. Until then, nothing is more than an estimate.

The search is local and rounds its steps, so what `tune` proves competes with its result.

A score of a rate is -log(1 - rho), so adding to a score divides 1 - rho. A point is an array in which a search moves:
`full.Search` turns it into those six, and two more coordinates, where present, are the filter's memory and share.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np
from tqdm import tqdm

from .._arrays import Array, matrix_root, symmetric
from .._checks import failure_rate, whole_number
from ..analysis import Certificate, NoCertificate, certify
from ..analysis.errors import TooLarge
from ..analysis.limits import EXACT_SIZE
from ..analysis.lossy import require_size
from ..curvature import Curvature
from ..methods import Linear, Links, filtered, preconditioned, variant
from ..methods.base import Steps
from ..network import Network, require_network
from ..problems import Problem
from ..problems.custom import Custom, Loss
from . import full
from .dispatch import tune
from .evolution import FORBIDDEN, NO_BAR, NO_BETTER, climb, lowest_point
from .objectives import score_of
from .rehearsal import Rehearsal
from .results import Tuned
from .tuned_view import designed_view, with_settings

Item = TypeVar("Item")

SPLIT_TRIALS = 300  # the budget where `certify` splits by eigenvalues, so that `full.trials` does not apply
LOSSY_BUDGET_DIVISOR = 2  # where links fail, each trial is several Riccati equations
START_BUDGET_DIVISOR = 2  # with a rehearsal, the fastest method is only a start
FILTER_BUDGET_DIVISOR = 3  # the filter's search starts at an optimum, and gets a third of the budget
REGRET_BUDGET_FACTOR = 2.4  # most trials of the regret need only a simulation, so there are more of them
MOST_REGRET_TRIALS = 1000
LONG_RUN_STEPS = 10**6  # the simulated steps that a search on the whole rehearsal may take,
LEAST_LONG_RUN_TRIALS = 100  # unless that leaves it fewer trials than these

NO_FILTER = (0.5, 1.0)  # memory and share. With a share of 1 the memory does nothing
FILTER_MOVES = (0.1, 0.06)  # the first moves in those two
MEMORY_RANGE = (-0.99, 0.999)  # a filter is stable between -1 and 1
FILTER_GAIN = 0.01  # of the score: a fourth state must earn 1% of 1 - rho

KEPT_SPEED = 0.25  # the share of the start's 1 - rho that a method keeps, whatever it could gain in regret
REGRET_REACH = 2  # times the first moves of a search for the rate
WINDOW_TIME_CONSTANTS = 8  # candidates are compared on so many times 1/(1 - rho) steps, for the slowest rho allowed,
LEAST_WINDOW = 300  # but on at least so many
LONGEST_WINDOW = 3000  # and at most so many
TRUSTED_FORECAST = (0.8, 1.25)  # over the true regret. Outside this, the window was not like the rest

ROUNDING_LOSS = 0.01  # of the score: a start that loses more than this to rounding has fallen off a cliff
LAST_DIGIT = 1e-5  # in the logarithm: a step shortened by this much cannot be rounded up past where it was


@dataclass(frozen=True, eq=False, repr=False)
class Designed(Tuned):
    """The `Tuned` that `design` returns.

    Attributes
    ----------
    settings : mapping
        The preconditioner `K`, and the filter's `memory` and `share`, if the method uses them.
    """

    settings: Mapping[str, float | Array] = field(default_factory=dict)

    def _repr_html_(self) -> str:
        return designed_view(self, self.settings)

    def __repr__(self) -> str:
        return with_settings(super().__repr__(), self.settings)


def design(
    network: Network,
    curvature: Curvature,
    rehearsal: Problem | Loss | None = None,
    link_failure: float = 0.0,
    seed: int = 0,
    *,
    precondition: bool = True,
    filter: bool = True,
    progress: bool = True,
) -> Designed:
    """The certified method with the best rate or, given a rehearsal, with the least regret on that.

    It is the full recursion, with a preconditioner and a filter where they help. Regret may cost speed, but at least
    a quarter of the best 1 - rho that the search found is kept. The search is seeded and local.

    Parameters
    ----------
    network : Network
        The network of n nodes that the method runs on.
    curvature : Curvature
        The class of losses that the certificate covers.
    rehearsal : Problem or loss, optional
        A problem like the one to come, on n nodes. A loss of your own needs the attributes `d` and `steps`.
    link_failure : float, default 0
        The probability that a link fails in a step, both ways and independently. If it is positive, the rehearsal
        loses messages, and the rate is in mean square.
    seed : int, default 0
        Fixes the search, and the messages that the rehearsal loses.
    precondition : bool, default True
        Whether a preconditioner may be used. It needs a curvature with matrices, of shape (n, d, d).
    filter : bool, default True
        Whether a filter may be used.
    progress : bool, default True
        Whether progress bars are shown.

    Returns
    -------
    Tuned
        Its `value` is the rate, or the regret on the rehearsal, and its `eta` is (eta, a1, ..., a5). Its `settings`
        hold the filter's `memory` and `share`, and the preconditioner `K` of shape (d, d), if they are used. Without
        a rehearsal it is never slower than what `tune` proves for "full" or "d-pgpda", and may be one of those.
        D-PGPDA is left out on an irregular graph of more than 150 nodes (times d with matrices).

    Raises
    ------
    NoCertificate
        If no method with a certified rate below 1 is found.
    ValueError
        If an argument is invalid, the shapes do not match, or the network is past a size limit.

    Examples
    --------
    >>> import ggtlib as ggt
    >>> round(design(ggt.read_network("ring:10"), Curvature(1, 10), progress=False).certificate.rho, 2)
    0.86
    """
    designer = Designer(
        network, curvature, rehearsal, link_failure, seed, precondition=precondition, filter=filter, progress=progress
    )
    start = designer.fastest_start()
    if start is None:
        candidates = []
    elif designer.rehearsal is None:
        candidates = designer.try_filter(start)
    else:
        candidates = designer.lower_regret(start, designer.rehearsal)
    return designer.best_with_tuned(designer.first_certified(candidates))


class Blueprint(NamedTuple):
    """All that describes one candidate."""

    steps: tuple[float, ...]  # of the full recursion
    K: Array | None  # the preconditioner, (d, d)
    filter: dict[str, float]  # its memory and share, or nothing

    @classmethod
    def of(cls, K: Array | None, values: tuple[float, ...]) -> "Blueprint":
        """From a search's values: six parameters, then perhaps a filter's memory and share."""
        steps = values[: full.STEP_COUNT]
        memory, share = values[full.STEP_COUNT :] or NO_FILTER
        if share == 1:
            return cls(steps, K, filter={})
        return cls(steps, K, filter={"memory": float(np.clip(memory, *MEMORY_RANGE)), "share": share})

    @property
    def settings(self) -> dict[str, float | Array]:
        if self.K is None:
            return {**self.filter}
        return {"K": self.K, **self.filter}

    def method(self, network: Network) -> Linear:
        method: Linear = variant("full", network, self.steps)
        if self.filter:
            method = filtered(method, self.filter["memory"], self.filter["share"])
        if self.K is not None:
            method = preconditioned(method, self.K)
        return method


def assemble(network: Network, K: Array | None, *values: float) -> Linear:
    """The method with a preconditioner or None, six parameters, and then perhaps a filter's memory and share."""
    return Blueprint.of(K, values).method(network)


class Start(NamedTuple):
    """The fastest method without a filter, from which the second phase goes on."""

    K: Array | None  # the preconditioner, which stays as it is from here on
    search: full.Search  # among methods with that preconditioner
    point: Array
    score: float  # of its rate

    def blueprint(self, point: Array) -> Blueprint:
        """The candidate at any point of this search."""
        return Blueprint.of(self.K, self.search.values(point))


class Designer:
    """One call to `design`: its checked arguments, which no phase changes, and the phases."""

    def __init__(
        self,
        network: Network,
        curvature: Curvature,
        rehearsal: Problem | Loss | None,
        link_failure: float,
        seed: int,
        *,
        precondition: bool,
        filter: bool,
        progress: bool,
    ) -> None:
        require_network(network)
        if not isinstance(curvature, Curvature):
            raise ValueError("curvature must be a Curvature(mu, L)")
        self.network = network
        self.curvature = curvature
        self.seed = whole_number("seed", seed, 0)
        self.M, self.L = curvature.matrices(network.n, curvature.d)  # each (n, d, d)
        self.size = network.n * curvature.d
        problem = None if rehearsal is None else _fitting_problem(rehearsal, network, curvature)
        self.failure = failure_rate("link_failure", link_failure)
        if self.failure:
            require_size(self.size)
        self.rehearsal = None if problem is None else Rehearsal(problem, Links(self.failure, seed=self.seed))
        self.may_precondition = precondition and curvature.d > 1
        self.may_filter = filter
        self.progress = progress

    # Phase 1

    def fastest_start(self) -> Start | None:
        """The six parameters with the best rate, and the preconditioner if one helps. None if nothing has a rate."""
        if self.may_precondition:
            start = self._start_with_matrices()
            if np.isfinite(start.score):
                return start
        return self._start_from_tune()

    def _start_from_tune(self) -> Start | None:
        """Without a preconditioner, the start is the tuned full recursion."""
        tuned = self._tuned_full
        if tuned is None:
            return None
        search = self._search(K=None)
        point = search.point(tuned.eta)
        score = score_of(tuned.value)
        # The search rounds the step, and the best one may lie within its last digit of 2/L.
        was_rounded_up = search.steps(point)[0] > np.ravel(tuned.eta)[0]
        if was_rounded_up and not np.isfinite(search.rate(point, bar=score + ROUNDING_LOSS, refine=False)):
            point[0] -= LAST_DIGIT
        return Start(None, search, point, score)

    def _start_with_matrices(self) -> Start:
        """Guess the steps with and without the preconditioner, and search on from the faster guess."""
        mean_hessian = (self.M + self.L).mean(axis=0) / 2
        preconditioners = [symmetric(np.linalg.inv(mean_hessian)), None]
        guesses = [self._first_guess(K) for K in self._shown(preconditioners, "first steps")]
        guess = min(guesses, key=lambda guess: guess.score)
        trials = self._budget if self.rehearsal is None else self._budget // START_BUDGET_DIVISOR
        best = guess.search.faster(guess.point, self._shown(range(trials), "rate"), self.seed)
        return Start(guess.K, guess.search, best.point, best.score)

    def _first_guess(self, K: Array | None) -> Start:
        """The fastest of the steps that are best for equal nodes, in the class as the method sees it through K."""
        root = np.eye(self.curvature.d) if K is None else matrix_root(K)
        M = root @ self.M @ root
        L = root @ self.L @ root
        search = self._search(K)
        best = search.fastest(full.starts(self.network, M, L, self.seed, wide=self.rehearsal is None))
        return Start(K, search, best.point, best.score)

    # Phase 2. Both ways return candidates, the best first.

    def try_filter(self, start: Start) -> list[Blueprint]:
        """Search on, with a filter if that is allowed. The start stays unless the result is clearly faster."""
        first, moves = self._with_idle_filter(start.point)
        trials = self._shown(range(self._budget // FILTER_BUDGET_DIVISOR), "filter" if self.may_filter else "polish")
        best = lowest_point(start.search.rate, first, moves, trials, self.seed)
        clearly_faster = best.score < start.score - FILTER_GAIN
        return [start.blueprint(best.point if clearly_faster else first)]

    def lower_regret(self, start: Start, rehearsal: Rehearsal) -> list[Blueprint]:
        """Search for the least regret among methods that keep enough of the start's speed.

        Candidates are compared on a window at the beginning of the rehearsal. If that misjudges the winner, the
        search goes on with all of it.
        """
        worst_score = start.score - np.log(KEPT_SPEED)

        def fast_enough(point: Array) -> bool:
            return bool(np.isfinite(start.search.rate(point, bar=worst_score, refine=False)))

        def regret(point: Array, bar: float = NO_BAR, window: int = rehearsal.steps) -> float:
            """Only a point that beats the bar is worth the Riccati equation that tests its speed."""
            forecast = rehearsal.forecast(start.search.method(point), window)
            if not forecast < bar:
                return NO_BETTER
            return forecast if fast_enough(point) else FORBIDDEN

        first, rate_moves = self._with_idle_filter(start.point)
        moves = REGRET_REACH * rate_moves
        regret_in_window = partial(regret, window=_window(worst_score, rehearsal.steps))
        trials = min(MOST_REGRET_TRIALS, int(REGRET_BUDGET_FACTOR * self._budget))
        found = climb(regret_in_window, first, moves, self._shown(range(trials), "regret"), self.seed)

        winner = found[-1]
        if not _trusted(forecast=winner.score, actual=regret(winner.point)):
            restart = min(first, winner.point, key=regret)
            long_trials = max(LEAST_LONG_RUN_TRIALS, LONG_RUN_STEPS // rehearsal.steps)
            found = climb(regret, restart, moves, self._shown(range(long_trials), "long run"), self.seed)

        best_first = [each.point for each in reversed(found)]
        return [start.blueprint(point) for point in [*best_first, first]]

    def _with_idle_filter(self, point: Array) -> tuple[Array, Array]:
        """The point and its first moves, with two more coordinates for a filter if one is allowed."""
        if not self.may_filter:
            return point, full.FIRST_MOVES
        return np.append(point, NO_FILTER), np.append(full.FIRST_MOVES, FILTER_MOVES)

    # Phase 3

    def first_certified(self, candidates: list[Blueprint]) -> Designed | None:
        """The first candidate that has a witness, if any has."""
        for candidate in candidates:
            method = candidate.method(self.network)
            try:
                certificate = certify(method, self.curvature, link_failure=self.failure)
            except NoCertificate:
                continue
            return self._result(method, candidate.steps, certificate, candidate.settings)
        return None

    def best_with_tuned(self, found: Designed | None) -> Designed:
        """The best of the search's result and `tune`'s. For the regret, those are only the last resort."""
        if found is not None and self.rehearsal is not None:
            return found
        results = [] if found is None else [found]
        for rival in (self._tuned_full, self._tuned_pgpda()):
            if rival is not None:
                results.append(self._result(rival.method, rival.eta, rival.certificate, settings={}))
        if not results:
            raise NoCertificate(
                f"no method was found with a certified rate below 1 on {self.network!r} with {self.curvature!r}"
            )
        return min(results, key=lambda result: result.value)

    def _result(
        self, method: Linear, eta: Steps, certificate: Certificate, settings: Mapping[str, float | Array]
    ) -> Designed:
        if self.rehearsal is None:
            return Designed(method, eta, certificate, "rate", certificate.rho, settings=settings)
        return Designed(method, eta, certificate, "rehearsal", self.rehearsal.regret(method), settings=settings)

    def _tuned_pgpda(self) -> Tuned | None:
        """D-PGPDA ignores W's weights, so the full recursion does not hold it."""
        takes_minutes = self.size > EXACT_SIZE and np.ptp(self.network.degrees) > 0  # only a regular graph splits it
        if self.network.n == 1 or takes_minutes:
            return None
        try:
            return self._tuned("d-pgpda")
        except TooLarge:
            return None

    # What the phases share

    @cached_property
    def _tuned_full(self) -> Tuned | None:
        return self._tuned("full")

    def _tuned(self, name: str) -> Tuned | None:
        with tqdm(total=1, desc=f"rate of {name}", unit="trial", disable=not self.progress) as bar:
            try:
                return tune(name, self.network, self.curvature, seed=self.seed, link_failure=self.failure)
            except NoCertificate:
                return None
            finally:
                bar.update()

    @property
    def _budget(self) -> int:
        """The trials that one local search for the rate can afford."""
        if self.failure:
            return full.trials(self.size) // LOSSY_BUDGET_DIVISOR
        if self.curvature.equal or self.size > EXACT_SIZE:
            return SPLIT_TRIALS
        return full.trials(self.size)

    def _search(self, K: Array | None) -> full.Search:
        return full.Search(self.network, self.curvature, self.failure, build=partial(assemble, self.network, K))

    def _shown(self, trials: Iterable[Item], title: str) -> Iterable[Item]:
        return tqdm(trials, title, unit="trial", disable=not self.progress)


def _fitting_problem(rehearsal: Problem | Loss, network: Network, curvature: Curvature) -> Problem:
    problem = rehearsal if isinstance(rehearsal, Problem) else Custom(rehearsal, network.n, None, None)
    if problem.n != network.n or curvature.d not in (1, problem.d):
        raise ValueError(f"mismatched shapes: the rehearsal, {problem!r}, does not fit {network!r} with {curvature!r}")
    return problem


def _window(slowest: float, steps: int) -> int:
    """How many of a rehearsal's steps let a method with the score `slowest` forget its start."""
    settling = int(WINDOW_TIME_CONSTANTS * np.exp(slowest))
    return min(max(LEAST_WINDOW, settling), LONGEST_WINDOW, steps)


def _trusted(forecast: float, actual: float) -> bool:
    low, high = TRUSTED_FORECAST
    return low * actual <= forecast <= high * actual
