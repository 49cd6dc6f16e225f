"""Failing links by brute force: Table II on the graph that is left. It shares no code with the library's messages."""

from itertools import product

import cvxpy as cp
import numpy as np
from scipy.linalg import null_space

from ggtlib.methods.variants import TABLE, Graph
from ggtlib.paper import reference


def left(method, heard):
    """H1..H5 and the start, when node i hears j only where heard[i, j]. A weight that is lost stays at home."""
    G = Graph.of(method.network)
    W, Z = (M * heard + np.diag((M * ~heard).sum(axis=1)) for M in (G.W, G.Z))
    *H, start = TABLE[method.name](G._replace(W=W, Z=Z), *np.atleast_1d(method.eta))
    return *H[:5], *start


def stages(method, heard):
    """From (x, s, g) to (x, s, g, next x), and from that with the next gradient to the next (x, s, g)."""
    (H1, H2, H3, H4, H5, *_), I = left(method, heard), np.eye(method.network.n)
    move = np.vstack([np.eye(3 * len(I)), np.hstack([H1, H2, 0 * I])])
    return move, np.block([[*[0 * I] * 3, I, 0 * I], [H3, H4, H5, 0 * I, -H5], [*[0 * I] * 4, I]])


def outcomes(method, q, count=True):
    """For each stage, pairs (p, M) with E[M' X M] = sum p M' X M: all patterns, or the mean and a term per edge."""
    edges = np.argwhere(np.triu(method.network.adjacency.toarray()))

    def under(failed):
        heard = np.ones((method.network.n,) * 2, bool)
        heard[tuple(edges[failed].T)] = False
        return stages(method, heard & heard.T)

    if count:
        patterns = np.array(list(product([False, True], repeat=len(edges))))
        both = [(np.prod(np.where(failed, q, 1 - q)), under(failed)) for failed in patterns]
        return [[(p, M[i]) for p, M in both] for i in (0, 1)]
    whole, single = under([]), [under([e]) for e in range(len(edges))]
    changes = [[M[i] - whole[i] for M in single] for i in (0, 1)]
    return [[(1, whole[i] + q * sum(changes[i])), *((q * (1 - q), M) for M in changes[i] if M.any())] for i in (0, 1)]


def counted_rate(method, hessians, q):
    """The exact mean-square rate on fixed quadratics, from the second moments over all patterns."""
    n, N = method.network.n, null_space(method.recursion.F)
    gradient = np.vstack([np.eye(4 * n), np.hstack([np.zeros((n, 3 * n)), np.diag(hessians)])])
    moves, tracks = outcomes(method, q)
    first = sum(p * np.kron(M @ N, M @ N) for p, M in moves)
    second = sum(p * np.kron(N.T @ M @ gradient, N.T @ M @ gradient) for p, M in tracks)
    return np.sqrt(abs(np.linalg.eigvals(second @ first)).max())


def lmi_holds(method, curvature, rho, moves, tracks):
    """Whether cvxpy finds a P that passes an eigenvalue check. Use units in which L is near 1."""
    n, N = method.network.n, null_space(method.recursion.F)
    mu, L = (np.diag(np.broadcast_to(bound, n)) for bound in (curvature.mu, curvature.L))
    sector = np.block([[-2 * mu @ L, mu + L], [mu + L, -2 * np.eye(n)]]) / np.tile((L - mu).diagonal(), 2)
    P, weight, margin = cp.Variable((3 * n,) * 2, symmetric=True), cp.Variable(nonneg=True), cp.Variable()
    certain = all(np.array_equal(M, moves[0][1]) for _, M in moves)  # then the next x is no variable of its own
    known = moves[0][1] @ N if certain else np.block([[N, np.zeros((3 * n, n))], [0 * N[:n], np.eye(n)]])
    signals = np.block([[known, np.zeros((4 * n, n))], [0 * known[:n], np.eye(n)]])
    after = sum(p * (M @ signals).T @ P @ (M @ signals) for p, M in tracks)
    after += weight * signals[3 * n :].T @ sector @ signals[3 * n :]
    before, pick = rho**2 * N.T @ P @ N, np.eye(known.shape[1], signals.shape[1])
    R = before if certain else cp.Variable((known.shape[1],) * 2, symmetric=True)
    slacks = [pick.T @ R @ pick - after, P]
    if not certain:
        slacks.append(before - sum(p * (known.T @ M @ N).T @ R @ (known.T @ M @ N) for p, M in moves))
    slacks = [(M + M.T) / 2 for M in slacks]
    constraints = [*(M >> margin * np.eye(M.shape[0]) for M in slacks), cp.trace(P) == 3 * n]
    solved = reference.solved(cp.Problem(cp.Maximize(margin), constraints), "CLARABEL")
    return solved and weight.value >= 0 and all(np.linalg.eigvalsh(M.value)[0] > 0 for M in slacks)
