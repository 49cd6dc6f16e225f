"""Failing links by brute force: Table II on the graph that is left. It shares no code with the library's messages."""

from itertools import product

import cvxpy as cp
import numpy as np
from scipy.linalg import block_diag, null_space, orth

from ggtlib.methods.table_ii import Graph
from ggtlib.methods.variants import COLUMNS
from ggtlib.paper import reference


def left(method, heard):
    """H1..H5 and the start, when node i hears j only where heard[i, j]. A weight that is lost stays at home."""
    G = Graph.of(method.network)
    W, Z = (M * heard + np.diag((M * ~heard).sum(axis=1)) for M in (G.W, G.Z))
    *H, start = COLUMNS[method.name](G._replace(W=W, Z=Z), *np.atleast_1d(method.eta))
    return *H[:5], *start


def sharing(method):
    """Which stages share a packet: "none"; "move, track" as in D-GT; or "track, move" as in D-GE."""
    H1, H2, H3, H4, H5 = (np.any(H - np.diag(H.diagonal())) for H in method.H[:5])
    if not ((H1 or H2) and (H3 or H4 or H5)) or (H2 and H5):
        return "none"
    return "move, track" if H2 else "track, move"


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


def counted_rate(method, hessians, q, shared=None):
    """The exact mean-square rate on fixed quadratics, from the second moments over all patterns."""
    n, N = method.network.n, null_space(method.recursion.F)
    gradient = np.vstack([np.eye(4 * n), np.hstack([np.zeros((n, 3 * n)), np.diag(hessians)])])
    moves, tracks = outcomes(method, q)
    chances = [p for p, _ in moves]
    moves = [M @ N for _, M in moves]
    tracks = [N.T @ M @ gradient for _, M in tracks]

    def second_moments(matrices):
        return sum(p * np.kron(M, M) for p, M in zip(chances, matrices, strict=True))

    shared = shared or sharing(method)
    if shared == "move, track":
        step = second_moments([track @ move for move, track in zip(moves, tracks, strict=True)])
    elif shared == "track, move":
        step = second_moments([move @ track for move, track in zip(moves, tracks, strict=True)])
    else:
        step = second_moments(tracks) @ second_moments(moves)
    return np.sqrt(abs(np.linalg.eigvals(step)).max())


def one_packet_lmi_holds(method, curvature, rho, q):
    """`lmi_holds` for stages that share a packet, over all patterns. The state is cut where no packet is open."""
    n, N = method.network.n, null_space(method.recursion.F)
    moves, tracks = outcomes(method, q)
    states = N.shape[1]
    weight, margin = cp.Variable(nonneg=True), cp.Variable()
    if sharing(method) == "track, move":  # on (z, next x), and the gradient
        P = cp.Variable((states + n,) * 2, symmetric=True)
        signals = block_diag(N, np.eye(2 * n))
        basis = block_diag(N, np.eye(n))
        steps = [(p, basis.T @ move @ track @ signals) for (p, move), (_, track) in zip(moves, tracks, strict=True)]
        after = sum(p * M.T @ P @ M for p, M in steps)
        after += weight * signals[3 * n :].T @ _sector(curvature, n) @ signals[3 * n :]
        pick = np.eye(states + n, states + 2 * n)
        slacks = [rho**2 * pick.T @ P @ pick - after, P]
    else:  # R bounds the next V over the gradient, as a form in the next x and the next states but for the gradient
        P = cp.Variable((states,) * 2, symmetric=True)
        to_next = tracks[0][1][:, 4 * n :]
        ahead = [(p, track[:, : 4 * n] @ move @ N) for (p, move), (_, track) in zip(moves, tracks, strict=True)]
        span = orth(np.hstack([M for _, M in ahead]))
        R = cp.Variable((span.shape[1],) * 2, symmetric=True)
        next_state = N.T @ np.hstack([span, to_next])
        signals = block_diag(span[:n], np.eye(n))
        pick = np.eye(span.shape[1], span.shape[1] + n)
        after = next_state.T @ P @ next_state + weight * signals.T @ _sector(curvature, n) @ signals
        mean = sum(p * (span.T @ M).T @ R @ (span.T @ M) for p, M in ahead)
        slacks = [pick.T @ R @ pick - after, rho**2 * P - mean, P]
    return _strictly_feasible(slacks, P, weight, margin)


def _sector(curvature, n):
    mu, L = (np.diag(np.broadcast_to(bound, n)) for bound in (curvature.mu, curvature.L))
    return np.block([[-2 * mu @ L, mu + L], [mu + L, -2 * np.eye(n)]]) / np.tile((L - mu).diagonal(), 2)


def _strictly_feasible(slacks, P, weight, margin):
    slacks = [(M + M.T) / 2 for M in slacks]
    constraints = [*(M >> margin * np.eye(M.shape[0]) for M in slacks), cp.trace(P) == P.shape[0]]
    solved = reference.solved(cp.Problem(cp.Maximize(margin), constraints), "CLARABEL")
    return solved and weight.value >= 0 and all(np.linalg.eigvalsh(M.value)[0] > 0 for M in slacks)


def lmi_holds(method, curvature, rho, moves, tracks):
    """Whether cvxpy finds a P that passes an eigenvalue check. Use units in which L is near 1."""
    n, N = method.network.n, null_space(method.recursion.F)
    sector = _sector(curvature, n)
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
    return _strictly_feasible(slacks, P, weight, margin)
