"""Finding a predictor's model in a rehearsal: a trend, and up to two frequencies.

The signal is the move of the optimum, and of the local gradients there, from each step to the next. A random walk has
flat moves, and noise has smooth ones, in the spectrum. So a term is taken only if it stands out as a line.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from .._arrays import Array, matrix_root
from ..analysis.drift import optima
from ..curvature import Curvature
from ..problems import Problem

MOST_FREQUENCIES = 2
TREND_TERMS = 2  # a constant move is a ramp, of degree 1, and a move that grows evenly is of degree 2
LEAST_STEPS = 30  # fewer have no spectrum to speak of
MOST_ENTRIES = 5_000_000  # of the path, which bounds the memory on a large network,
ENOUGH_STEPS = 500  # but so many steps are always read

PADDING = 4  # the spectrum has so many points for each of its independent bins
NEIGHBOURS = 25  # bins on each side, whose median is the level without a line
TREND_NEIGHBOURS = 8  # fewer for a trend, since the spectrum of noise rises steeply from zero
LINE = 50  # times that level. By chance, the highest of 10,000 bins reaches about 15.
NEGLIGIBLE = 1e-12  # as a share of the signal's energy: what the rounding of a fit leaves
REACH = 1.5  # bins within which a frequency is refined, and so how near two may lie
LOWEST = 0.1  # in bins; a slower turn is a trend
SWEEPS = 3  # over two frequencies, each of which moves the other's best value a little


class SignalModel(NamedTuple):
    frequencies: tuple[float, ...]  # in radians per step, the strongest first
    degree: int

    @property
    def order(self) -> int:
        return 1 + self.degree + 2 * len(self.frequencies)


def find_models(problems: Sequence[Problem], curvature: Curvature) -> list[SignalModel]:
    """The model of each problem that has one."""
    models = [find_model(problem, curvature) for problem in problems]
    return [model for model in models if model is not None]


def find_model(problem: Problem, curvature: Curvature) -> SignalModel | None:
    """The terms that stand out in the problem's path, or None if none does."""
    if problem.steps < LEAST_STEPS:
        return None
    moves = _Moves(np.diff(_path(problem, curvature), axis=0))
    if not 0 < moves.energy < np.inf:
        return None
    frequencies: list[float] = []
    while len(frequencies) < MOST_FREQUENCIES:
        line = moves.strongest_line(frequencies)
        if line is None:
            break
        frequencies = moves.refined([*frequencies, line])
    model = SignalModel(tuple(frequencies), moves.degree(frequencies))
    return model if model.order > 1 else None


def _path(problem: Problem, curvature: Curvature) -> Array:
    """A row for each step: the optimum and the gradients, in units in which an error in either costs about as much."""
    _, L = curvature.matrices(problem.n, problem.d)
    root = matrix_root(L.mean(axis=0))
    per_gradient = np.linalg.inv(root) / np.sqrt(problem.n)
    steps = max(ENOUGH_STEPS, MOST_ENTRIES // (problem.n * problem.d))
    return np.array([np.append(x @ root, gradients @ per_gradient) for x, gradients in islice(optima(problem), steps)])


class _Moves:
    """The moves, under a Hann window: it keeps a strong line from leaking over the whole spectrum."""

    def __init__(self, moves: Array) -> None:
        self.steps = np.arange(len(moves))
        self.window = np.hanning(len(moves) + 2)[1:-1, None]
        self.values = self.window * moves
        self.energy = float(np.vdot(self.values, self.values))
        self.bin = 2 * np.pi / len(moves)

    def strongest_line(self, known: list[float]) -> float | None:
        """The frequency of the strongest line that the known ones and a trend leave, to a fraction of a bin."""
        from scipy.ndimage import median_filter

        power = self._spectrum(self._residual(known, TREND_TERMS))
        level = median_filter(power, size=2 * NEIGHBOURS * PADDING + 1, mode="mirror")
        frequencies = np.arange(len(power)) * self.bin / PADDING
        is_line = (power > LINE * level) & (power > NEGLIGIBLE * self.energy) & (frequencies > 0)
        for frequency in known:
            is_line &= abs(frequencies - frequency) > REACH * self.bin
        if not is_line.any():
            return None
        return float(frequencies[np.argmax(power * is_line)])

    def refined(self, frequencies: list[float]) -> list[float]:
        """The frequencies near these that leave the least."""
        result = list(frequencies)
        for _ in range(SWEEPS if len(result) > 1 else 1):
            for index in range(len(result)):
                result[index] = self._best_near(result[index], others=result[:index] + result[index + 1 :])
        return result

    def degree(self, frequencies: list[float]) -> int:
        """The highest degree whose term stands out from the spectrum near zero."""
        residuals = [self._residual(frequencies, terms) for terms in range(TREND_TERMS + 1)]
        left = [float(np.vdot(residual, residual)) for residual in residuals]
        level = np.median(self._spectrum(residuals[-1])[: TREND_NEIGHBOURS * PADDING])
        for degree in range(TREND_TERMS, 0, -1):
            explained = left[degree - 1] - left[degree]
            if explained > max(LINE * level, NEGLIGIBLE * self.energy):
                return degree
        return 0

    def _best_near(self, frequency: float, others: list[float]) -> float:
        from scipy.optimize import minimize_scalar

        def left(offset: float) -> float:
            explained = self._basis([*others, frequency + offset * self.bin], TREND_TERMS).T @ self.values
            return 1 - float(np.vdot(explained, explained)) / self.energy

        low = max(-REACH, LOWEST - frequency / self.bin)
        high = min(REACH, (np.pi - frequency) / self.bin)
        offset = minimize_scalar(left, bounds=(low, high), method="bounded", options={"xatol": 1e-8}).x
        return float(frequency + offset * self.bin)

    def _basis(self, frequencies: list[float], trend_terms: int) -> Array:
        """Orthonormal columns that span these sinusoids and the first powers of the step, under the window."""
        powers = np.vander(self.steps / len(self.steps), trend_terms)
        turns = np.outer(self.steps, frequencies)
        basis, _ = np.linalg.qr(self.window * np.hstack([powers, np.cos(turns), np.sin(turns)]))
        return np.asarray(basis)

    def _residual(self, frequencies: list[float], trend_terms: int) -> Array:
        basis = self._basis(frequencies, trend_terms)
        return np.asarray(self.values - basis @ (basis.T @ self.values))

    def _spectrum(self, values: Array) -> Array:
        """The energy at each frequency from 0 to pi, summed over the columns."""
        from scipy.fft import rfft

        power = np.zeros(PADDING * len(values) // 2 + 1)
        for column in values.T:
            power += abs(rfft(column, PADDING * len(values))) ** 2
        return power / len(values)
