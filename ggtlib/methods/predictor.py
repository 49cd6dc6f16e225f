"""Beyond the paper: a filter that guesses the next value of a signal, exactly if it is a trend plus sinusoids.

The model is a polynomial p of degree m, whose roots are the signals' own. With a stable polynomial h of that degree,

    guess = (1 - p/h) signal,        so that the miss, signal - guess, is (p/h) signal.

Both are written in powers of z - 1. Slow signals have roots near 1, which powers of z would lose to rounding.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, frozen
from .._checks import finite, number, whole_number

MOST_ORDER = 12  # each order adds a copy of every state; rounding rules out most models long before
LOOP_ROUNDING = 4 * np.finfo(float).eps  # by about this share, a step of a method misses its invariant
MOST_GROWTH = 2e-5  # per step. A million such steps take rounding to 1e-7.
CONJUGATE = 1e-9  # how far the poles may be from coming in conjugate pairs


class Predictor:
    """The filter, with m states xi for each entry of the signal: xi+ = a xi + b signal. The first is the guess.

    Its arguments are those of `predicted`, which it keeps as checked attributes.
    """

    def __init__(self, frequencies: ArrayLike, degree: int, rate: float | None, poles: ArrayLike | None) -> None:
        self.frequencies = _checked_frequencies(frequencies)
        self.degree = whole_number("degree", degree, 0)
        self.order = 1 + self.degree + 2 * len(self.frequencies)
        if self.order > MOST_ORDER:
            raise ValueError(
                f"the model is too ill-conditioned to compute with: its order is {self.order}, and the limit is "
                f"{MOST_ORDER}; use fewer frequencies or a lower degree"
            )
        if (rate is None) == (poles is None):
            raise ValueError("give either rate, such as the method's certified one, or poles")
        self.rate = None if rate is None else _checked_rate(rate)
        self.poles = None if poles is None else _checked_poles(poles, self.order)

        roots = self._roots_less_one()
        p = np.poly(roots).real
        h = self._stable_polynomial(roots, p)
        _require_computable(p, h)

        # The observer form: xi_j+ = xi_j + xi_(j+1) - p_j xi_1 + (h_j - p_j)(signal - xi_1).
        a = np.eye(self.order) + np.eye(self.order, k=1)
        a[:, 0] -= h[1:]
        b = h[1:] - p[1:]
        units = _units_of_states(a, b)
        self.a = frozen(a * units / units[:, None])
        self.b = frozen(b / units)
        self.rest = frozen(p[:-1] / units)  # the states under a constant signal of 1

    def start(self, signal: Array) -> Array:
        """The states, with shape (m, *signal.shape), if the signal has always had this value."""
        return np.multiply.outer(self.rest, signal)

    def advance(self, states: Array, signal: Array) -> Array:
        """The states after one more value. Their first entry is the guess of the next."""
        flat = self.a @ states.reshape(self.order, -1)
        flat += self.b[:, None] * signal.reshape(1, -1)
        return np.asarray(flat.reshape(states.shape))

    def _roots_less_one(self) -> Array:
        turns = np.expm1(1j * np.array(self.frequencies))
        return np.concatenate([np.zeros(1 + self.degree), turns, turns.conj()])

    def _stable_polynomial(self, roots_less_one: Array, p: Array) -> Array:
        if self.rate is None:
            return np.asarray(np.poly(np.array(self.poles) - 1).real)
        # In powers of z, h_j = p_j (r^2j - rate^2)/(1 - rate^2) with r^m = rate.
        # The first part is the polynomial with p's roots times r^2.
        r_squared = self.rate ** (2 / self.order)
        shrunk = np.poly(r_squared * roots_less_one + (r_squared - 1)).real
        return np.asarray((shrunk - self.rate**2 * p) / (1 - self.rate**2))


def _checked_frequencies(frequencies: ArrayLike) -> tuple[float, ...]:
    if np.size(frequencies) == 0:
        return ()
    values = finite("frequencies", frequencies).ravel()
    for value in values:
        if not 0 < value <= np.pi:
            raise ValueError(f"frequencies are in radians per step, above 0 and at most pi; got {value:g}")
    return tuple(values.tolist())


def _checked_rate(rate: float) -> float:
    rate = number("rate", rate)
    if not 0 < rate < 1:
        raise ValueError(f"rate must lie in (0, 1), got {rate:g}")
    return rate


def _checked_poles(poles: ArrayLike, order: int) -> Sequence[complex]:
    try:
        values = np.asarray(poles, dtype=complex).ravel()
    except (TypeError, ValueError):
        raise ValueError("poles must be numbers") from None
    if len(values) != order:
        raise ValueError(f"this model needs {order} poles, 1 + degree + 2 for each frequency; got {len(values)}")
    for value in values:
        if not abs(value) < 1:
            raise ValueError(f"the poles must be stable, inside the unit circle, but one has modulus {abs(value):g}")
    if abs(np.poly(values).imag).max() > CONJUGATE:
        raise ValueError("complex poles must come in conjugate pairs")
    return tuple(values.tolist())


def _require_computable(p: Array, h: Array) -> None:
    """A method's invariant is predicted too, so rounding in it follows p's roots. They must stay on the unit circle."""
    moved = np.concatenate([np.roots(p + sign * LOOP_ROUNDING * h) for sign in (-1, 1)])
    growth = abs(1 + moved).max() - 1
    if growth > MOST_GROWTH:
        raise ValueError(
            f"the model is too ill-conditioned to compute with: rounding alone could grow by {growth:.1g} per step. "
            "Use a lower degree, or fewer frequencies, further from each other and from 0"
        )


def _units_of_states(a: Array, b: Array) -> Array:
    """About how large each state gets beside the first, in powers of two, which lose nothing."""
    order = len(a)
    # The covariance under white noise solves X = a X a' + b b'.
    covariance = np.linalg.solve(np.eye(order**2) - np.kron(a, a), np.kron(b, b)).reshape(order, order)
    variances = covariance.diagonal()
    if not np.all(variances > 0):
        raise ValueError("the model is too ill-conditioned to compute with: its poles are too close to its roots")
    return np.asarray(np.exp2(np.round(np.log2(variances / variances[0]) / 2)))
