"""Least-squares problems whose optimum takes a given path."""

import numpy as np

import ggtlib as ggt


def agreeing_on(optima, n, L=1.0):
    """Every node has the loss L (x - optima[k])^2 / 2."""
    sensors = np.full((n, 1, 1), L**0.5)
    readings = L**0.5 * np.array(optima)[:, None, None]
    return ggt.LeastSquares(sensors, np.tile(readings, (1, n, 1)))


def following(sensors, optima, pulls=None):
    """Sensors (n, d, d) with these optima (K + 1, d), and these local gradients there (K + 1, n, d)."""
    readings = np.einsum("iab,kb->kia", sensors, optima)
    if pulls is not None:
        readings = readings - np.linalg.solve(sensors.mT, pulls[..., None])[..., 0]
    return ggt.LeastSquares(sensors, readings)
