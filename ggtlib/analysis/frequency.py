"""Frequency responses of e+ = A e + B w with the output C e. They steer the searches, and prove nothing."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array

REAL_ANGLES = (0.0, np.pi)  # the points 1 and -1, where the gain usually peaks, so searches begin with them
SHIFT = -1.37  # any point that is no eigenvalue of the pencil
LEAST_INVERSE = 1e-9  # stands in for the inverse of an infinite eigenvalue, which is far from the circle either way
MOST_CROSSINGS = 12  # the eigenvalues nearest to the unit circle that are tried; each costs a response


def response(A: Array, B: Array, C: Array, points: Array) -> Array:
    """C (zI - A)^-1 B at each point z. The points broadcast against the leading axes of A."""
    zI = points[..., None, None] * np.eye(A.shape[-1])
    return np.asarray(C @ np.linalg.solve(zI - A, B))


def on_circle(A: Array, B: Array, C: Array, angles: Sequence[float]) -> Array:
    """The responses of all blocks at these angles of the unit circle, along a new first axis."""
    block_axes = (1,) * (A.ndim - 2)
    points = np.exp(1j * np.reshape(angles, (-1, *block_axes)))
    return response(A, B, C, points)


def worst_angle(A: Array, B: Array, C: Array) -> float:
    """An angle at which the gain on the unit circle exceeds 1, if it does so anywhere but around 0 and pi.

    Peaks above 1 lie between the angles at which the gain passes through 1, so the midpoints of those are compared.
    """
    crossings = _crossing_angles(A, B, C)
    midpoints = (crossings[1:] + crossings[:-1]) / 2
    G = response(A, B, C, np.exp(1j * midpoints))
    squared_gains = np.linalg.eigvalsh(G.conj().mT @ G)[..., -1]
    return float(midpoints.flat[np.argmax(squared_gains)])


def _crossing_angles(A: Array, B: Array, C: Array) -> Array:
    """Angles in [0, pi] at which the gain may pass through 1, rising along a new first axis.

    It does so at the eigenvalues of a symplectic pencil that lie on the unit circle.
    """
    eye = np.broadcast_to(np.eye(A.shape[-1]), A.shape)
    zero = np.zeros(A.shape)
    left = np.block([[A, B @ B.mT], [zero, eye]])
    right = np.block([[eye, zero], [C.mT @ C, A.mT]])

    # Both may be singular. Shifted and inverted, the pencil is an ordinary eigenvalue problem, which numpy batches.
    inverses = np.linalg.eigvals(np.linalg.solve(left - SHIFT * right, right))
    eigenvalues = SHIFT + 1 / np.where(abs(inverses) > LEAST_INVERSE, inverses, LEAST_INVERSE)

    by_distance = np.argsort(abs(abs(eigenvalues) - 1))
    nearest = np.take_along_axis(eigenvalues, by_distance[..., :MOST_CROSSINGS], axis=-1)
    angles = np.sort(abs(np.angle(nearest)))
    return np.moveaxis(angles, -1, 0)
