"""Where a method settles on fixed quadratics. A certificate would make that the optimum, so a miss rules one out."""

import numpy as np
import pandas as pd

from .._arrays import Array, one_of
from ..network import Network
from ..problems import LeastSquares

STEPS = np.geomspace(1e-4, 100, 25)  # eta L
ROUNDING = 1e-8  # a smaller error counts as zero: the least step makes the equations ill-conditioned


def fixed_quadratics(C: Array, seed: int = 0, steps: int = 1) -> LeastSquares:
    """Readings that never change and that disagree, so the local gradients at the optimum are not zero."""
    v = np.random.default_rng([seed, 4]).standard_normal(C.shape[:2])
    return LeastSquares(C, np.broadcast_to(v, (steps + 1, *v.shape)))


def distance(x: Array, problem: LeastSquares) -> float:
    """|x - x*| / |x*| over all nodes."""
    optimum = np.tile(problem.optimum(0), (problem.n, 1))
    error = float(np.linalg.norm(x - optimum) / np.linalg.norm(optimum))
    return 0.0 if error < ROUNDING else error


def _recursion(name: str, network: Network, problem: LeastSquares, eta: float) -> tuple[Array, Array]:
    """T and c of z+ = T z + c, for the gradient g = Q x - b. z starts with x."""
    from scipy.linalg import block_diag

    W, I = np.kron(network.W, np.eye(problem.d)), np.eye(problem.n * problem.d)
    Q, b = block_diag(*(problem.C.mT @ problem.C)), -problem.gradient(0, np.zeros((problem.n, problem.d))).ravel()
    if name == "dog":
        return W - eta * Q, eta * b
    # D-GE is DOG with a correction w = eta (s + g). Its sum stays zero, so the mean is taken out of its mixing.
    mixing = np.kron(network.W - 1 / problem.n, np.eye(problem.d))
    return np.block([[W - eta * Q, I], [eta * (I - W) @ Q, mixing]]), eta * np.concatenate([b, (W - I) @ b])


def steady_errors(name: str, network: Network, problem: LeastSquares) -> pd.DataFrame:
    """For "dog" or "d-ge" at each of STEPS: the spectral radius, and the error at rest, infinite if it is unstable."""
    one_of("method", name, ("dog", "d-ge"))
    rows, L = [], problem.curvature.mean_L
    for step in STEPS:
        T, c = _recursion(name, network, problem, step / L)
        radius, error = abs(np.linalg.eigvals(T)).max(), np.inf
        if radius < 1:
            rest = np.linalg.solve(np.eye(len(T)) - T, c)
            error = distance(rest[: problem.n * problem.d].reshape(problem.n, -1), problem)
        rows.append((name, network.n, step, radius, error))
    return pd.DataFrame(rows, columns=["method", "n", "eta_L", "radius", "error"])


def exact_steps(name: str, network: Network, problem: LeastSquares) -> int:
    """At how many of STEPS the method settles at the optimum, so that a certificate is not ruled out."""
    return int((steady_errors(name, network, problem)["error"] == 0).sum())
