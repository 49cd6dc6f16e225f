"""Losses that change arbitrarily inside a curvature class, with known optima."""

from typing import NamedTuple

import numpy as np

from ggtlib.problems import Problem


def root(matrices):
    """The square roots of positive semidefinite matrices."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ vectors.mT


def huber(t):
    return np.where(abs(t) < 1, t**2 / 2, abs(t) - 0.5)


def huber_slope(t):
    return np.clip(t, -1, 1)


class Adversary(Problem):
    """f_i^k(x* + e) = e'Me/2 + sum(huber(R e - b) - huber(-b) - huber'(-b) R e) + u'e, with R'R <= L - M.

    R, b, the optimum x* and the gradients u there are drawn anew at every step. The curvature at a point
    jumps between the two extremes of the class.
    """

    def __init__(self, curvature, n, d, steps, seed, drift=0.3, start=3.0):
        rng = np.random.default_rng(seed)
        self.n = n
        self.d = d
        self.steps = steps
        self.M, L = curvature.matrices(n, d)

        turns = np.linalg.qr(rng.normal(size=(steps + 1, n, d, d))).Q
        shares = rng.choice([0, 0.6, 1, 1], (steps + 1, n, d, 1))
        self.R = shares * turns @ root(L - self.M)
        self.b = rng.normal(size=(steps + 1, n, d))

        jumps = drift * rng.normal(size=(steps + 1, d)) * rng.choice([0, 1, 5], (steps + 1, 1))
        self.best = start * rng.normal(size=d) + np.cumsum(jumps + drift * rng.normal(size=d), axis=0)

        pulls = rng.normal(size=(n, d)) + drift * rng.normal(size=(steps + 1, n, d))
        self.u = curvature.mean_L * (pulls - pulls.mean(axis=1, keepdims=True))

    def gradient(self, k, x):
        e = x - self.best[k]
        Re = np.einsum("iab,ib->ia", self.R[k], e)
        slopes = huber_slope(Re - self.b[k]) - huber_slope(-self.b[k])
        return np.einsum("iab,ib->ia", self.M, e) + np.einsum("iab,ia->ib", self.R[k], slopes) + self.u[k]

    def loss(self, k, x):
        """The global loss at one point. Its minimum is zero."""
        e = x - self.best[k]
        Re = self.R[k] @ e
        b = self.b[k]
        bent = huber(Re - b) - huber(-b) - huber_slope(-b) * Re
        return np.mean(self.M @ e @ e / 2 + bent.sum(axis=1) + self.u[k] @ e)

    def optima(self, start, stop):
        return self.best[start:stop]

    def _regrets(self, start, x, optima):
        return np.array([[self._mean_loss(k, actions) for actions in runs] for k, runs in enumerate(x, start)])

    def _mean_loss(self, k, actions):
        return np.mean([self.loss(k, action) for action in actions])


class Errors(NamedTuple):
    """For k = 1..K, each with shape (K, 3 n, d)."""

    before: np.ndarray  # z[k] - z*[k]
    after: np.ndarray  # z[k+1] - z*[k]
    rest: np.ndarray  # z*[k]


def errors(run):
    """A run's errors from the paper's recursion and its Table III, without the library's state space."""
    problem = run.problem
    _, _, H3, H4, H5, *_ = run.method.H
    Sx, Sg = run.method.start
    s_is_next_x = run.method.name in ("d-extra", "d-nids", "d-pgpda")

    g = [problem.gradient(k, x) for k, x in enumerate(run.x)]
    s = [Sx @ run.x[0] + Sg @ g[0]]
    rest = []
    for k in range(1, problem.steps + 1):
        last_s = run.x[k] if s_is_next_x else s[-1]
        s.append(H3 @ run.x[k - 1] + H4 @ last_s + H5 @ (g[k - 1] - g[k]))

        x_at_rest = np.tile(problem.optimum(k), (problem.n, 1))
        s_at_rest = x_at_rest if s_is_next_x else np.zeros_like(x_at_rest)
        rest.append(np.vstack([x_at_rest, s_at_rest, problem.gradient(k, x_at_rest)]))

    z = np.concatenate([run.x, s, g], axis=1)
    return Errors(before=z[:-1] - rest, after=z[1:] - rest, rest=np.array(rest))


def norms(vectors, P):
    """|v|_P for each v. P covers one coordinate, or all of them written out."""
    full = np.kron(P, np.eye(vectors[0].size // len(P)))
    return np.sqrt([v.ravel() @ full @ v.ravel() for v in vectors])
