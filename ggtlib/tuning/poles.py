"""A predictor's poles in a search: where to start, how to move, and what rate they ask of the plain method."""

import numpy as np

from .._arrays import Array
from ..methods.predictor import Predictor
from .signal_model import SignalModel

STARTS = 4  # of each kind, from the fastest that is possible to the slowest that is allowed
ANGLES = np.linspace(0, np.pi, 500)  # on which a predictor's gain is found, with those around its poles
AROUND_POLE = np.linspace(-3, 3, 25)  # in units of the pole's distance from the circle
GAP_MARGIN = 0.99  # the share of 1 - rho that is counted on, which leaves room for what those angles miss


def coordinates_of(poles: Array) -> Array:
    """The logarithms of the coefficients of h's real factors, in powers of z - 1: (a, b) for each pair, and then one.

    Any such coordinates give real poles or conjugate pairs, and a pair can turn from one kind to the other.
    """
    offsets = 1 - poles
    is_complex = abs(offsets.imag) > 1e-9 * abs(offsets)
    real = np.sort(offsets[~is_complex].real)
    factors = [(2 * offset.real, abs(offset) ** 2) for offset in offsets[is_complex] if offset.imag > 0]
    factors += [(first + second, first * second) for first, second in zip(real[::2], real[1::2], strict=False)]
    alone = real[2 * (len(real) // 2) :]
    return np.asarray(np.log([*np.ravel(factors), *alone]))


def poles_at(coordinates: Array) -> Array:
    coefficients = np.exp(coordinates)
    factors = np.split(coefficients, range(2, len(coefficients), 2))
    return np.concatenate([1 + np.roots([1, *factor]) for factor in factors])


def starting_poles(model: SignalModel, plain_rate: float, slowest: float) -> list[Array]:
    """Poles of two kinds: the closed form, which is fastest, and notches, which leave the method's own start alone."""
    starts = []
    slowest_plain = max(plain_rate, slowest**model.order)
    for gap in np.geomspace(1 - plain_rate, 1 - slowest_plain, STARTS + 2)[1:-1]:
        starts.append(np.linalg.eigvals(Predictor(model.frequencies, model.degree, 1 - gap, None).a))
    turns = np.exp(1j * np.array(model.frequencies))
    roots = np.concatenate([[0], np.ones(model.degree), turns, turns.conj()])
    for gap in np.geomspace(1 - plain_rate, 1 - slowest, STARTS + 2)[1:-1]:
        starts.append((1 - gap) * roots)
    return starts


def plain_rate_needed(predictor: Predictor, rho: float) -> float:
    """The rate that the plain method needs for the predicted one to have rho: 1 over the gain on that circle."""
    rho = 1 - (1 - rho) / GAP_MARGIN
    poles = np.linalg.eigvals(predictor.a)
    if abs(poles).max() >= rho:
        return 0.0
    near_poles = np.angle(poles)[:, None] + (1 - abs(poles)[:, None] / rho) * AROUND_POLE
    points = rho * np.exp(1j * np.append(ANGLES, near_poles))
    states = np.linalg.solve(points[:, None, None] * np.eye(predictor.order) - predictor.a, predictor.b[:, None])
    return float(1 / abs(states[:, 0]).max())
