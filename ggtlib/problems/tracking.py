"""The paper's synthetic experiment: sensors that follow three oscillating targets."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, one_of, positive, whole_number
from .least_squares import LeastSquares

SENSING = ("authors", "literal")
DIMENSION = 6  # a position and a velocity for each of three targets
EIGENVALUE_THRESHOLD = 1.5  # the paper's test on lambda_min(C'C)
AUTHORS_LARGEST_ENTRY = 3  # as in the authors' data; the text says 1
DRAWS_AT_ONCE = 4096  # few draws pass the authors' test, so many are tried together


def sensing_matrices(n: int, seed: int | Sequence[int] = 0, sensing: str = "authors") -> Array:
    """Random sensors for the paper's tracking problem.

    Parameters
    ----------
    n : int
        The number of nodes.
    seed : int or sequence of int
        The same seed gives the same matrices.
    sensing : {"authors", "literal"}
        "authors" draws entries from [0, 3] and keeps lambda_min(C'C) >= 1.5, which resembles their data.
        "literal" follows the text: entries from [0, 1], which all pass its test lambda_min < 1.5.

    Returns
    -------
    ndarray of shape (n, 6, 6)
        The matrices C_i.

    Raises
    ------
    ValueError
        If n is not a positive whole number, or `sensing` is unknown.

    Examples
    --------
    >>> C = ggt.problems.sensing_matrices(4)
    >>> C.shape
    (4, 6, 6)
    >>> bool(np.linalg.eigvalsh(C.mT @ C).min() >= 1.5)
    True
    """
    one_of("sensing", sensing, SENSING)
    n = whole_number("n", n)
    rng = np.random.default_rng(seed)
    largest_entry = AUTHORS_LARGEST_ENTRY if sensing == "authors" else 1
    kept: list[Array] = []
    while len(kept) < n:
        drawn = rng.uniform(0, largest_entry, (DRAWS_AT_ONCE, DIMENSION, DIMENSION))
        is_strong = np.linalg.eigvalsh(drawn.mT @ drawn)[:, 0] >= EIGENVALUE_THRESHOLD
        passes = is_strong if sensing == "authors" else ~is_strong
        kept.extend(drawn[passes])
    return np.stack(kept[:n])


def target_signal(
    amplitude: ArrayLike, phase: ArrayLike, omega: float, steps: int, sampling_period: float = 0.01
) -> Array:
    """The motion of targets at the positions amplitude * sin(omega t + phase), for t = k * sampling_period.

    Parameters
    ----------
    amplitude, phase : array_like of shape (targets,)
        How far each target swings, and its angle at t = 0.
    omega : float
        The angular frequency of all targets.
    steps : int
        The last step K.
    sampling_period : float
        The time between two steps.

    Returns
    -------
    ndarray of shape (steps + 1, 2 * targets)
        Row k has the position and the velocity of the first target, then those of the second, and so on.

    Raises
    ------
    ValueError
        If the shapes differ, or if `omega`, `steps` or `sampling_period` is not positive.

    Examples
    --------
    >>> ggt.problems.target_signal([3], [0], omega=2, steps=1, sampling_period=np.pi / 4).round(6)
    array([[0., 6.],
           [3., 0.]])
    """
    amplitude = finite("amplitude", amplitude)
    phase = finite("phase", phase)
    omega = positive("omega", omega)
    if amplitude.ndim != 1 or amplitude.shape != phase.shape:
        raise ValueError("mismatched shapes: amplitude and phase need one entry per target")
    sampling_period = positive("sampling_period", sampling_period)
    steps = whole_number("the horizon", steps)

    time = sampling_period * np.arange(steps + 1)
    angle = omega * time[:, None] + phase  # (steps + 1, targets)
    position = amplitude * np.sin(angle)
    velocity = omega * amplitude * np.cos(angle)
    return np.stack([position, velocity], axis=2).reshape(steps + 1, -1)


def target_tracking(C: ArrayLike, signal: ArrayLike) -> LeastSquares:
    """The problem in which node i measures v_i^k = C_i w^k, without noise.

    Parameters
    ----------
    C : array_like of shape (n, m, d)
        The sensors, such as `sensing_matrices`.
    signal : array_like of shape (K + 1, d)
        Row k is w^k, such as in `target_signal`.

    Returns
    -------
    LeastSquares
        Its optimum at step k is w^k.

    Raises
    ------
    ValueError
        If the shapes do not fit, or the sensors together do not determine w.

    Examples
    --------
    >>> signal = [[0, 0, 0, 0, 0, 0], [1, 2, 3, 4, 5, 6]]
    >>> ggt.problems.target_tracking(ggt.problems.sensing_matrices(4), signal).optimum(1).round(6)
    array([1., 2., 3., 4., 5., 6.])
    """
    C = finite("C", C)
    signal = finite("signal", signal)
    if C.ndim != 3 or signal.ndim != 2 or C.shape[2] != signal.shape[1]:
        raise ValueError(f"mismatched shapes: C {C.shape} must be (n, m, d) and signal {signal.shape} (K + 1, d)")
    n, m, d = C.shape
    measurements = signal @ C.reshape(n * m, d).T
    return LeastSquares(C, measurements.reshape(len(signal), n, m))
