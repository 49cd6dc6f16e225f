"""The search for the least regret on a rehearsal: over a method's own steps, a filter, and a predictor's poles.

It knows nothing of the method but a `Start`, so that a rival can be given the very same search. As everywhere in
tuning, the score of a rate is -log(1 - rho).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._bisection import bisect
from ..analysis.errors import TooLarge
from ..methods import Method
from ..methods.predictor import Predictor
from . import poles, ties
from .blueprint import FILTER_MOVES, NO_FILTER, Blueprint, wrapper_settings
from .equal_nodes import printed
from .evolution import FORBIDDEN, NO_BAR, NO_BETTER, Scored, climb
from .objectives import score_of
from .rehearsal import Rehearsal
from .signal_model import MOST_FREQUENCIES, SignalModel

KEPT_SPEED = 0.25  # by default, the share of the best 1 - rho that a method keeps, whatever it could gain in regret
REACH = 2  # times the first moves of a search for the rate
POLE_MOVE = 0.1  # the first move in each logarithm of `poles.coordinates_of`
FREQUENCY_MOVE = 0.05  # and in that of a frequency, where the rehearsals disagree on it
SAME_FREQUENCY = 1e-3  # two that differ by a smaller share are one

WINDOW_TIME_CONSTANTS = 8  # candidates are compared on so many times 1/(1 - rho) steps, for the slowest rho allowed,
LEAST_WINDOW = 300  # but on at least so many
LONGEST_WINDOW = 3000  # and at most so many
TRUSTED_FORECAST = (0.8, 1.25)  # over the true regret. Outside this, the window was not like the rest
LONG_RUN_STEPS = 10**6  # the simulated steps that a search on the whole rehearsal may take,
LEAST_LONG_RUN_TRIALS = 100  # unless that leaves it fewer trials than these

CLEAR_GAIN = 1.1  # a predictor must divide the regret by this. Less could be luck, and a wrong model is costly.
OUT_OF_REACH = 20  # if it divides the start's regret by this, a filter alone is not tried: none has gained so much
TESTS_PER_STAGE = 4  # where tests of speed are scarce, a stage bisects its path with so many


class Start(NamedTuple):
    """A method with free coordinates, at the point where it is fastest."""

    core: Callable[[Array], Method]  # from its coordinates
    point: Array
    moves: Array  # the first ones, in a search for the rate
    K: Array | None  # the preconditioner, which stays as it is
    score: float  # of its rate


class Found(NamedTuple):
    regret: float
    candidates: list[Blueprint]  # the best first, and then those to fall back on


@dataclass(frozen=True)
class RegretSearch:
    start: Start
    rehearsal: Rehearsal
    is_faster: Callable[[Method, float], bool]  # whether a method's rate is better than a score
    slowest: float | None
    may_filter: bool
    trials: int
    speed_tests: int  # how many calls of `is_faster` the search can afford
    seed: int
    shown: Callable[[Iterable[int], str], Iterable[int]]  # adds a progress bar

    def candidates(self, models: Sequence[SignalModel]) -> list[Blueprint]:
        """The best first. They predict only if that clearly helps; `models` are those found in the rehearsals."""
        plain_space = Space(self, model=None)
        predicting = self._with_prediction(models)
        start_regret = self.rehearsal.regret(plain_space.blueprint(plain_space.first).quick())
        if predicting is not None and OUT_OF_REACH * predicting.regret < start_regret:
            return [*predicting.candidates, plain_space.blueprint(plain_space.first)]
        plain = self._lowest(plain_space, plain_space.first, "regret")
        if predicting is not None and CLEAR_GAIN * predicting.regret < plain.regret:
            return predicting.candidates + plain.candidates
        return plain.candidates

    def lacks_tests_for(self, trials: int) -> bool:
        """Nearly half of all trials beat the bar, and each of those would need a test of its speed."""
        return self.speed_tests < trials / 2

    def _with_prediction(self, models: Sequence[SignalModel]) -> Found | None:
        """Search on from the best of all models' starting poles, if one of them is fast enough."""
        choices, disagree = _models_to_try(models)
        starts = []
        for model in choices:
            space = Space(self, model, free_frequencies=disagree)
            starts += [(space.forecast(point, space.window), space, point) for point in space.starts()]
        for forecast, space, point in ties.ranked(starts, lambda start: start[0]):
            if np.isfinite(forecast) and space.fast_enough(point):
                return self._lowest(space, point, "regret, predicting")
        return None

    def _lowest(self, space: "Space", first: Array, title: str) -> Found:
        """Compare candidates on a window. If that misjudges the winner, go on with the whole rehearsal."""
        steps = self.rehearsal.steps
        path = self._descend(space, first, space.window, self.trials, title)
        winner = path[-1]
        regret = space.forecast(winner.point, steps)
        low, high = TRUSTED_FORECAST
        if space.window < steps and not low * regret <= winner.score <= high * regret:
            restart = winner.point if ties.is_lower(regret, space.forecast(first, steps)) else first
            path = self._descend(space, restart, steps, max(LEAST_LONG_RUN_TRIALS, LONG_RUN_STEPS // steps), "long run")
            regret = path[-1].score
        points = [scored.point for scored in reversed(path)]
        return Found(regret, [space.blueprint(point) for point in [*points, first]])

    def _descend(self, space: "Space", first: Array, window: int, trials: int, title: str) -> list[Scored]:
        """Ever better points that are fast enough."""
        if self.lacks_tests_for(trials):
            return self._descend_in_stages(space, first, window, trials, title)

        def regret(point: Array, bar: float = NO_BAR) -> float:
            forecast = space.forecast(point, window, bar)
            if not ties.is_lower(forecast, bar):
                return NO_BETTER
            return forecast if space.fast_enough(point) else FORBIDDEN

        return climb(regret, first, space.moves, self.shown(range(trials), title), self.seed)

    def _descend_in_stages(self, space: "Space", first: Array, window: int, trials: int, title: str) -> list[Scored]:
        """Search for a while without testing the speed, and go back to the last point on the way that has it."""
        stages = max(1, self.speed_tests // TESTS_PER_STAGE)
        reached = [Scored(first, space.forecast(first, window))]
        moves = space.moves
        for stage in self.shown(range(stages), title):
            path = climb(
                lambda point, bar: space.forecast(point, window, bar),
                reached[-1].point,
                moves,
                range(trials // stages),
                self.seed + stage,
            )
            last = _last_that_holds(path, space.fast_enough)
            if last > 0:
                reached.append(path[last])
            else:
                moves = moves / 2
        return reached


class Space:
    """A point is the method's own coordinates, then a filter's memory and share, the poles, and the frequencies.

    Each part is there only if it is searched.
    """

    def __init__(self, search: RegretSearch, model: SignalModel | None, free_frequencies: bool = False) -> None:
        self.search = search
        self.model = model
        start = search.start
        # A filter triples the cost of a test of speed, and adds little to a predictor.
        has_filter = search.may_filter and (model is None or not search.lacks_tests_for(search.trials))
        self.first = np.append(start.point, NO_FILTER) if has_filter else start.point
        moves = np.append(start.moves, FILTER_MOVES) if has_filter else start.moves
        self.frequencies = np.log(model.frequencies) if model is not None and free_frequencies else np.empty(0)
        pole_count = 0 if model is None else model.order
        self.moves = np.concatenate(
            [REACH * moves, np.full(pole_count, POLE_MOVE), np.full(len(self.frequencies), FREQUENCY_MOVE)]
        )
        self._ends = [len(start.point), len(self.first), len(self.first) + pole_count]

        if search.slowest is not None:
            self.worst_score = score_of(search.slowest)
        elif model is None or not _takes_the_spare_speed(model, start):
            self.worst_score = start.score - np.log(KEPT_SPEED)
        else:  # the closed form has the best rate that a predictor allows
            self.worst_score = score_of(_rate_of(start.score) ** (1 / model.order)) - np.log(KEPT_SPEED)
        settling = int(WINDOW_TIME_CONSTANTS * np.exp(self.worst_score))
        self.window = min(max(LEAST_WINDOW, settling), LONGEST_WINDOW, search.rehearsal.steps)

    def starts(self) -> list[Array]:
        """The first point with each of the starting poles."""
        assert self.model is not None
        try:
            options = poles.starting_poles(self.model, _rate_of(self.search.start.score), _rate_of(self.worst_score))
        except ValueError:  # the model is too ill-conditioned
            return []
        return [np.concatenate([self.first, poles.coordinates_of(option), self.frequencies]) for option in options]

    def blueprint(self, point: Array) -> Blueprint:
        own, filter_settings, pole_coordinates, frequencies = np.split(point, self._ends)
        start = self.search.start
        settings = wrapper_settings(start.K, *printed(filter_settings).tolist())
        if self.model is not None:
            settings["frequencies"] = tuple(np.exp(frequencies).tolist()) or self.model.frequencies
            settings["degree"] = self.model.degree
            settings["poles"] = tuple(poles.poles_at(pole_coordinates).tolist())
        return Blueprint(start.core(own), settings)

    def forecast(self, point: Array, window: int, bar: float = NO_BAR) -> float:
        try:
            method = self.blueprint(point).quick()
        except ValueError:  # a setting has left its range, as unstable poles have
            return NO_BETTER
        return self.search.rehearsal.forecast(method, window, bar)

    def fast_enough(self, point: Array) -> bool:
        blueprint = self.blueprint(point)
        if self.model is None:
            return self.search.is_faster(blueprint.plain(), self.worst_score)
        if blueprint.core.network.changes:  # where the closed form does not hold
            return self._whole_is_fast_enough(blueprint)
        settings = blueprint.settings
        predictor = Predictor(settings["frequencies"], settings["degree"], None, settings["poles"])
        needed = poles.plain_rate_needed(predictor, _rate_of(self.worst_score))
        return needed > 0 and self.search.is_faster(blueprint.plain(), score_of(needed))

    def _whole_is_fast_enough(self, blueprint: Blueprint) -> bool:
        try:
            return self.search.is_faster(blueprint.method(), self.worst_score)
        except TooLarge:
            return False


def _takes_the_spare_speed(model: SignalModel, start: Start) -> bool:
    """A predictor of order m divides 1 - rho by up to m, and on a changing network by more."""
    return model.order >= 1 / KEPT_SPEED or start.core(start.point).network.changes


def _models_to_try(models: Sequence[SignalModel]) -> tuple[list[SignalModel], bool]:
    """Each rehearsal's model, its strongest part alone, and one that spans them all; and whether they disagree."""
    choices = list(models)
    choices += [SignalModel(model.frequencies[:1], 0) for model in models if model.frequencies]
    choices += [SignalModel((), model.degree) for model in models if model.degree]
    distinct: list[float] = []
    for frequency in sorted(frequency for model in models for frequency in model.frequencies):
        if not distinct or frequency > (1 + SAME_FREQUENCY) * distinct[-1]:
            distinct.append(frequency)
    disagree = any(len(model.frequencies) < len(distinct) for model in models)
    if len(models) > 1:
        spanning = distinct if len(distinct) <= MOST_FREQUENCIES else [distinct[0], distinct[-1]]
        choices.append(SignalModel(tuple(spanning), max(model.degree for model in models)))
    return list(dict.fromkeys(choices)), disagree


def _last_that_holds(path: Sequence[Scored], holds: Callable[[Array], bool]) -> int:
    """The place of a late point on the path that passes the test. The first is known to."""
    if len(path) == 1 or holds(path[-1].point):
        return len(path) - 1
    place = bisect(
        lambda place: holds(path[int(place)].point), good=0.0, bad=len(path) - 1.0, halvings=TESTS_PER_STAGE - 1
    )
    return int(place)


def _rate_of(score: float) -> float:
    return float(-np.expm1(-score))
