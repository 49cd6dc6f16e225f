"""The paper's synthetic experiment: sensors that follow three oscillating targets."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, one_of, positive, whole_number
from .least_squares import LeastSquares

SENSING = ("authors", "literal")


def sensing_matrices(n: int, seed: int | Sequence[int] = 0, sensing: str = "authors") -> Array:
    """n random 6 x 6 matrices.

    "authors" draws entries from [0, 3] and keeps lambda_min(C'C) >= 1.5, which resembles their data.
    "literal" follows the text: entries from [0, 1], which all pass its test lambda_min < 1.5.
    """
    one_of("sensing", sensing, SENSING)
    n, rng = whole_number("n", n), np.random.default_rng(seed)
    kept: list[Array] = []
    while len(kept) < n:
        C = rng.uniform(0, 3 if sensing == "authors" else 1, (4096, 6, 6))
        large = np.linalg.eigvalsh(C.mT @ C)[:, 0] >= 1.5
        kept.extend(C[large if sensing == "authors" else ~large])
    return np.stack(kept[:n])


def target_signal(
    amplitude: ArrayLike, phase: ArrayLike, omega: float, steps: int, sampling_period: float = 0.01
) -> Array:
    """Position and velocity of each target at t = k * sampling_period, with shape (steps + 1, 2 targets)."""
    amplitude, phase, omega = finite("amplitude", amplitude), finite("phase", phase), positive("omega", omega)
    if amplitude.ndim != 1 or amplitude.shape != phase.shape:
        raise ValueError("mismatched shapes: amplitude and phase need one entry per target")
    time = positive("sampling_period", sampling_period) * np.arange(whole_number("the horizon", steps) + 1)
    angle = omega * time[:, None] + phase
    return np.stack([amplitude * np.sin(angle), omega * amplitude * np.cos(angle)], axis=2).reshape(steps + 1, -1)


def target_tracking(C: ArrayLike, signal: ArrayLike) -> LeastSquares:
    """Node i measures v_i^k = C_i w^k, where w^k is row k of `signal`."""
    C, signal = finite("C", C), finite("signal", signal)
    if C.ndim != 3 or signal.ndim != 2 or C.shape[2] != signal.shape[1]:
        raise ValueError(f"mismatched shapes: C {C.shape} must be (n, m, d) and signal {signal.shape} (K + 1, d)")
    return LeastSquares(C, (signal @ C.reshape(-1, C.shape[2]).T).reshape(len(signal), *C.shape[:2]))
