"""One multiplier per node. Lemma 1 holds at each node alone, so each may have its own weight."""

import numpy as np

from .._arrays import Array
from . import frequency, riccati
from .plant import Plant

MOST_ROUNDS = 60  # ends a search that keeps finding tiny gains
SAME_ANGLE = 1e-6  # a frequency this close to a known one teaches nothing new
LARGEST_LOG = 12  # a node with mu = L would drive its multiplier to infinity
LEAST_GAIN = 1e-300  # a gain of zero has no logarithm
BFGS_OPTIONS = {"maxiter": 100, "gtol": 1e-8}  # at a kink the slope never vanishes, so the count must end the search


def best_multipliers(plant: Plant) -> Array:
    """Multipliers of shape (n,), with a geometric mean of 1 and a rate no worse than that of equal ones.

    A rate is feasible if the gain around the loop is below 1 on the circle of that radius. Each round lowers that gain
    on a few frequencies, just inside the best rate so far. That gives a better rate, or a frequency that was missing.
    """
    best_logs = np.zeros(plant.space.n)
    best_rate = min(riccati.least_rate(plant), 1.0)
    largest_pole = abs(np.linalg.eigvals(plant.reduced.A)).max()  # no multiplier moves it
    angles = list(frequency.REAL_ANGLES)

    for _ in range(MOST_ROUNDS):
        radius = _just_below(best_rate)
        if radius <= largest_pole:
            break
        responses = frequency.on_circle(*plant.reduced.at_radius(radius), angles)
        logs, log_peak = _lowest_peak(responses, best_logs)
        if log_peak >= 0:  # even these few frequencies rule out a better rate
            break

        weighted = plant.weighted(np.exp(logs))
        rate = riccati.least_rate(weighted)
        if rate < best_rate:
            best_logs = logs
            best_rate = rate

        angle = frequency.worst_angle(*weighted.reduced.at_radius(_just_below(best_rate)))
        if min(abs(angle - known) for known in angles) > SAME_ANGLE:
            angles.append(angle)
        elif rate > best_rate:  # neither a better rate nor a new frequency
            break
    return np.asarray(np.exp(best_logs - best_logs.mean()))


def _just_below(rho: float) -> float:
    return rho - riccati.resolution(rho)


def _lowest_peak(responses: Array, start: Array) -> tuple[Array, float]:
    """The multipliers that minimise the largest gain of responses (angles, n d, n d), and that gain, as logarithms."""
    from scipy.optimize import minimize

    n = len(start)
    d = responses.shape[-1] // n

    def log_peak_and_slope(logs: Array) -> tuple[float, Array]:
        root = np.repeat(np.exp(_bounded(logs) / 2), d)
        left, gains, right = np.linalg.svd(root[:, None] * responses / root)
        worst = gains[:, 0].argmax()
        log_peak = float(np.log(max(gains[worst, 0], LEAST_GAIN)))

        # A node's multiplier scales its output up and its input down, so the slope compares its shares of the two.
        imbalance = abs(left[worst, :, 0]) ** 2 - abs(right[worst, 0]) ** 2
        slope = imbalance.reshape(n, d).sum(axis=1) / 2
        return log_peak, np.where(abs(logs) < LARGEST_LOG, slope, 0.0)

    # The peak is convex in the logarithms. BFGS copes well with its kinks.
    result = minimize(log_peak_and_slope, start, jac=True, method="BFGS", options=dict(BFGS_OPTIONS))
    return _bounded(result.x), float(result.fun)


def _bounded(logs: Array) -> Array:
    return np.clip(logs, -LARGEST_LOG, LARGEST_LOG)
