"""Theorem 1 exactly as printed, in cvxpy. It is the slow reference for `certify`, and shares no mathematics with it."""

import re
import warnings
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import block_diag, null_space

from .._arrays import Array
from .._bisection import bisect
from ..curvature import Curvature
from ..methods import Linear

SINGULAR = 1e-10  # L_i - M_i counts as singular if an eigenvalue is below this share of L_i's largest entry
# With its default of 1e-8, Clarabel often stops at once with a numerical error on this LMI.
CLARABEL_OPTIONS = {"static_regularization_constant": 1e-7}
LICENCE_ERROR = re.compile(r"err_\w*(?:license|flexlm)\w*")  # MOSEK's codes; FlexLM is its licence manager
LICENCE_PLACE = "A licence goes in `~/mosek/mosek.lic`, or in the file that `MOSEKLM_LICENSE_FILE` names."


def printed_lmi(method: Linear, curvature: Curvature, rho: float, P: Any, multiplier: Any) -> Any:
    """The matrix that Theorem 1 requires to be negative semidefinite.

    P and the multiplier may be numbers or cvxpy variables. The multiplier is one number, or one for each node.
    """
    space = method.recursion.space.widened(curvature.d)
    sector = _sector(curvature, space.n, space.d)

    # The columns of R span the pairs (state, gradient) that keep the invariant F state = 0.
    states, inputs = space.B.shape
    R = null_space(np.hstack([space.F, np.zeros((len(space.F), inputs))]))
    before = R[:states]
    after = np.hstack([space.A, space.B]) @ R
    signals = block_diag(space.C, np.eye(inputs)) @ R  # the actions above the gradients

    if np.shape(multiplier) == ():
        supply = multiplier * (signals.T @ sector @ signals)
    else:
        owner = np.tile(np.repeat(np.arange(space.n), space.d), 2)  # the node of each signal
        supply = 0
        for i in range(space.n):
            own_sector = np.where(owner == i, sector, 0)
            supply = supply + multiplier[i] * (signals.T @ own_sector @ signals)
    matrix = after.T @ P @ after - rho**2 * before.T @ P @ before + supply
    return (matrix + matrix.T) / 2


def _sector(curvature: Curvature, n: int, d: int) -> Array:
    """The quadratic form (2nd, 2nd) in (actions, gradients) that is nonnegative for every loss of the class."""
    top = []
    cross = []
    bottom = []
    for M, L in zip(*curvature.matrices(n, d), strict=True):
        if np.linalg.eigvalsh(L - M)[0] <= SINGULAR * L.max():
            raise ValueError("the printed LMI needs every L_i I - M_i to be invertible; certify does not")
        inverse = np.linalg.inv(L - M)
        # With a number for L, these are the paper's blocks.
        top.append(-L @ inverse @ M - M @ inverse @ L)
        cross.append((M + L) @ inverse)
        bottom.append(-2 * inverse)
    corner = block_diag(*cross)
    return np.block([[block_diag(*top), corner], [corner.T, block_diag(*bottom)]])


def solve_lmi(method: Linear, curvature: Curvature, rho: float, per_node: bool = False) -> str:
    """Whether the printed LMI is "feasible", "infeasible", or the "solver failed" to say.

    "feasible" means that the solver's P and multiplier passed an eigenvalue check; its status is not
    believed. Use units in which L is near 1: the solver is inaccurate in others.
    """
    import cvxpy as cp

    space = method.recursion.space.widened(curvature.d)
    size = len(space.A)
    P = cp.Variable((size, size), symmetric=True)
    margin = cp.Variable()
    multiplier = cp.Variable(space.n if per_node else (), nonneg=True)
    lmi = printed_lmi(method, curvature, rho, P, multiplier)
    # Maximising a margin is always feasible, which solvers handle better than a bare feasibility problem.
    constraints = [lmi << -margin * np.eye(lmi.shape[0]), P >> margin * np.eye(size), cp.trace(P) == size]
    if not solved(cp.Problem(cp.Maximize(margin), constraints), solver()):
        return "solver failed"

    found_P = np.asarray(P.value)
    found_lmi = printed_lmi(method, curvature, rho, found_P, np.maximum(multiplier.value, 0))
    is_witness = np.linalg.eigvalsh(found_lmi).max() < 0 and np.linalg.eigvalsh(found_P).min() > 0
    return "feasible" if is_witness else "infeasible"


def lmi_rate(method: Linear, curvature: Curvature, tolerance: float = 1e-4, per_node: bool = False) -> float | None:
    """Algorithm 3's bisection on the printed LMI: the least rate with a witness, or None."""

    def has_witness(rho: float) -> bool:
        return solve_lmi(method, curvature, rho, per_node) == "feasible"

    rho = bisect(has_witness, good=1.0, bad=0.0, close_enough=lambda good, bad: good - bad <= tolerance)
    return rho if rho < 1 else None


@cache
def solver() -> str:
    """MOSEK if it can really solve a problem, and Clarabel otherwise.

    cvxpy would choose MOSEK whenever it is installed, and then fail for want of a licence.
    """
    return "CLARABEL" if _mosek_obstacle() else "MOSEK"


def solver_note() -> str:
    """Which solver gets the printed LMI on this machine, and why.

    Returns
    -------
    str
        Markdown. It names no path of this machine, so a notebook that shows it can be shared.

    Examples
    --------
    >>> from ggtlib.paper.reference import solver_note
    >>> solver_note().startswith("MOSEK is")
    True
    """
    return _mosek_obstacle() or "MOSEK is installed and has a licence, so it is used."


def _mosek_obstacle() -> str:
    """Why Clarabel stands in for MOSEK, or "" if MOSEK solves a trial problem."""
    import cvxpy as cp

    if "MOSEK" not in cp.installed_solvers():
        return f"MOSEK is not installed, so Clarabel is used. To use MOSEK, run `pip install mosek`. {LICENCE_PLACE}"
    X = cp.Variable((2, 2), symmetric=True)
    failure = _failure(cp.Problem(cp.Minimize(cp.trace(X)), [X >> np.eye(2)]), "MOSEK")
    if not failure:
        return ""
    # MOSEK's message holds the home folder, so only its error code is looked at.
    refusal = LICENCE_ERROR.search(failure)
    if refusal is None:
        return "MOSEK is installed but fails on a trial problem, so Clarabel is used."
    if refusal[0] == "err_missing_license_file":
        return f"MOSEK is installed but has no licence, so Clarabel is used. {LICENCE_PLACE}"
    return f"MOSEK is installed but refuses its licence (`{refusal[0]}`), so Clarabel is used. {LICENCE_PLACE}"


def solved(problem: Any, name: str) -> bool:
    """Give a cvxpy problem to the solver `name`, and say whether it came back with a solution."""
    return not _failure(problem, name)


def _failure(problem: Any, name: str) -> str:
    """Solve a problem, and return the solver's error or status if there is no solution, or else ""."""
    options = CLARABEL_OPTIONS if name == "CLARABEL" else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            problem.solve(solver=name, **options)
        except Exception as error:  # MOSEK reports a missing licence with an exception class of its own
            return f"{type(error).__name__}: {error}"
    return "" if problem.status in ("optimal", "optimal_inaccurate") else str(problem.status)
