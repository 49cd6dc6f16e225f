"""A primal-dual interior-point method for LMIs in one symmetric matrix and a few numbers.

General solvers treat each entry of P as an unrelated variable. Here P enters only as T'PT, so the
Newton matrix is a short sum of Kronecker products. Callers check what comes out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from .._arrays import Array


@dataclass(frozen=True)
class Constraint:
    """constant + sum(sign T'PT for sign, T in terms) + sum(y[i] scalars[i]) is positive semidefinite."""

    constant: Array
    terms: Sequence[tuple[float, Array]]
    scalars: Array

    def linear(self, P: Array, y: Array) -> Array:
        result: Array = sum(sign * T.T @ P @ T for sign, T in self.terms) + self.scalars.T @ y
        return result

    def adjoint(self, X: Array) -> Array:
        """The gradient of <X, linear(P, y)> in the packed variables."""
        matrix = sum(sign * T @ X @ T.T for sign, T in self.terms)
        upper = _layout(len(self.terms[0][1]))[0]
        return np.concatenate([(matrix + np.transpose(matrix))[upper], (self.scalars * X).sum(axis=(1, 2))])


def minimise(cost: Array, constraints: Sequence[Constraint], P: Array, y: Array, gap: float) -> Array:
    """Lower cost . y from a strictly feasible (P, y), to a relative duality gap. Returns (P, y) packed.

    Every iterate is strictly feasible, so an early stop costs accuracy but never validity.
    """
    size, upper = len(P), _layout(len(P))[0]
    point = np.concatenate([(P - np.diag(np.diag(P)) / 2)[upper], y])
    c = np.concatenate([np.zeros(len(upper[0])), cost])
    order = sum(len(k.constant) for k in constraints)
    best, residual = point, 1.0
    X: list[Array] = []
    try:
        for _ in range(100):
            S = [k.constant + k.linear(*unpack(point, size)) for k in constraints]
            roots = [np.linalg.inv(np.linalg.cholesky(s)) for s in S]
            best, inverses = point, [r.T @ r for r in roots]
            X = X or [(c @ point) * inverse for inverse in inverses]
            mu = sum(np.vdot(x, s) for x, s in zip(X, S, strict=True)) / order
            if order * mu < gap * (c @ point) and residual < gap:
                break
            point, X, dual_step = _advance(constraints, c, point, X, S, roots, inverses, mu)
            residual *= 1 - dual_step
    except np.linalg.LinAlgError:
        pass
    return best


def unpack(point: Array, size: int) -> tuple[Array, Array]:
    upper = _layout(size)[0]
    P = np.zeros((size, size))
    P[upper] = point[: len(upper[0])]
    return P + P.T, point[len(upper[0]) :]


def _advance(
    constraints: Sequence[Constraint],
    c: Array,
    point: Array,
    X: list[Array],
    S: list[Array],
    roots: list[Array],
    inverses: list[Array],
    mu: float,
) -> tuple[Array, list[Array], float]:
    """One predictor-corrector step along the HKM direction."""
    size, blocks = len(constraints[0].terms[0][1]), range(len(constraints))
    factor = _factor(_newton_matrix(constraints, X, inverses, size))
    dual_roots = [np.linalg.inv(np.linalg.cholesky(x)) for x in X]

    def direction(targets: list[Array]) -> tuple[Array, list[Array], list[Array], float, float]:
        right = sum(constraints[b].adjoint(targets[b]) for b in blocks) - c
        move = cho_solve(factor, right, check_finite=False)
        dS = [k.linear(*unpack(move, size)) for k in constraints]
        dX = [targets[b] - X[b] - X[b] @ dS[b] @ inverses[b] for b in blocks]
        dX = [(d + d.T) / 2 for d in dX]
        return move, dS, dX, _reach(roots, dS), _reach(dual_roots, dX)

    _, dS, dX, primal, dual = direction([0 * x for x in X])
    predicted = sum(np.vdot(X[b] + dual * dX[b], S[b] + primal * dS[b]) for b in blocks)
    centring = np.clip(predicted / mu / sum(map(len, S)), 0.03, 1) ** 2
    move, _, dX, primal, dual = direction([centring * mu * inverses[b] - dX[b] @ dS[b] @ inverses[b] for b in blocks])
    return point + primal * move, [X[b] + dual * dX[b] for b in blocks], dual


def _reach(roots: list[Array], moves: list[Array]) -> float:
    """A step length of at most 1 that stays well inside the cone."""
    worst = min(np.linalg.eigvalsh(r @ move @ r.T)[0] for r, move in zip(roots, moves, strict=True))
    return float(0.9 / max(-worst, 0.9))


def _factor(matrix: Array) -> tuple[Array, bool]:
    # Near the optimum the matrix is singular to rounding.
    matrix.flat[:: len(matrix) + 1] *= 1 + 1e-13
    factor, lower = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
    return factor, lower


def _newton_matrix(constraints: Sequence[Constraint], X: list[Array], inverses: list[Array], size: int) -> Array:
    _, straight, crossed = _layout(size)
    left, right, columns = [], [], []
    for k, x, inverse in zip(constraints, X, inverses, strict=True):
        for sign, T in k.terms:
            for other_sign, other in k.terms:
                left.append((sign * other_sign * T @ x @ other.T).ravel())
                right.append((T @ inverse @ other.T).ravel())
        columns.append([k.adjoint(x @ scalar @ inverse) for scalar in k.scalars])
    products = (np.array(left + right).T @ np.array(right + left)).ravel()
    border, count = np.sum(columns, axis=0), len(straight)
    matrix = np.empty((border.shape[1], border.shape[1]))
    np.add(products.take(straight), products.take(crossed), out=matrix[:count, :count])
    matrix[count:], matrix[:, count:] = border, border.T
    return matrix


@lru_cache(maxsize=2)
def _layout(size: int) -> tuple[tuple[Array, Array], Array, Array]:
    """The upper triangle, and where the products U[i,k] V[j,l] and U[i,l] V[j,k] lie in an outer product."""
    i, j = np.triu_indices(size)
    rows = (i * size**3 + j * size)[:, None]
    return (i, j), rows + i * size**2 + j, rows + j * size**2 + i
