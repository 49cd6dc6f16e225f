"""Theorem 1 exactly as printed, in cvxpy. It is the slow reference for `certify`, and shares no code with it."""

import warnings
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import block_diag, null_space

from ..curvature import Curvature
from ..methods import Linear


@cache
def solver() -> str:
    """MOSEK if it can really solve a problem, and Clarabel otherwise.

    cvxpy would choose MOSEK whenever it is installed, and then fail for want of a licence.
    """
    import cvxpy as cp

    if "MOSEK" in cp.installed_solvers():
        X = cp.Variable((2, 2), symmetric=True)
        probe = cp.Problem(cp.Minimize(cp.trace(X)), [X >> np.eye(2)])
        if solved(probe, "MOSEK"):
            return "MOSEK"
    return "CLARABEL"


def solved(problem: Any, name: str) -> bool:
    # With its default of 1e-8, Clarabel often stops at once with a numerical error on this LMI.
    options = {"static_regularization_constant": 1e-7} if name == "CLARABEL" else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            problem.solve(solver=name, **options)
        except Exception:  # MOSEK reports a missing licence with an exception class of its own
            return False
    return problem.status in ("optimal", "optimal_inaccurate")


def printed_lmi(method: Linear, curvature: Curvature, rho: float, P: Any, multiplier: Any) -> Any:
    """The matrix that Theorem 1 requires to be negative semidefinite; P may be numbers or a cvxpy variable."""
    space = method.recursion.space.widened(curvature.d)
    parts = []
    for M, L in zip(*curvature.matrices(space.n, space.d), strict=True):
        if np.linalg.eigvalsh(L - M)[0] <= 1e-10 * L.max():
            raise ValueError("the printed LMI needs every L_i I - M_i to be invertible; certify does not")
        inverse = np.linalg.inv(L - M)  # with a number for L, these are the paper's blocks
        parts.append((-L @ inverse @ M - M @ inverse @ L, (M + L) @ inverse, -2 * inverse))
    top, cross, bottom = (block_diag(*blocks) for blocks in zip(*parts, strict=True))
    sector = np.block([[top, cross], [cross.T, bottom]])

    states, inputs = space.B.shape
    R = null_space(np.hstack([space.F, np.zeros((len(space.F), inputs))]))
    after, before = np.hstack([space.A, space.B]) @ R, R[:states]
    signals = block_diag(space.C, np.eye(inputs)) @ R
    if np.shape(multiplier) == ():
        supply = multiplier * (signals.T @ sector @ signals)
    else:
        owner = np.tile(np.repeat(np.arange(space.n), space.d), 2)
        supply = sum(multiplier[i] * (signals.T @ (sector * (owner == i)) @ signals) for i in range(space.n))
    matrix = after.T @ P @ after - rho**2 * before.T @ P @ before + supply
    return (matrix + matrix.T) / 2


def solve_lmi(method: Linear, curvature: Curvature, rho: float, per_node: bool = False) -> str:
    """Whether the printed LMI is "feasible", "infeasible", or the "solver failed" to say.

    "feasible" means that the solver's P and multiplier passed an eigenvalue check; its status is not
    believed. Use units in which L is near 1: the solver is inaccurate in others.
    """
    import cvxpy as cp

    space = method.recursion.space.widened(curvature.d)
    eye = np.eye(len(space.A))
    P, margin = cp.Variable(eye.shape, symmetric=True), cp.Variable()
    multiplier = cp.Variable(space.n if per_node else (), nonneg=True)
    lmi = printed_lmi(method, curvature, rho, P, multiplier)
    # Maximising a margin is always feasible, which solvers handle better than a bare feasibility problem.
    constraints = [lmi << -margin * np.eye(lmi.shape[0]), P >> margin * eye, cp.trace(P) == len(eye)]
    if not solved(cp.Problem(cp.Maximize(margin), constraints), solver()):
        return "solver failed"
    found, weight = np.asarray(P.value), np.maximum(multiplier.value, 0)
    residual = np.linalg.eigvalsh(printed_lmi(method, curvature, rho, found, weight))[-1]
    return "feasible" if residual < 0 < np.linalg.eigvalsh(found)[0] else "infeasible"


def lmi_rate(method: Linear, curvature: Curvature, tolerance: float = 1e-4, per_node: bool = False) -> float | None:
    """Algorithm 3's bisection on the printed LMI: the least rate with a witness, or None."""
    low, high = 0.0, 1.0
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (low, middle) if solve_lmi(method, curvature, middle, per_node) == "feasible" else (middle, high)
    return high if high < 1 else None
