"""The usual ways to do what ggtlib does."""

import warnings

import cvxpy as cp
import numpy as np
from scipy.linalg import null_space, solve_discrete_are

from ggtlib.paper import reference


def riccati_bisection(method, curvature, tolerance=1e-6):
    """Bisection with scipy's Riccati solver, in units where mean L is near 1."""
    space = method.recursion.space
    N, root = null_space(space.F), np.diag(np.sqrt((curvature.L - curvature.mu) / 2))
    A = N.T @ (space.A + space.B @ np.diag((curvature.L + curvature.mu) / 2) @ space.C) @ N
    B, C = N.T @ space.B @ root, root @ space.C @ N
    step, states, inputs = np.hstack([A, B]), *B.shape

    def feasible(rho):
        try:
            Q = C.T @ C + 1e-9 * np.eye(states)
            P = solve_discrete_are(A / rho, B / rho, Q / rho**2, -np.eye(inputs) / rho**2)
        except (np.linalg.LinAlgError, ValueError):
            return False
        lmi = step.T @ P @ step
        lmi[:states, :states] += C.T @ C - rho**2 * P
        lmi[states:, states:] -= np.eye(inputs)
        return np.linalg.eigvalsh(P)[0] > 0 and np.linalg.eigvalsh(lmi)[-1] <= 1e-11

    low, high = 0.0, 1.0
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (low, middle) if feasible(middle) else (middle, high)
    return high


def least_rate(holds):
    low, high = 0.0, 1.0
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def bisection(holds, method, curvature, *outcomes):
    return least_rate(lambda rho: holds(method, curvature, rho, *outcomes))


def least_condition(method, curvature, rho):
    eye = np.eye(3 * method.network.n)
    P, top, multiplier = cp.Variable(eye.shape, symmetric=True), cp.Variable(), cp.Variable(nonneg=True)
    lmi = reference.printed_lmi(method, curvature, rho, P, multiplier)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        problem = cp.Problem(cp.Minimize(top), [lmi << 0, P >> eye, top * eye >> P])
        return problem.solve(solver="CLARABEL", static_regularization_constant=1e-7)


def tvopt_nids(network, problem, eta, steps):
    """A function that runs tvopt's NIDS on the problem's first loss. tvopt is GPL, and only a peer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from tvopt import costs, distributed_solvers, networks

    local = [costs.Quadratic(C.T @ C, -(C.T @ v)[:, None]) for C, v in zip(problem.C, problem.v[0], strict=True)]
    graph = networks.Network(network.adjacency.toarray(), np.array(network.W))
    setting = {"f": costs.SeparableCost(local), "network": graph}
    return lambda: distributed_solvers.nids(setting, eta, num_iter=steps)
