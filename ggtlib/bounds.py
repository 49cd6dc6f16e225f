"""The paper's quantities and bounds for a run, corrected where docs/regret.md shows them false as printed.

Like `run.regret`, every result is an array over K = 1..steps; its last entry is for the whole run.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ._arrays import Array
from ._checks import number
from .analysis import Certificate, drift, scope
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


def _sum(sizes: Array, p: float) -> Array:
    if number("p", p) < 1:
        raise ValueError(f"p must be at least 1, got {p}")
    return np.cumsum(sizes**p)


def path_length(run: Run, p: float = 1) -> Array:
    """C_{K,p}: the sum over k = 2..K of |x*[k] - x*[k-1]|^p."""
    return _sum(drift.move_sizes(run.problem)[0], p)


def gradient_difference(run: Run, p: float = 1) -> Array:
    """D_{K,p}: the same for the stacked local gradients at each step's optimum."""
    return _sum(drift.move_sizes(run.problem)[1], p)


def track_length(run: Run, certificate: Certificate, p: float = 1) -> Array:
    """W_{K,p}: the same for the fixed point z*[k], in the norm of the certificate's P."""
    return _sum(_Terms.of(run, certificate).dz, p)


def observed_variation(run: Run) -> Array:
    """V_K: the sum over k = 1..K of the largest change in any entry of the gradients that the nodes saw."""
    if run.diverged:
        raise ValueError("the run diverged, so its gradients are unbounded")
    seen = (run.problem.gradient(k, x) for k, x in enumerate(run.x))
    return np.cumsum([abs(now - before).max() for before, now in pairwise(seen)])


def loss_variation(run: Run) -> Array:
    """V*_K: the sum over k = 1..K of the change in the stacked local gradients at x*[k-1]."""
    problem = run.problem
    earlier = zip(range(1, problem.steps + 1), drift.optima(problem, 0), strict=False)
    return np.cumsum([np.linalg.norm(problem.gradient(k, np.tile(x, (problem.n, 1))) - g) for k, (x, g) in earlier])


@dataclass(frozen=True)
class _Terms:
    """What the bounds are made of."""

    rho: float
    L: float
    n: int
    low: float  # the extreme eigenvalues of P
    high: float
    start: float  # |z[1] - z*[1]| in the norm of P, and in the plain norm
    plain_start: float
    dx: Array
    dg: Array
    dz: Array
    copies: float  # |z*|^2 per |x*|^2: n or 2n in Table II

    @classmethod
    def of(cls, run: Run, certificate: Certificate) -> "_Terms":
        method = certificate.method
        if certificate.link_failure:
            raise ValueError("the paper's bounds need a certificate for perfect links")
        drift.require_covered(run, method, certificate.curvature)
        P, n, error = certificate.P, run.problem.n, drift.first_error(run)
        dz = np.sqrt([drift.squared_norms(drift.at_rest(method, *move), P) for move in drift.moves(run.problem)])
        high, L = float(np.linalg.eigvalsh(P)[-1]), certificate.curvature.mean_L
        starts = float(np.sqrt(drift.squared_norms(error, P))), float(np.linalg.norm(error))
        copies = float(np.linalg.norm(scope.recursion_of(method).space.Zx, 2)) ** 2
        return cls(
            certificate.rho, L, n, high / certificate.cond, high, *starts, *drift.move_sizes(run.problem), dz, copies
        )

    def distance(self, start: float) -> Array:
        """rho^k start + sigma (rho + ... + rho^(k-1)), over sqrt(lambda_min); sigma is the largest move so far."""
        fade, sigma = self.rho ** np.arange(len(self.dz)), np.maximum.accumulate(self.dz)
        return np.asarray(self.rho * (fade * start + sigma * (1 - fade) / (1 - self.rho)) / np.sqrt(self.low))


def _first_power(p: int) -> bool:
    if p not in (1, 2):
        raise ValueError(f"this bound is stated for p = 1 and p = 2, got {p!r}")
    return p == 1


def corollary_1(run: Run, certificate: Certificate) -> Array:
    """A bound on |z[k+1] - z*[k]|, as printed."""
    t = _Terms.of(run, certificate)
    return t.distance(np.sqrt(t.high) * t.plain_start)


def corollary_2(run: Run, certificate: Certificate) -> Array:
    """A bound on |grad f^k(x_i[k])| at every node. Corrected: the sum of its two terms, not their maximum."""
    t = _Terms.of(run, certificate)
    return t.L * t.distance(t.start)


def lemma_2(run: Run, certificate: Certificate, p: int = 1) -> Array:
    """A bound on W_{K,p}. Corrected: C_K gets a factor sqrt(n), and C_{K,2} a factor n."""
    t = _Terms.of(run, certificate)
    factor = max(t.n, t.copies / 2)
    if _first_power(p):
        return np.asarray(np.sqrt(2 * t.high) * np.cumsum(np.sqrt(factor) * t.dx + t.dg))
    return np.asarray(2 * t.high * np.cumsum(factor * t.dx**2 + t.dg**2))


def lemma_3(run: Run, certificate: Certificate, p: int = 1) -> Array:
    """A bound on the sum of |z[k] - z*[k]|_P^p, as printed."""
    t = _Terms.of(run, certificate)
    if _first_power(p):
        return np.asarray((t.start + np.cumsum(t.dz)) / (1 - t.rho))
    return np.asarray((2 * t.start**2 + 4 * np.cumsum(t.dz**2)) / (1 - t.rho**2) ** 2)


def theorem_2(run: Run, certificate: Certificate) -> Array:
    """The regret bound in W_{K,2}, as printed."""
    t = _Terms.of(run, certificate)
    return np.asarray(2 * t.L * t.rho**2 / (t.n * t.low * (1 - t.rho**2) ** 2) * (t.start**2 + np.cumsum(t.dz**2)))


def theorem_3(run: Run, certificate: Certificate) -> Array:
    """The regret bound in W_K. Corrected: its gradient bound G keeps the starting error.

    It also keeps the factor 1/sqrt(n) that the paper's proof has and its statement gives away.
    """
    t = _Terms.of(run, certificate)
    G = np.maximum.accumulate(t.L * t.distance(t.start))
    return np.asarray(G * t.rho / np.sqrt(t.n * t.low) * (t.start + np.cumsum(t.dz)) / (1 - t.rho))


def condition_form(run: Run, certificate: Certificate, p: int = 2) -> Array:
    """The appendix's regret bounds in cond(P). p = 2 is as printed; p = 1 keeps the starting error in G."""
    t = _Terms.of(run, certificate)
    constant = t.L * t.rho**2 * t.high / t.low / (1 - t.rho) ** 2
    factor = max(1, t.copies / (2 * t.n))  # 1 throughout Table II
    if not _first_power(p):
        return np.asarray(4 * constant * (t.plain_start**2 + np.cumsum(factor * t.dx**2 + t.dg**2)))
    sigma = np.maximum.accumulate(np.sqrt(t.copies * t.dx**2 + t.dg**2)) + (1 - t.rho) * t.plain_start
    return np.asarray(constant * sigma * (t.plain_start + np.cumsum(np.sqrt(factor) * t.dx + t.dg)))
