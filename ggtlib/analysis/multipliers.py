"""One multiplier per node. Lemma 1 holds at each node alone, so each may have its own weight."""

import numpy as np

from .._arrays import Array
from . import frequency, riccati
from .plant import Plant


def best_multipliers(plant: Plant) -> Array:
    """Multipliers with a rate no worse than that of equal ones.

    At the best rate so far, the gain around the loop is lowered on a few frequencies. That gives a
    better rate, or else a frequency that was missing.
    """
    A, B, C = plant.reduced
    best, rho, angles = np.zeros(plant.space.n), min(riccati.least_rate(plant), 1.0), [0.0, np.pi]
    for _ in range(60):
        radius = rho - riccati.resolution(rho)
        if radius <= abs(np.linalg.eigvals(A)).max():
            break
        logs, peak = _lowest_peak(frequency.on_circle(A / radius, B / radius, C, angles), best)
        if peak >= 0:
            break
        weighted = plant.weighted(np.exp(logs))
        if (found := riccati.least_rate(weighted)) < rho:
            best, rho = logs, found
        radius = rho - riccati.resolution(rho)
        _, inputs, outputs = weighted.reduced
        angle = frequency.worst_angle(weighted.reduced[0] / radius, inputs / radius, outputs)
        if min(abs(angle - known) for known in angles) > 1e-6:
            angles.append(angle)
        elif found > rho:
            break
    return np.asarray(np.exp(best - best.mean()))


def _lowest_peak(G: Array, start: Array) -> tuple[Array, float]:
    """The logarithms of the multipliers that minimise the largest gain of the responses G, and its logarithm."""
    from scipy.optimize import minimize

    n = len(start)

    def peak(logs: Array) -> tuple[float, Array]:
        root = np.repeat(np.exp(np.clip(logs, -12, 12) / 2), G.shape[-1] // n)
        left, values, right = np.linalg.svd(root[:, None] * G / root)
        worst = values[:, 0].argmax()
        slope = (abs(left[worst, :, 0]) ** 2 - abs(right[worst, 0]) ** 2).reshape(n, -1).sum(axis=1) / 2
        return float(np.log(max(values[worst, 0], 1e-300))), slope * (abs(logs) < 12)

    # The peak is convex in the logarithms. BFGS copes well with its kinks.
    result = minimize(peak, start, jac=True, method="BFGS", options={"maxiter": 100, "gtol": 1e-8})
    return np.clip(result.x, -12, 12), float(result.fun)
