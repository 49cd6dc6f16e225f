"""A primal-dual interior-point method for LMIs in one symmetric matrix P and a few numbers y.

General solvers treat each entry of P as an unrelated variable. Here P enters only as T'PT, so the Newton matrix is a
short sum of Kronecker products. Callers check what comes out.

The variables are packed in one vector: the upper triangle of P with its diagonal halved, then y. Each constraint has
a value S and a dual matrix X. Both stay positive definite, while mu, the mean eigenvalue of XS, is driven to zero.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from .._arrays import Array, symmetric

MOST_STEPS = 100  # ends a search that stalls
BOUNDARY_SHARE = 0.9  # a step goes at most this share of the way to the cone's boundary, to stay well inside
LEAST_SHRINK = 0.03  # no step aims below the square of this times mu, which keeps the iterates near the central path
NEARLY_FEASIBLE = 1e-9  # a dual residual below this makes the duality gap a fair bound on what can be gained
DIAGONAL_LIFT = 1e-13  # near the optimum the Newton matrix is singular to rounding


class Point(NamedTuple):
    P: Array  # (size, size), symmetric
    y: Array  # (numbers,)


class Term(NamedTuple):
    """weight T'PT, for T of shape (size, rows)."""

    weight: float
    T: Array


@dataclass(frozen=True)
class Constraint:
    """constant + the sum of the terms + the sum of y[i] scalars[i] is positive semidefinite."""

    constant: Array  # (rows, rows)
    terms: Sequence[Term]
    scalars: Array  # (numbers, rows, rows)

    @property
    def size(self) -> int:
        """The number of rows of P."""
        _, T = self.terms[0]
        return len(T)

    def linear(self, point: Point) -> Array:
        """The constraint's value without its constant."""
        in_P = sum(weight * T.T @ point.P @ T for weight, T in self.terms)
        return np.asarray(in_P + self.scalars.T @ point.y)

    def adjoint(self, X: Array) -> Array:
        """The gradient of <X, linear(point)> in the packed variables."""
        in_P = sum(weight * T @ X @ T.T for weight, T in self.terms)
        in_triangle = (in_P + np.transpose(in_P))[_layout(self.size).upper]
        in_y = (self.scalars * X).sum(axis=(1, 2))
        return np.concatenate([in_triangle, in_y])


class _Block(NamedTuple):
    """A constraint at the current iterate."""

    constraint: Constraint
    S: Array
    S_whitener: Array
    S_inverse: Array
    X: Array


class _Direction(NamedTuple):
    """A move of the packed variables, with that of each S and X, and how far each side can follow it."""

    move: Array
    dS: list[Array]
    dX: list[Array]
    primal_step: float
    dual_step: float


def minimise(
    cost: Array, constraints: Sequence[Constraint], start: Point, gap: float, threshold: float | None = None
) -> Point:
    """Lower cost . y from a strictly feasible start, to a relative duality gap.

    Every iterate is strictly feasible, so an early stop costs accuracy but never validity. With a `threshold`, it
    stops as soon as the cost is below that, or clearly cannot get there.
    """
    size = len(start.P)
    packed = _pack(start)
    packed_cost = np.concatenate([np.zeros(len(packed) - len(cost)), cost])
    best = _unpack(packed, size)
    duals: Sequence[Array | None] = [None] * len(constraints)
    dual_residual = 1.0  # as a share of the start's

    with suppress(np.linalg.LinAlgError):  # rounding has reached the boundary, and the last iterate stands
        for _ in range(MOST_STEPS):
            point = _unpack(packed, size)
            objective = packed_cost @ packed
            blocks = [_block(each, point, X, objective) for each, X in zip(constraints, duals, strict=True)]
            best = point

            mu = sum(np.vdot(block.X, block.S) for block in blocks) / _rows(blocks)
            if _rows(blocks) * mu < gap * objective and dual_residual < gap:
                break
            if threshold is not None:
                out_of_reach = objective - _rows(blocks) * mu > threshold and dual_residual < NEARLY_FEASIBLE
                if objective < threshold or out_of_reach:
                    break

            direction = _predict_and_correct(blocks, packed_cost, mu)
            packed = packed + direction.primal_step * direction.move
            duals = [block.X + direction.dual_step * dX for block, dX in zip(blocks, direction.dX, strict=True)]
            dual_residual *= 1 - direction.dual_step
    return best


def _block(constraint: Constraint, point: Point, X: Array | None, objective: float) -> _Block:
    """Raises LinAlgError unless the point is strictly feasible. Without an X yet, it takes one on the central path."""
    S = constraint.constant + constraint.linear(point)
    whitener = _whitener(S)
    inverse = whitener.T @ whitener
    if X is None:
        X = objective * inverse
    return _Block(constraint, S, whitener, inverse, X)


def _rows(blocks: list[_Block]) -> int:
    return sum(len(block.S) for block in blocks)


def _whitener(matrix: Array) -> Array:
    """R with R matrix R' = I."""
    return np.linalg.inv(np.linalg.cholesky(matrix))


def _predict_and_correct(blocks: list[_Block], packed_cost: Array, mu: float) -> _Direction:
    """Mehrotra's step: see how far a direction that aims at mu = 0 gets, and aim again by that."""
    newton = _NewtonSystem(blocks, packed_cost)
    trial = newton.direction([np.zeros_like(block.X) for block in blocks])
    moves = list(zip(blocks, trial.dX, trial.dS, strict=True))

    trial_gap = 0.0
    for block, dX, dS in moves:
        trial_gap += np.vdot(block.X + trial.dual_step * dX, block.S + trial.primal_step * dS)
    shrink = np.clip(trial_gap / mu / _rows(blocks), LEAST_SHRINK, 1)
    aim = shrink**2 * mu
    return newton.direction([aim * block.S_inverse - dX @ dS @ block.S_inverse for block, dX, dS in moves])


class _NewtonSystem:
    """The equations of the HKM direction at one iterate, factorised once for both directions of a step."""

    def __init__(self, blocks: list[_Block], packed_cost: Array) -> None:
        self.blocks = blocks
        self.packed_cost = packed_cost
        self.size = blocks[0].constraint.size
        matrix = _newton_matrix(blocks, self.size)
        matrix.flat[:: len(matrix) + 1] *= 1 + DIAGONAL_LIFT
        self.factor = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        self.X_whiteners = [_whitener(block.X) for block in blocks]

    def direction(self, targets: list[Array]) -> _Direction:
        """The direction with X + dX + X dS S^-1 = target in each block, and X + dX dual feasible."""
        aims = list(zip(self.blocks, targets, strict=True))
        right_side = sum(block.constraint.adjoint(target) for block, target in aims) - self.packed_cost
        move = cho_solve(self.factor, right_side, check_finite=False)
        change = _unpack(move, self.size)

        dS = []
        dX = []
        for block, target in aims:
            dS.append(block.constraint.linear(change))
            dX.append(symmetric(target - block.X - block.X @ dS[-1] @ block.S_inverse))

        primal_step = _step_length([block.S_whitener for block in self.blocks], dS)
        dual_step = _step_length(self.X_whiteners, dX)
        return _Direction(move, dS, dX, primal_step, dual_step)


def _step_length(whiteners: list[Array], moves: list[Array]) -> float:
    """A step of at most 1 along these moves that stays well inside the cone."""
    steepest = min(np.linalg.eigvalsh(R @ move @ R.T)[0] for R, move in zip(whiteners, moves, strict=True))
    return float(BOUNDARY_SHARE / max(-steepest, BOUNDARY_SHARE))


def _newton_matrix(blocks: list[_Block], size: int) -> Array:
    """The matrix of move -> the sum over the blocks of adjoint(X linear(move) S^-1)."""
    # Between entries of P, each pair of terms gives U (x) V + V (x) U. One product of matrices sums them all.
    Us = []
    Vs = []
    for block in blocks:
        for (weight1, T1), (weight2, T2) in product(block.constraint.terms, repeat=2):
            Us.append((weight1 * weight2 * T1 @ block.X @ T2.T).ravel())
            Vs.append((T1 @ block.S_inverse @ T2.T).ravel())
    products = (np.array(Us + Vs).T @ np.array(Vs + Us)).ravel()
    border = np.sum([_rows_for_y(block) for block in blocks], axis=0)

    layout = _layout(size)
    entries = len(layout.straight)
    variables = border.shape[1]
    matrix = np.empty((variables, variables))
    np.add(products.take(layout.straight), products.take(layout.crossed), out=matrix[:entries, :entries])
    matrix[entries:] = border
    matrix[:, entries:] = border.T
    return matrix


def _rows_for_y(block: _Block) -> list[Array]:
    """A block's share of the Newton matrix's last rows."""
    constraint = block.constraint
    return [constraint.adjoint(block.X @ scalar @ block.S_inverse) for scalar in constraint.scalars]


def _pack(point: Point) -> Array:
    halved = point.P - np.diag(np.diag(point.P)) / 2
    return np.concatenate([halved[_layout(len(halved)).upper], point.y])


def _unpack(packed: Array, size: int) -> Point:
    entries = size * (size + 1) // 2
    triangle = np.zeros((size, size))
    triangle[_layout(size).upper] = packed[:entries]
    return Point(P=triangle + triangle.T, y=packed[entries:])


class _Layout(NamedTuple):
    """For entries (i, j) and (k, l) of the upper triangle: places in the flat outer product of U and V."""

    upper: tuple[Array, Array]  # the rows and columns of the triangle's entries
    straight: Array  # (entries, entries): where U[i, k] V[j, l] lies
    crossed: Array  # (entries, entries): where U[i, l] V[j, k] lies


@lru_cache(maxsize=2)  # a search keeps to one size, and the tables are large
def _layout(size: int) -> _Layout:
    i, j = np.triu_indices(size)
    first_pair = (i * size**3 + j * size)[:, None]
    return _Layout(upper=(i, j), straight=first_pair + i * size**2 + j, crossed=first_pair + j * size**2 + i)
