"""A variant of Table II or a baseline, given all that `design` gives its own method.

A rival may use the preconditioner, the filter and the predictor, and gets the same search on the same rehearsal. A
variant starts from its fastest steps, and keeps to the same limit on the rate. A baseline has no rate, and no limit.
"""

import copy
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Array, matrix_root
from ..methods import Method, variant
from ..methods.baselines import Baseline
from . import oggt, ties
from .baselines import BASELINES, tune_baseline
from .blueprint import Blueprint, wrapper_settings
from .designer import Designer
from .equal_nodes import printed
from .evolution import NO_BAR, lowest_point
from .objectives import score_of
from .regret_search import Space, Start
from .rehearsal import Rehearsal
from .threshold import beats, rate_below

STEPS = 2.0 ** np.arange(5, -13, -1)  # eta L. D-PGPDA divides its step by the degree, so it may want a long one.
FIRST_MOVE = 0.1  # in each coordinate
TRIALS_PER_COORDINATE = 20  # in the search for the rate; about what `design` has on the paper's problem
TRACKER_SHARES = [(1, 1), (1, 0), (0, 0)]  # p and q of D-ATC-GT, D-GT and D-GE, from which oGGT starts

GRID_STEPS = 1000  # of the rehearsal, on which `tune_baseline` finds a baseline's start
NOMINAL_RATE = 0.6  # stands for a baseline's rate where the predictor's first poles are chosen
LARGE_DIVISOR = 1e3  # an eps that gives Adam so large a divisor leaves it nearly linear, which suits a predictor
LARGE_EPS = {"ddag": LARGE_DIVISOR, "gtadam": LARGE_DIVISOR**2}  # GTAdam adds it before the square root
SHARES = ("beta1", "beta2", "beta3")  # a baseline's coordinates hold -log(1 - beta)
LARGEST_LOGARITHM = 28  # there, so that no beta rounds to 1


def rival_candidates(name: str, designer: Designer) -> list[Blueprint]:
    """What the designer's search makes of this method, the best first. Empty if a variant has no rate at any step."""
    rehearsal = designer.rehearsal
    assert rehearsal is not None
    if name in BASELINES:
        start = _baseline_start(name, designer, rehearsal)
        return designer.regret_search(start, rehearsal, _always).candidates(designer.models)

    fastest = _variant_start(name, designer)
    if fastest is None:
        return []
    search = designer.regret_search(fastest, rehearsal, lambda method, bar: beats(method, designer.curvature, bar))
    return search.candidates(designer.models)


def _variant_start(name: str, designer: Designer) -> Start | None:
    """The steps with the best rate, and the preconditioner if it helps."""

    def core(point: Array) -> Method:
        """A point is the logarithm of the step, and for oGGT its two shares of W."""
        step, *shares = printed(np.append(np.exp(point[0]), point[1:])).tolist()
        return variant(name, designer.network, oggt.Parameters(step, *shares).etas if shares else step)

    def rate(K: Array | None, point: Array, bar: float) -> float:
        return rate_below(Blueprint(core(point), wrapper_settings(K)).plain(), designer.curvature, bar)

    guess = None
    for K, step in _first_steps(designer):
        for shares in TRACKER_SHARES if name == "oggt" else [()]:
            point = np.array([np.log(step), *shares])
            score = rate(K, point, NO_BAR if guess is None else guess.score)
            if np.isfinite(score):
                guess = Start(core, point, np.full(len(point), FIRST_MOVE), K, score)
    if guess is None:
        return None
    trials = range(TRIALS_PER_COORDINATE * len(guess.point))
    best = lowest_point(partial(rate, guess.K), guess.point, guess.moves, trials, designer.seed)
    return guess._replace(point=best.point, score=best.score)


def _baseline_start(name: str, designer: Designer, rehearsal: Rehearsal) -> Start:
    """The best of the baseline as `tune_baseline` leaves it and in its linear form, each under its best wrappers."""
    opening = copy.copy(rehearsal.problems[0])
    opening.steps = min(opening.steps, GRID_STEPS)
    starts = [_start_at(tune_baseline(name, designer.network, opening, K), K) for K in designer.preconditioners]
    starts += [_start_at(_nearly_linear(name, designer, step), K) for K, step in _first_steps(designer)]

    best = starts[0]
    least = NO_BAR
    for start in starts:
        search = designer.regret_search(start, rehearsal, _always)
        for model in [*designer.models, None]:
            space = Space(search, model)
            for point in [space.first] if model is None else space.starts():
                forecast = space.forecast(point, space.window, least)
                if ties.is_lower(forecast, least):
                    best = start
                    least = forecast
    return best


def _nearly_linear(name: str, designer: Designer, step: float) -> Baseline:
    """With no momentum and a large eps, DDAG is DOG and GTAdam is gradient tracking."""
    kind: Callable[..., Baseline] = BASELINES[name].kind
    if name not in LARGE_EPS:
        return kind(designer.network, step)
    return kind(designer.network, step * LARGE_DIVISOR, beta1=0.0, eps=LARGE_EPS[name])


def _start_at(baseline: Baseline, K: Array | None) -> Start:
    """The step, the betas and eps are searched on, by their logarithms. Any other setting stays."""
    names = [name for name in ("eta", *SHARES, "eps") if hasattr(baseline, name)]

    def core(point: Array) -> Method:
        settings: dict[str, Any] = {}
        for name, coordinate in zip(names, point, strict=True):
            is_share = name in SHARES
            value = -np.expm1(-min(abs(coordinate), LARGEST_LOGARITHM)) if is_share else np.exp(coordinate)
            settings[name] = float(value)
        return replace(baseline, **settings)

    values = {name: getattr(baseline, name) for name in names}
    point = np.array([-np.log1p(-value) if name in SHARES else np.log(value) for name, value in values.items()])
    return Start(core, point, np.full(len(point), FIRST_MOVE), K, score_of(NOMINAL_RATE))


def _first_steps(designer: Designer) -> Iterator[tuple[Array | None, float]]:
    """A coarse grid of steps for each preconditioner, in units of L as the method sees it through that."""
    for K in designer.preconditioners:
        root = np.eye(designer.curvature.d) if K is None else matrix_root(K)
        mean_L = np.linalg.eigvalsh(root @ designer.L @ root)[:, -1].mean()
        for step in STEPS / mean_L:
            yield K, float(step)


def _always(method: Method, bar: float) -> bool:
    return True
