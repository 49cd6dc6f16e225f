"""The inequalities for changing graphs, written literally in cvxpy. They share nothing with the library's."""

import warnings

import cvxpy as cp
import numpy as np
from scipy.linalg import null_space

from .schedules import compact


def _sector(y, u, mu, L):
    """Lemma 1's form: not negative if u is a difference of gradients at points that differ by y."""
    cross = (u - np.diag(mu) @ y).T @ np.diag(1 / np.subtract(L, mu)) @ (np.diag(L) @ y - u)
    return (cross + cross.T) / 2


def _feasible(constraints):
    problem = cp.Problem(cp.Minimize(0), constraints)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a solution may be inaccurate: it then counts as none
        try:
            problem.solve(solver=cp.CLARABEL)
        except cp.SolverError:
            return False
    return problem.status == cp.OPTIMAL


def _negative(form):
    return (form + form.T) / 2 << 0


def cycle_holds(name, graphs, eta, mu, L, rho):
    """Whether there is a P for each graph, on ker F. mu and L have one entry for each node."""
    systems = [compact(name, W, eta) for W in graphs]
    basis = null_space(systems[0][-1])
    size = basis.shape[1]
    e, u = np.split(np.eye(size + len(mu)), [size])
    Ps = [cp.Variable((size, size), symmetric=True) for _ in graphs]
    multiplier = cp.Variable(nonneg=True)
    constraints = [P >> np.eye(size) for P in Ps]
    for (A, B, C, _), P, next_P in zip(systems, Ps, [*Ps[1:], Ps[0]], strict=True):
        step = basis.T @ (A @ basis @ e + B @ u)
        sector = _sector(C @ basis @ e, u, mu, L)
        constraints.append(_negative(step.T @ next_P @ step - rho**2 * e.T @ P @ e + multiplier * sector))
    return _feasible(constraints)


def any_order_holds(name, eta, mu, L, sigma, scale, rho):
    """Theorem 10 of Sundararajan, Van Scoy and Lessard, with one message for x and one for s."""
    A, B, *_ = compact(name, np.ones((1, 1)), eta)
    with_gap = np.hstack(compact(name, np.zeros((1, 1)), eta)[:2])
    says = ((np.hstack([A, B]) - with_gap) / scale)[:2]
    enters = np.eye(3, 2)[:, says.any(axis=1)]
    says = says[says.any(axis=1)]

    e, u, v = np.split(np.eye(4 + len(says)), [3, 4])
    step = A @ e + B @ u - enters @ v
    t = says @ np.vstack([e, u])
    Q = cp.Variable((3, 3), symmetric=True)
    R = cp.Variable((len(says), len(says)), PSD=True)
    multiplier = cp.Variable(nonneg=True)
    rest = step.T @ Q @ step - rho**2 * e.T @ Q @ e + multiplier * _sector(step[:1], u, [mu], [L])
    rest += sigma**2 * t.T @ R @ t - (t - v).T @ R @ (t - v)
    mean_holds = cycle_holds(name, [np.ones((1, 1))], eta, [mu], [L], rho)
    return mean_holds and _feasible([Q >> np.eye(3), _negative(rest)])
