"""Frequency responses. They steer the searches for multipliers, and prove nothing."""

import numpy as np

from .._arrays import Array

SHIFT = -1.37  # any point that is no eigenvalue of the pencil


def response(A: Array, B: Array, C: Array, points: Array) -> Array:
    """C (zI - A)^-1 B at each point z. The points broadcast against the leading axes of A."""
    return np.asarray(C @ np.linalg.solve(points[..., None, None] * np.eye(A.shape[-1]) - A, B))


def on_circle(A: Array, B: Array, C: Array, angles: list[float]) -> Array:
    """The responses of all blocks at all the angles, along a new first axis."""
    return response(A, B, C, np.exp(1j * np.reshape(angles, (-1,) + (1,) * (A.ndim - 2))))


def worst_angle(A: Array, B: Array, C: Array) -> float:
    """An angle at which the gain on the unit circle exceeds 1, if it does so anywhere but around 0 and pi.

    The gain passes through 1 at the unit eigenvalues of a symplectic pencil, so peaks lie between them.
    """
    eye = np.broadcast_to(np.eye(A.shape[-1]), A.shape)
    left, right = np.block([[A, B @ B.mT], [0 * eye, eye]]), np.block([[eye, 0 * eye], [C.mT @ C, A.mT]])
    inverses = np.linalg.eigvals(np.linalg.solve(left - SHIFT * right, right))
    roots = SHIFT + 1 / np.where(abs(inverses) > 1e-9, inverses, 1e-9)
    nearest = np.take_along_axis(roots, np.argsort(abs(abs(roots) - 1))[..., :12], axis=-1)
    cuts = np.moveaxis(np.sort(abs(np.angle(nearest))), -1, 0)
    angles = (cuts[1:] + cuts[:-1]) / 2
    G = response(A, B, C, np.exp(1j * angles))
    return float(angles.flat[np.argmax(np.linalg.eigvalsh(G.conj().mT @ G)[..., -1])])
