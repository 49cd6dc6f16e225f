"""The search for the least gain from the drift to the regret, and for its witness. `Drifting.proves` checks it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from .. import frequency, riccati
from ..plant import Plant
from .drifting_plant import Drifting

# The estimate
TOLERANCE = 1e-4  # the share by which it exceeds the gain on the frequencies tried
MOST_ROUNDS = 40  # each adds a frequency; this ends a search that never settles
STRICT_ROUNDS = 10  # after so many the tolerance grows, as rounding may be what objects
TOLERANCE_GROWTH = 1.5  # for each further round, which takes 1e-4 past 1 before the last
STABILITY_MARGIN = 1e-14  # next to none: the test only asks whether there is a rate below 1
SEARCH_MARGIN = 1e-13  # as a share of the supply, whose size is about 1 + multiplier; just above rounding

# The multiplier, which is searched as least (1 + exp(log_excess))
LEAST_MULTIPLIER = 1e-9  # with mu = L any multiplier will do, and the search needs a positive one to scale
LOG_EXCESS_RANGE = (-12, 22)  # from 6e-6 above the least multiplier to 4e9 times it
LOG_EXCESS_TOLERANCE = 2e-3  # the gain is flat at its minimum, so this moves it by far less

# The weight of dg
WEIGHT_FACTOR = 4  # r then gets about 5/4 of the gain that it has alone, and dg 5 times its own
WEIGHT_TOLERANCE = 0.05  # any weight gives a true bound, so rough gains will do

# The witness
EXTRA_GAINS = (1e-3, 5e-3, 2e-2, 0.1, 1)  # shares of the estimate that buy slack for the check, the cheapest first
MARGIN_SHARES = (1e-3, 1e-5, 1e-7, 1e-9)  # of the extra; a wide margin conditions P well, so the widest comes first


class Estimate(NamedTuple):
    """A gain in the plant's units, and the multiplier that goes with it."""

    gain: float
    multiplier: float


class Witness(NamedTuple):
    """A gain, and a P that has passed the check for it, both in the plant's units."""

    gain: float
    P: Array


def least_gain(plant: Plant, tolerance: float = TOLERANCE) -> Estimate | None:
    """An estimate of the least gain, or None if there is no rate below 1. A plain plant is charged for every move.

    The multiplier is optimised on a few frequencies; whenever the Riccati test disagrees, the frequency that it
    objects to joins them.
    """
    drifting = plant if isinstance(plant, Drifting) else Drifting.around(plant)
    if riccati.solve(*drifting.reduced, 1.0, STABILITY_MARGIN) is None:
        return None

    angles = list(frequency.REAL_ANGLES)
    for attempt in range(MOST_ROUNDS):
        best = _least_gain_at(drifting, angles)
        if best is None:
            return None
        late_rounds = max(attempt - STRICT_ROUNDS, 0)
        gain = best.gain * (1 + tolerance * TOLERANCE_GROWTH**late_rounds)
        system = drifting.system(best.multiplier, gain).restricted(drifting.seen)
        if riccati.solve(*system, 1.0, SEARCH_MARGIN * (1 + best.multiplier)) is not None:
            return Estimate(gain, best.multiplier)
        angles.append(frequency.worst_angle(*system))
    return None


def _least_gain_at(plant: Drifting, angles: list[float]) -> Estimate | None:
    """The least gain that these frequencies allow, or None if the loop through w has a gain of 1 at one of them.

    At each frequency, |C e|^2 and |cost e|^2 are quadratic forms in w and the drift v = (r, dg). The gain must cover

        the largest over w of    multiplier (|C e|^2 - |w|^2) + |cost e|^2,        for all |v| = 1.

    In a basis for w in which both forms are diagonal, that maximum has a closed form for every multiplier at once.
    """
    from scipy.optimize import minimize_scalar

    m = plant.B.shape[-1]
    w = slice(m)
    v = slice(m, None)
    responses = frequency.on_circle(*plant.system(1, 1).restricted(plant.seen), angles)
    sector = _gram(responses[..., :m, :])
    cost = _gram(responses[..., m:, :])

    try:
        whitener = np.linalg.inv(np.linalg.cholesky(np.eye(m) - sector[..., w, w]))
    except np.linalg.LinAlgError:
        return None
    poles, vectors = np.linalg.eigh(whitener @ cost[..., w, w] @ whitener.conj().mT)
    basis = vectors.conj().mT @ whitener
    sector_cross = basis @ sector[..., w, v]
    cost_cross = basis @ cost[..., w, v]
    least = max(float(poles.max()), LEAST_MULTIPLIER)  # below a pole, the maximum over w is infinite

    def log_gain(log_excess: float) -> float:
        multiplier = least * (1 + np.exp(log_excess))
        through_w = (multiplier * sector_cross + cost_cross) / np.sqrt(multiplier - poles)[..., None]
        form = multiplier * sector[..., v, v] + cost[..., v, v] + _gram(through_w)
        return float(np.log(np.linalg.eigvalsh(form).max()))

    options = {"xatol": LOG_EXCESS_TOLERANCE}
    best = minimize_scalar(log_gain, bounds=LOG_EXCESS_RANGE, method="bounded", options=options)
    return Estimate(gain=float(np.exp(best.fun)), multiplier=least * (1 + float(np.exp(best.x))))


def _gram(matrices: Array) -> Array:
    return np.asarray(matrices.conj().mT @ matrices)


def fair_weight(plain: Drifting, c1: float, c2: float) -> float:
    """A weight for dg with which r keeps most of the gain that it has alone. Without a prediction it is 1."""
    if (c1 == 0 and c2 == 0) or not plain.pulls.any():
        return 1.0
    only_r = replace(plain, pulls=np.zeros_like(plain.pulls)).predicting(c1, c2)
    only_dg = replace(plain, moves=np.zeros_like(plain.moves))
    for_r = least_gain(only_r, WEIGHT_TOLERANCE)
    for_dg = least_gain(only_dg, WEIGHT_TOLERANCE)
    if for_r is None or for_dg is None:
        return 1.0
    return WEIGHT_FACTOR * for_dg.gain / for_r.gain


def witness(plant: Drifting, estimate: Estimate, stiff: bool) -> Witness | None:
    """The first gain above the estimate, in growing steps, whose P passes the check.

    A `stiff` P, with eigenvalues far apart, needs slack in proportion to itself. Solving for a rate just below 1
    leaves that.
    """
    multiplier = estimate.multiplier
    for extra in EXTRA_GAINS:
        gain = estimate.gain * (1 + extra)
        system = plant.system(multiplier, gain)
        for share in MARGIN_SHARES:
            margin = share * extra
            rho = 1 - margin if stiff else 1.0
            solution = riccati.solve(*system, rho, margin * (1 + multiplier))
            if solution is None:
                continue
            P = riccati.fill_off_kernel(plant, solution)
            if plant.proves(P, multiplier, gain):
                return Witness(gain, P)
    return None
