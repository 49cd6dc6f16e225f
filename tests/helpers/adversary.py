"""Losses that change arbitrarily inside a curvature class, with known optima."""

import numpy as np

from ggtlib.problems import Problem


def root(matrices):
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ vectors.mT


class Adversary(Problem):
    """f_i^k(x* + e) = e'Me/2 + sum(huber(R e - b) - huber(-b) - huber'(-b) R e) + u'e, with R'R <= L - M.

    R, b, the optimum x* and the gradients u there are drawn anew at every step. The curvature at a point
    jumps between the two extremes of the class.
    """

    def __init__(self, curvature, n, d, steps, seed, drift=0.3, start=3.0):
        rng = np.random.default_rng(seed)
        self.n, self.d, self.steps = n, d, steps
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
        slopes = np.clip(np.einsum("iab,ib->ia", self.R[k], e) - self.b[k], -1, 1) - np.clip(-self.b[k], -1, 1)
        return np.einsum("iab,ib->ia", self.M, e) + np.einsum("iab,ia->ib", self.R[k], slopes) + self.u[k]

    def loss(self, k, x):
        """The global loss at one point. Its minimum is zero."""

        def huber(t):
            return np.where(abs(t) < 1, t**2 / 2, abs(t) - 0.5)

        e, b = x - self.best[k], self.b[k]
        bent = huber(self.R[k] @ e - b) - huber(-b) - np.clip(-b, -1, 1) * (self.R[k] @ e)
        return np.mean(self.M @ e @ e / 2 + bent.sum(axis=1) + self.u[k] @ e)

    def optima(self, start, stop):
        return self.best[start:stop]

    def _excess(self, start, x, optima):
        return np.array([[np.mean([self.loss(k, p) for p in run]) for run in xs] for k, xs in enumerate(x, start)])


def errors(run):
    """z[k] - z*[k] and z[k+1] - z*[k] for k = 1..K, from the paper's recursion and its Table III."""
    problem, (_, _, H3, H4, H5, *_), (Sx, Sg) = run.problem, run.method.H, run.method.start
    g = [problem.gradient(k, x) for k, x in enumerate(run.x)]
    copies = run.method.name in ("d-extra", "d-nids", "d-pgpda")  # their s[k-1] is x[k]
    s = [Sx @ run.x[0] + Sg @ g[0]]
    for k in range(1, problem.steps + 1):
        s.append(H3 @ run.x[k - 1] + H4 @ (run.x[k] if copies else s[-1]) + H5 @ (g[k - 1] - g[k]))
    z = np.concatenate([run.x, s, g], axis=1)
    best = [np.tile(problem.optimum(k), (problem.n, 1)) for k in range(1, problem.steps + 1)]
    rest = np.array([np.vstack([x, copies * x, problem.gradient(k, x)]) for k, x in enumerate(best, 1)])
    return z[:-1] - rest, z[1:] - rest, rest


def norms(vectors, P):
    full = np.kron(P, np.eye(vectors[0].size // len(P)))
    return np.sqrt([v.ravel() @ full @ v.ravel() for v in vectors])
