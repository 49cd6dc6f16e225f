"""The paper's quantities and bounds for a run, corrected where docs/regret.md shows them false as printed.

Like `run.regret`, every result is an array over K = 1..steps; its last entry is for the whole run.
A regret above its bound shows that the certificate does not cover the run, and raises ValueError. In the formulas

    e = z[1] - z*[1]                the error at the start
    sigma                           the largest |z*[k] - z*[k-1]|_P so far
    lambda_min, lambda_max          the extreme eigenvalues of the certificate's P
    L                               the mean smoothness of its class
"""

from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from ._arrays import Array
from ._checks import number
from .analysis import Certificate, drift, runs
from .analysis.limits import recursion_of
from .simulation import Run

__all__ = [
    "condition_form",
    "corollary_1",
    "corollary_2",
    "gradient_difference",
    "lemma_2",
    "lemma_3",
    "loss_variation",
    "observed_variation",
    "path_length",
    "theorem_2",
    "theorem_3",
    "track_length",
]


def path_length(run: Run, p: float = 1) -> Array:
    """C_{K,p}: the sum over k = 2..K of |x*[k] - x*[k-1]|^p.

    Parameters
    ----------
    run : Run
        A run of K steps.
    p : float, default 1
        The power, at least 1.

    Returns
    -------
    ndarray of shape (K,)
        The sum up to each step.

    Raises
    ------
    ValueError
        If p is below 1.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> ggt.bounds.path_length(run, p=2)
    array([0., 4., 5.])
    """
    return _sum_of_powers(drift.move_sizes(run.problem).dx, p)


def gradient_difference(run: Run, p: float = 1) -> Array:
    """D_{K,p}: the sum over k = 2..K of |g*[k] - g*[k-1]|^p, where g* stacks the local gradients at the optimum.

    Parameters
    ----------
    run : Run
        A run of K steps.
    p : float, default 1
        The power, at least 1.

    Returns
    -------
    ndarray of shape (K,)
        The sum up to each step.

    Raises
    ------
    ValueError
        If p is below 1.

    Examples
    --------
    >>> v = np.reshape([[0, 0], [0, 0], [-1, 1], [-3, 3]], (4, 2, 1))  # two nodes pull apart, and the optimum stays
    >>> problem = ggt.LeastSquares(np.ones((2, 1, 1)), v)
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network(np.full((2, 2), 0.5)), 0.1), problem)
    >>> ggt.bounds.gradient_difference(run, p=2).round(6)
    array([ 0.,  2., 10.])
    """
    return _sum_of_powers(drift.move_sizes(run.problem).dg, p)


def track_length(run: Run, certificate: Certificate, p: float = 1) -> Array:
    """W_{K,p}: the sum over k = 2..K of |z*[k] - z*[k-1]|_P^p, where z* is the method's fixed point.

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.
    p : float, default 1
        The power, at least 1.

    Returns
    -------
    ndarray of shape (K,)
        The sum up to each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run, or p is below 1.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> W = ggt.bounds.track_length(run, certificate)
    >>> (W / W[-1]).round(2)  # the optimum moves by 2, then by 1
    array([0.  , 0.67, 1.  ])
    """
    return _sum_of_powers(_terms(run, certificate).dz, p)


def observed_variation(run: Run) -> Array:
    """V_K: the sum over k = 1..K of the largest change in any entry of the gradients that the nodes saw.

    Parameters
    ----------
    run : Run
        A run of K steps that kept its actions.

    Returns
    -------
    ndarray of shape (K,)
        The sum up to each step.

    Raises
    ------
    ValueError
        If the run diverged.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> ggt.bounds.observed_variation(run)
    array([1.  , 2.5 , 2.75])
    """
    if run.diverged:
        raise ValueError("the run diverged, so its gradients are unbounded")
    seen = (run.problem.gradient(k, x) for k, x in enumerate(run.x))
    return np.cumsum([abs(now - before).max() for before, now in pairwise(seen)])


def loss_variation(run: Run) -> Array:
    """V*_K: the sum over k = 1..K of the change in the stacked local gradients at x*[k-1].

    Parameters
    ----------
    run : Run
        A run of K steps.

    Returns
    -------
    ndarray of shape (K,)
        The sum up to each step.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> ggt.bounds.loss_variation(run)
    array([1., 3., 4.])
    """
    problem = run.problem
    previous_optima = islice(drift.optima(problem, start=0), problem.steps)
    changes = []
    for k, previous in enumerate(previous_optima, start=1):
        gradients = problem.gradient(k, np.tile(previous.x, (problem.n, 1)))
        changes.append(np.linalg.norm(gradients - previous.gradients))
    return np.cumsum(changes)


def corollary_1(run: Run, certificate: Certificate) -> Array:
    """A bound on |z[k+1] - z*[k]|, as printed.

        (rho^k sqrt(lambda_max) |e| + sigma (rho + ... + rho^(k-1))) / sqrt(lambda_min)

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.

    Returns
    -------
    ndarray of shape (K,)
        The bound at each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> errors = abs(run.x[1:] - problem.v[1:]).ravel()  # x[k] - x*[k] is a part of z[k+1] - z*[k]
    >>> errors <= ggt.bounds.corollary_1(run, certificate)
    array([ True,  True,  True])
    """
    terms = _terms(run, certificate)
    return _distance(terms, start=np.sqrt(terms.lambda_max) * terms.start)


def corollary_2(run: Run, certificate: Certificate) -> Array:
    """A bound on |grad f^k(x_i[k])| at every node. Corrected: the sum of its two terms, not their maximum.

        L (rho^k |e|_P + sigma (rho + ... + rho^(k-1))) / sqrt(lambda_min)

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.

    Returns
    -------
    ndarray of shape (K,)
        The bound at each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> gradients = abs(run.x[1:] - problem.v[1:]).ravel()
    >>> gradients <= ggt.bounds.corollary_2(run, certificate)
    array([ True,  True,  True])
    """
    return _gradient_bound(_terms(run, certificate))


def lemma_2(run: Run, certificate: Certificate, p: int = 1) -> Array:
    """A bound on W_{K,p}. Corrected: C_K gets a factor sqrt(n), and C_{K,2} a factor n.

        p = 1:    sqrt(2 lambda_max) (sqrt(n) C_K + D_K)
        p = 2:    2 lambda_max (n C_{K,2} + D_{K,2})

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.
    p : {1, 2}, default 1
        The power.

    Returns
    -------
    ndarray of shape (K,)
        The bound at each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run, or p is neither 1 nor 2.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> ggt.bounds.track_length(run, certificate) <= ggt.bounds.lemma_2(run, certificate)
    array([ True,  True,  True])
    """
    terms = _terms(run, certificate)
    _require_power(p)
    factor = max(terms.n, terms.copies / 2)  # n throughout Table II
    if p == 1:
        return np.asarray(np.sqrt(2 * terms.lambda_max) * np.cumsum(np.sqrt(factor) * terms.dx + terms.dg))
    return np.asarray(2 * terms.lambda_max * np.cumsum(factor * terms.dx**2 + terms.dg**2))


def lemma_3(run: Run, certificate: Certificate, p: int = 1) -> Array:
    """A bound on the sum over k = 1..K of |z[k] - z*[k]|_P^p, as printed.

        p = 1:    (|e|_P + W_K) / (1 - rho)
        p = 2:    (2 |e|_P^2 + 4 W_{K,2}) / (1 - rho^2)^2

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.
    p : {1, 2}, default 1
        The power.

    Returns
    -------
    ndarray of shape (K,)
        The bound at each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run, or p is neither 1 nor 2.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> growth = np.diff(ggt.bounds.lemma_3(run, certificate)) / np.diff(ggt.bounds.track_length(run, certificate))
    >>> growth.round(3)  # 1 / (1 - rho)
    array([2., 2.])
    """
    terms = _terms(run, certificate)
    _require_power(p)
    if p == 1:
        return np.asarray((terms.start_in_P + np.cumsum(terms.dz)) / (1 - terms.rho))
    return np.asarray((2 * terms.start_in_P**2 + 4 * np.cumsum(terms.dz**2)) / (1 - terms.rho**2) ** 2)


def theorem_2(run: Run, certificate: Certificate) -> Array:
    """The regret bound in W_{K,2}, as printed.

        2 L rho^2 / (n lambda_min (1 - rho^2)^2) (|e|_P^2 + W_{K,2})

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.

    Returns
    -------
    ndarray of shape (K,)
        The bound on the regret up to each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> run.regret <= ggt.bounds.theorem_2(run, certificate)
    array([ True,  True,  True])
    """
    terms = _terms(run, certificate)
    rho = terms.rho
    constant = 2 * terms.L * rho**2 / (terms.n * terms.lambda_min * (1 - rho**2) ** 2)
    bounds = constant * (terms.start_in_P**2 + np.cumsum(terms.dz**2))
    return runs.checked_against_regret(bounds, run, certificate.curvature)


def theorem_3(run: Run, certificate: Certificate) -> Array:
    """The regret bound in W_K. Corrected: its gradient bound G, the largest `corollary_2` so far, keeps the start.

        G rho / sqrt(n lambda_min) (|e|_P + W_K) / (1 - rho)

    It also keeps the factor 1/sqrt(n) that the paper's proof has and its statement gives away.

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.

    Returns
    -------
    ndarray of shape (K,)
        The bound on the regret up to each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> run.regret <= ggt.bounds.theorem_3(run, certificate)
    array([ True,  True,  True])
    """
    terms = _terms(run, certificate)
    G = np.maximum.accumulate(_gradient_bound(terms))
    factor = G * terms.rho / np.sqrt(terms.n * terms.lambda_min)
    bounds = factor * (terms.start_in_P + np.cumsum(terms.dz)) / (1 - terms.rho)
    return runs.checked_against_regret(bounds, run, certificate.curvature)


def condition_form(run: Run, certificate: Certificate, p: int = 2) -> Array:
    """The appendix's regret bounds in cond(P). p = 2 is as printed; p = 1 keeps the starting error in G.

    With c = L rho^2 cond(P) / (1 - rho)^2, and s a bound on the largest |z*[k] - z*[k-1]| so far:

        p = 1:    c (s + (1 - rho) |e|) (|e| + C_K + D_K)
        p = 2:    4 c (|e|^2 + C_{K,2} + D_{K,2})

    Parameters
    ----------
    run : Run
        A run of K steps on perfect links.
    certificate : Certificate
        A certificate of the run's method, for a class that holds its losses.
    p : {1, 2}, default 2
        The power.

    Returns
    -------
    ndarray of shape (K,)
        The bound on the regret up to each step.

    Raises
    ------
    ValueError
        If the certificate does not cover the run, or p is neither 1 nor 2.

    Examples
    --------
    >>> problem = ggt.LeastSquares([[[1.0]]], np.reshape([0, 1, 3, 4], (-1, 1, 1)))  # v is the optimum at k = 0..3
    >>> run = ggt.simulate(ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5), problem)
    >>> certificate = ggt.certify(run.method, problem.curvature)
    >>> run.regret <= ggt.bounds.condition_form(run, certificate)
    array([ True,  True,  True])
    """
    terms = _terms(run, certificate)
    _require_power(p)
    rho = terms.rho
    constant = terms.L * rho**2 * terms.lambda_max / terms.lambda_min / (1 - rho) ** 2
    factor = max(1, terms.copies / (2 * terms.n))  # 1 throughout Table II
    if p == 1:
        largest_move = np.maximum.accumulate(np.sqrt(terms.copies * terms.dx**2 + terms.dg**2))
        reach = largest_move + (1 - rho) * terms.start
        bounds = constant * reach * (terms.start + np.cumsum(np.sqrt(factor) * terms.dx + terms.dg))
    else:
        bounds = 4 * constant * (terms.start**2 + np.cumsum(factor * terms.dx**2 + terms.dg**2))
    return runs.checked_against_regret(bounds, run, certificate.curvature)


@dataclass(frozen=True)
class _Terms:
    """What the bounds are made of. The arrays hold the sizes of the moves for k = 1..K, of which the first is zero."""

    rho: float
    L: float
    n: int
    lambda_min: float
    lambda_max: float
    start: float  # |e|
    start_in_P: float  # |e|_P
    dx: Array  # of the optimum
    dg: Array  # of the local gradients there
    dz: Array  # of the fixed point, in the norm of P
    copies: float  # |z*|^2 per |x*|^2: n or 2n in Table II


def _terms(run: Run, certificate: Certificate) -> _Terms:
    method = certificate.method
    if certificate.link_failure:
        raise ValueError("the paper's bounds need a certificate for perfect links")
    runs.require_covered(run, method, certificate.curvature)

    P = certificate.P
    lambda_max = float(np.linalg.eigvalsh(P)[-1])
    error = runs.first_error(run)
    sizes = drift.move_sizes(run.problem)
    fixed_point_moves = (runs.at_rest(method, move) for move in drift.moves(run.problem))
    return _Terms(
        rho=certificate.rho,
        L=certificate.curvature.mean_L,
        n=run.problem.n,
        lambda_min=lambda_max / certificate.cond,  # `cond` stays accurate where the least eigenvalue would not
        lambda_max=lambda_max,
        start=float(np.linalg.norm(error)),
        start_in_P=float(np.sqrt(runs.squared_norms(error, P))),
        dx=sizes.dx,
        dg=sizes.dg,
        dz=np.sqrt([runs.squared_norms(move, P) for move in fixed_point_moves]),
        copies=float(np.linalg.norm(recursion_of(method).space.Zx, 2)) ** 2,
    )


def _distance(terms: _Terms, start: float) -> Array:
    """(rho^k start + sigma (rho + ... + rho^(k-1))) / sqrt(lambda_min), for a `start` of at least |e|_P."""
    rho = terms.rho
    fade = rho ** np.arange(len(terms.dz))  # rho^(k-1)
    sigma = np.maximum.accumulate(terms.dz)
    before_step = fade * start + sigma * (1 - fade) / (1 - rho)  # bounds |z[k] - z*[k]|_P
    return np.asarray(rho * before_step / np.sqrt(terms.lambda_min))


def _gradient_bound(terms: _Terms) -> Array:
    return terms.L * _distance(terms, start=terms.start_in_P)


def _sum_of_powers(sizes: Array, p: float) -> Array:
    if number("p", p) < 1:
        raise ValueError(f"p must be at least 1, got {p}")
    return np.cumsum(sizes**p)


def _require_power(p: int) -> None:
    if p not in (1, 2):
        raise ValueError(f"this bound is stated for p = 1 and p = 2, got {p!r}")
