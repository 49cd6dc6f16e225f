"""`design`: the full recursion, with a preconditioner, a filter and a predictor where they help.

`design` has three phases, and each is a method of `Designer`:

1. `fastest_start` finds the six parameters (eta, a1, ..., a5) with the best rate, and decides on the preconditioner.
2. `try_filter` adds a filter if that is faster. With a rehearsal, `lower_regret` trades speed for regret instead,
   and may add a predictor: that search is in `regret_search.py`.
3. `first_certified` proves the best candidate. Until then, nothing is more than an estimate.

The search is local and rounds its steps, so what `tune` proves competes with its result. On networks that point one
way or change, other `cores` may take the place of the full recursion.

A score of a rate is -log(1 - rho), so adding to a score divides 1 - rho. A point is an array in which a search moves:
`full.Search` turns it into those six, and two more coordinates, where present, are the filter's memory and share.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._arrays import Array, matrix_root, symmetric
from .._checks import failure_rate, number, whole_number
from .._method_names import printed_name
from .._progress import progress_bar
from ..analysis import Certificate, NoCertificate, certify
from ..analysis.errors import TooLarge
from ..analysis.limits import EXACT_SIZE
from ..curvature import Curvature
from ..methods import Linear, Links, Method
from ..methods.base import Steps
from ..network import Network, require_network
from ..problems import Problem
from ..problems.custom import Custom, Loss
from . import full, ties
from .blueprint import FILTER_MOVES, NO_FILTER, Blueprint, wrapped, wrapper_settings
from .cores import cores_for
from .dispatch import require_tunable, tune
from .evolution import lowest_point
from .objectives import score_of
from .regret_search import RegretSearch, Start
from .rehearsal import Rehearsal
from .results import Tuned, best_first
from .signal_model import SignalModel, find_models
from .tuned_view import designed_view, with_settings

Item = TypeVar("Item")
Core: TypeAlias = type[full.Search]
Rehearsals: TypeAlias = Problem | Loss | Sequence[Problem | Loss]

SPLIT_TRIALS = 300  # the budget where `certify` splits by eigenvalues, so that `full.trials` does not apply
LOSSY_BUDGET_DIVISOR = 2  # where links fail, each trial is several Riccati equations
START_BUDGET_DIVISOR = 2  # with a rehearsal, the fastest method is only a start
FILTER_BUDGET_DIVISOR = 3  # the filter's search starts at an optimum, and gets a third of the budget
REGRET_BUDGET_FACTOR = 2.4  # most trials of the regret need only a simulation, so there are more of them
MOST_REGRET_TRIALS = 1000
SPEED_TEST_WORK = 1.6e8  # a test of the whole LMI costs size^3, and a search gets this much: 20 tests at size 200
LEAST_SPEED_TESTS = 8
CHANGING_TEST_COST = 8  # in trials of the rate

FILTER_GAIN = 0.01  # of the score: a fourth state must earn 1% of 1 - rho

ROUNDING_LOSS = 0.01  # of the score: a start that loses more than this to rounding has fallen off a cliff
LAST_DIGIT = 1e-5  # in the logarithm: a step shortened by this much cannot be rounded up past where it was


@dataclass(frozen=True, eq=False, repr=False)
class Designed(Tuned):
    """The `Tuned` that `design` returns.

    Attributes
    ----------
    settings : mapping
        The preconditioner `K`, the filter's `memory` and `share`, and the predictor's `frequencies`, `degree` and
        `poles`, if the method uses them.
    """

    settings: Mapping[str, Any] = field(default_factory=dict)

    def _repr_html_(self) -> str:
        return designed_view(self, self.settings)

    def __repr__(self) -> str:
        return with_settings(super().__repr__(), self.settings)


def design(
    network: Network,
    curvature: Curvature,
    rehearsal: Rehearsals | None = None,
    link_failure: float = 0.0,
    seed: int = 0,
    *,
    slowest: float | None = None,
    precondition: bool = True,
    filter: bool = True,
    predict: bool = True,
    progress: bool = True,
) -> Designed:
    """A certified method, searched for the best rate or, given a rehearsal, for the least regret on that.

    It is the full recursion, with a preconditioner, a filter and a predictor where they help. The predictor's model,
    a trend and up to two frequencies, is found in the rehearsal. The search is seeded and local. On a directed
    network it is push-pull with those wrappers, and on a changing one it is SVL where that is faster.

    Parameters
    ----------
    network : Network
        The network of n nodes that the method runs on.
    curvature : Curvature
        The class of losses that the certificate covers.
    rehearsal : Problem, loss, or a list of those, optional
        A problem like the one to come, on n nodes. A loss of your own needs the attributes `d` and `steps`. A list
        hedges against a wrong model: the mean of the regrets is minimised.
    link_failure : float, default 0
        The probability that a link fails in a step, both ways and independently. If it is positive, the rehearsal
        loses messages, and the rate is in mean square.
    seed : int, default 0
        Fixes the search, and the messages that the rehearsal loses.
    slowest : float, optional
        The certified rate is at most this. By default, regret may cost three quarters of the best 1 - rho that the
        search found. For a predictor of order 4 or more, or on a changing network, that is the best that its model
        allows.
    precondition : bool, default True
        Whether a preconditioner may be used. It needs a curvature with matrices, of shape (n, d, d).
    filter : bool, default True
        Whether a filter may be used.
    predict : bool, default True
        Whether a predictor may be used. It needs a rehearsal.
    progress : bool, default True
        Whether progress bars are shown.

    Returns
    -------
    Tuned
        Its `value` is the rate, or the regret on the rehearsal, and its `eta` is (eta, a1, ..., a5) for the full
        recursion. Its `settings` hold the preconditioner `K` of shape (d, d), the filter's `memory` and `share`, and
        the predictor's `frequencies`, `degree` and `poles`, if they are used. Without a rehearsal it is never slower
        than what `tune` proves for "full" or "d-pgpda", and may be one of those. D-PGPDA is left out on an irregular
        graph of more than 150 nodes (times d with matrices). On a changing network those rivals are "full" and "svl",
        and on a directed one "push-pull".

    Raises
    ------
    NoCertificate
        If no method with a certified rate below 1, or of at most `slowest`, is found.
    ValueError
        If an argument is invalid, the shapes do not match, or the network is past a size limit.

    Examples
    --------
    >>> round(ggt.design(ggt.read_network("ring:10"), ggt.Curvature(1, 10), progress=False).certificate.rho, 2)
    0.86
    """
    designer = Designer(
        network,
        curvature,
        rehearsal,
        link_failure,
        seed,
        slowest=slowest,
        precondition=precondition,
        filter=filter,
        predict=predict,
        progress=progress,
    )
    start = designer.fastest_start()
    if start is None:
        candidates = []
    elif designer.rehearsal is None:
        candidates = designer.try_filter(start)
    else:
        candidates = designer.lower_regret(start, designer.rehearsal)
    return designer.best_with_tuned(designer.first_certified(candidates))


class Fastest(NamedTuple):
    """The fastest method without a filter, from which the second phase goes on."""

    K: Array | None  # the preconditioner, which stays as it is from here on
    search: full.Search  # among methods with that preconditioner
    point: Array
    score: float  # of its rate

    def blueprint(self, point: Array) -> Blueprint:
        """The candidate at any point of this search."""
        return Blueprint(self.search.core(point), wrapper_settings(self.K, *self.search.other_settings(point)))


class Designer:
    """One call to `design`: its checked arguments, which no phase changes, and the phases."""

    def __init__(
        self,
        network: Network,
        curvature: Curvature,
        rehearsal: Rehearsals | None,
        link_failure: float,
        seed: int,
        *,
        slowest: float | None = None,
        precondition: bool,
        filter: bool,
        predict: bool = True,
        progress: bool,
    ) -> None:
        require_network(network, may_change=True)
        if not isinstance(curvature, Curvature):
            raise ValueError("curvature must be a Curvature(mu, L)")
        self.network = network
        self.curvature = curvature
        self.seed = whole_number("seed", seed, 0)
        self.M, self.L = curvature.matrices(network.n, curvature.d)  # each (n, d, d)
        self.size = network.n * curvature.d
        problems = None if rehearsal is None else _problems_of(rehearsal, network, curvature)
        self.failure = failure_rate("link_failure", link_failure)
        require_tunable(network, curvature, self.failure)
        self.cores = cores_for(network, curvature)
        self.rehearsal = None if problems is None else Rehearsal(problems, Links(self.failure, seed=self.seed))
        self.may_precondition = precondition and curvature.d > 1
        self.may_filter = filter
        self.may_predict = predict
        self.slowest = _checked_slowest(slowest)
        self.progress = progress
        self._tuned_by_name: dict[str, Tuned | None] = {}

    # Phase 1

    def fastest_start(self) -> Fastest | None:
        """The steps with the best rate, and the preconditioner if one helps. None if nothing has a rate."""
        found = [self._fastest_of(core) for core in self.cores]
        starts = [start for start in found if start is not None]
        return ties.least(starts, lambda start: start.score) if starts else None

    def _fastest_of(self, core: Core) -> Fastest | None:
        if self.may_precondition:
            start = self._start_with_matrices(core)
            if np.isfinite(start.score):
                return start
        return self._start_from_tune(core)

    @cached_property
    def preconditioners(self) -> list[Array | None]:
        """The choices: the inverse of the mean Hessian if that is allowed, and none."""
        if not self.may_precondition:
            return [None]
        mean_hessian = (self.M + self.L).mean(axis=0) / 2
        return [symmetric(np.linalg.inv(mean_hessian)), None]

    def _start_from_tune(self, core: Core) -> Fastest | None:
        """Without a preconditioner, the start is what `tune` finds."""
        tuned = self._tuned(core.name)
        if tuned is None:
            return None
        search = self._search(core, K=None)
        point = search.point(tuned.eta)
        score = score_of(tuned.value)
        # The search rounds the step, and the best one may lie within its last digit of 2/L.
        was_rounded_up = ties.is_lower(np.ravel(tuned.eta)[0], search.steps(point)[0])
        if was_rounded_up and not np.isfinite(search.rate(point, bar=score + ROUNDING_LOSS, refine=False)):
            point[0] -= LAST_DIGIT
        return Fastest(None, search, point, score)

    def _start_with_matrices(self, core: Core) -> Fastest:
        """Guess the steps with and without the preconditioner, and search on from the faster guess."""
        guesses = [self._first_guess(core, K) for K in self._shown(self.preconditioners, "first steps")]
        guess = ties.least(guesses, lambda guess: guess.score)
        trials = self._budget_of(guess.search)
        if self.rehearsal is not None:
            trials = min(trials, self._speed_tests) // START_BUDGET_DIVISOR
        best = guess.search.faster(guess.point, self._shown(range(trials), "rate"), self.seed)
        return Fastest(guess.K, guess.search, best.point, best.score)

    def _first_guess(self, core: Core, K: Array | None) -> Fastest:
        """The fastest of the core's first steps, for the class as the method sees it through K."""
        root = np.eye(self.curvature.d) if K is None else matrix_root(K)
        M = root @ self.M @ root
        L = root @ self.L @ root
        search = self._search(core, K)
        best = search.fastest(search.first_steps(M, L, self.seed, wide=self.rehearsal is None))
        return Fastest(K, search, best.point, best.score)

    # Phase 2. Both ways return candidates, the best first.

    def try_filter(self, start: Fastest) -> list[Blueprint]:
        """Search on, with a filter if that is allowed. The start stays unless the result is clearly faster."""
        first, moves = self._with_idle_filter(start)
        trials = self._shown(range(self._budget // FILTER_BUDGET_DIVISOR), "filter" if self.may_filter else "polish")
        best = lowest_point(start.search.rate, first, moves, trials, self.seed)
        clearly_faster = best.score < start.score - FILTER_GAIN
        return [start.blueprint(best.point if clearly_faster else first)]

    def lower_regret(self, start: Fastest, rehearsal: Rehearsal) -> list[Blueprint]:
        """Search for the least regret among the methods that are fast enough, with and without prediction."""
        own = Start(start.search.core, start.point, start.search.moves, start.K, start.score)
        return self.regret_search(own, rehearsal, start.search.is_faster).candidates(self.models)

    def regret_search(
        self, start: Start, rehearsal: Rehearsal, is_faster: Callable[[Method, float], bool]
    ) -> RegretSearch:
        """This design's search from any start, which may be a rival's."""
        return RegretSearch(
            start,
            rehearsal,
            is_faster=is_faster,
            slowest=self.slowest,
            may_filter=self.may_filter,
            trials=min(MOST_REGRET_TRIALS, int(REGRET_BUDGET_FACTOR * self._budget)),
            speed_tests=self._speed_tests,
            seed=self.seed,
            shown=self._shown,
        )

    @cached_property
    def models(self) -> list[SignalModel]:
        """What a predictor may assume: the models that are found in the rehearsals."""
        if self.rehearsal is None or not self.may_predict:
            return []
        return find_models(self.rehearsal.problems, self.curvature)

    def _with_idle_filter(self, start: Fastest) -> tuple[Array, Array]:
        """The point and its first moves, with two more coordinates for a filter if one is allowed."""
        if not self.may_filter:
            return start.point, start.search.moves
        return np.append(start.point, NO_FILTER), np.append(start.search.moves, FILTER_MOVES)

    # Phase 3

    def first_certified(self, candidates: list[Blueprint]) -> Designed | None:
        """The first candidate that has a witness, if any has."""
        for candidate in candidates:
            method = candidate.method()
            assert isinstance(method, Linear)
            assert method.eta is not None
            try:
                certificate = certify(method, self.curvature, link_failure=self.failure)
            except (NoCertificate, TooLarge):
                continue
            if self._is_fast_enough(certificate):
                return self._result(method, method.eta, certificate, candidate.settings)
        return None

    def best_with_tuned(self, found: Designed | None) -> Designed:
        """The best of the search's result and `tune`'s. For the regret, those are only the last resort."""
        if found is not None and self.rehearsal is not None:
            return found
        results = [] if found is None else [found]
        for rival in [*(self._tuned(core.name) for core in self.cores), self._tuned_pgpda()]:
            if rival is not None and self._is_fast_enough(rival.certificate):
                results.append(self._result(rival.method, rival.eta, rival.certificate, settings={}))
        if not results:
            limit = "below 1" if self.slowest is None else f"of at most {self.slowest}"
            raise NoCertificate(
                f"no method was found with a certified rate {limit} on {self.network!r} with {self.curvature!r}"
            )
        return best_first(results)[0]

    def _is_fast_enough(self, certificate: Certificate) -> bool:
        return self.slowest is None or certificate.rho <= self.slowest

    def _result(self, method: Linear, eta: Steps, certificate: Certificate, settings: Mapping[str, Any]) -> Designed:
        if self.rehearsal is None:
            return Designed(method, eta, certificate, "rate", certificate.rho, settings=settings)
        return Designed(method, eta, certificate, "rehearsal", self.rehearsal.regret(method), settings=settings)

    def _tuned_pgpda(self) -> Tuned | None:
        """D-PGPDA ignores W's weights, so the full recursion does not hold it."""
        if not self._is_fixed_and_two_way:
            return None
        takes_minutes = self.size > EXACT_SIZE and np.ptp(self.network.degrees) > 0  # only a regular graph splits it
        if self.network.n == 1 or takes_minutes:
            return None
        try:
            return self._tuned("d-pgpda")
        except TooLarge:
            return None

    # What the phases share

    def _tuned(self, name: str) -> Tuned | None:
        if name not in self._tuned_by_name:
            self._tuned_by_name[name] = self._tune(name)
        return self._tuned_by_name[name]

    def _tune(self, name: str) -> Tuned | None:
        with progress_bar(range(1), f"rate of {printed_name(name)}", shown=self.progress, unit="trial") as bar:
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
        if self._is_fixed_and_two_way and (self.curvature.equal or self.size > EXACT_SIZE):
            return SPLIT_TRIALS
        return full.trials_on(self.network, self.curvature)

    def _budget_of(self, search: full.Search) -> int:
        """A core with fewer steps needs fewer."""
        return self._budget * len(search.moves) // full.STEP_COUNT

    @property
    def _is_fixed_and_two_way(self) -> bool:
        """Only then can `certify` split by the eigenvalues of W."""
        return not (self.network.directed or self.network.changes)

    @cached_property
    def _speed_tests(self) -> int:
        """How many Riccati equations a search for the regret can afford."""
        if self.network.changes:  # a test there takes in the predictor too
            return max(LEAST_SPEED_TESTS, self._budget // CHANGING_TEST_COST)
        splits = self.curvature.equal or (self.size > EXACT_SIZE and self.curvature.envelope() is not None)
        if splits and self._is_fixed_and_two_way and not self.failure:
            return MOST_REGRET_TRIALS
        return max(LEAST_SPEED_TESTS, int(SPEED_TEST_WORK / self.size**3))

    def _search(self, core: Core, K: Array | None) -> full.Search:
        return core(self.network, self.curvature, self.failure, wrap=partial(wrapped, K))

    def _shown(self, trials: Iterable[Item], title: str) -> Iterable[Item]:
        return progress_bar(trials, title, shown=self.progress, unit="trial")


def _problems_of(rehearsal: Rehearsals, network: Network, curvature: Curvature) -> list[Problem]:
    given = rehearsal if isinstance(rehearsal, Sequence) else [rehearsal]
    if not given:
        raise ValueError("rehearsal is an empty list; give at least one problem, or None")
    problems = [_fitting_problem(each, network, curvature) for each in given]
    if len({problem.d for problem in problems}) > 1:
        raise ValueError("mismatched shapes: the rehearsals differ in d")
    return problems


def _fitting_problem(rehearsal: Problem | Loss, network: Network, curvature: Curvature) -> Problem:
    problem = rehearsal if isinstance(rehearsal, Problem) else Custom(rehearsal, network.n, None, None)
    if problem.n != network.n or curvature.d not in (1, problem.d):
        raise ValueError(f"mismatched shapes: the rehearsal, {problem!r}, does not fit {network!r} with {curvature!r}")
    return problem


def _checked_slowest(slowest: float | None) -> float | None:
    if slowest is None:
        return None
    rate = number("slowest", slowest)
    if not 0 < rate < 1:
        raise ValueError(f"slowest is a rate between 0 and 1, such as 0.99; got {rate:g}")
    return rate
