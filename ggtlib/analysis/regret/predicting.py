"""The regret bound of a method that predicts: it pays for the predictor's misses on the path of the optimum.

Let xi* be the predictor's states when it is fed the states at rest z*[k], from any starting values, and let miss be
z* less its guess. The error has m + 1 parts, each like the plain method's: xi - xi*, with the miss taken out of the
first so that it is guess - z*; and then the miss.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ..._arrays import Array
from ...methods.predicted_linear import Predicted
from ...methods.predictor import Predictor
from ...problems import Problem
from ...simulation import Run
from ..drift import Optimum, optima
from ..runs import at_rest
from .drifting_plant import Drifting

GAIN_FACTOR = 2  # at the least gain, V is inflated. With a good model, V at the start is nearly all of the bound.
FITTED_STEPS = 200  # the starting values are fitted to so many first optima; an exact model needs only m


def with_predictor(plain: Drifting, predictor: Predictor) -> Drifting:
    """The plant of the whole error, whose inputs r and dg are the next misses of x* and of the gradients there."""
    m = predictor.order
    guess = np.eye(1, m + 1)
    from_plain = np.append(predictor.b, 0)[:, None]
    own = np.zeros((m + 1, m + 1))
    own[:m, :m] = predictor.a
    own[:m, m] = predictor.a[:, 0]  # the miss that was taken out of the first part
    from_miss = np.eye(m + 1, 1, k=-m) - guess.T
    return replace(
        plain,
        A=_kron(own, plain.kernel) + _kron(from_plain @ guess, plain.A),
        B=_kron(from_plain, plain.B),
        C=_kron(guess, plain.C),
        output=_kron(guess, plain.output),
        cost=_kron(guess, plain.cost),
        invariant=_kron(np.eye(m + 1), plain.invariant),
        scale=np.tile(plain.scale, m + 1),
        moves=_kron(from_miss, plain.moves),
        pulls=_kron(from_miss, plain.pulls),
    )


def starting_values(predictor: Predictor, problem: Problem) -> list[Array]:
    """Two choices of xi*[1], on the optimum and its gradients stacked: each has shape (m, 1 + n, d).

    One has the optimum at rest before the run. The other continues its path backwards, so that an exact model never
    misses.
    """
    path = np.array([_stacked(optimum) for optimum in islice(optima(problem), FITTED_STEPS)])
    at_rest_before = predictor.start(path[0])
    missed = np.array(list(_misses_on(predictor, at_rest_before, iter(path))))
    # A change of the starting values reaches the guess of step k through the first row of a^(k-1).
    reach = np.array([np.linalg.matrix_power(predictor.a, k)[0] for k in range(len(path))])
    change, *_ = np.linalg.lstsq(reach, missed.reshape(len(path), -1))
    return [at_rest_before, at_rest_before + change.reshape(at_rest_before.shape)]


def misses(predictor: Predictor, start: Array, problem: Problem) -> Iterator[Optimum]:
    """The misses of x* and of the gradients there, for k = 1..K."""
    for miss in _misses_on(predictor, start, map(_stacked, optima(problem))):
        yield _unstacked(miss)


def first_error(run: Run, method: Predicted, start: Array, first_miss: Optimum) -> Array:
    """The m + 1 parts of the error at step 1, one below the other."""
    space = method.plain_recursion.space
    rows = space.n * space.d
    x = run.x0.reshape(rows, -1)
    gradients = run.problem.gradient(0, run.x0).reshape(rows, -1)
    xi = method.predictor.start(space.Sx @ x + space.Sg @ gradients)
    errors = xi - np.array([at_rest(method.plain, _unstacked(values)) for values in start])
    miss = at_rest(method.plain, first_miss)
    errors[0] -= miss
    return np.concatenate([*errors, miss])


def _misses_on(predictor: Predictor, states: Array, path: Iterator[Array]) -> Iterator[Array]:
    for value in path:
        yield value - states[0]
        states = predictor.advance(states, value)


def _stacked(optimum: Optimum) -> Array:
    return np.vstack([optimum.x, optimum.gradients])


def _unstacked(values: Array) -> Optimum:
    return Optimum(x=values[0], gradients=values[1:])


def _kron(small: Array, matrix: Array) -> Array:
    """For the matrix, or each of its blocks."""
    return np.kron(small.reshape((1,) * (matrix.ndim - 2) + small.shape), matrix)
