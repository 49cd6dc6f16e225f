"""Each problem's gradients, optima and regrets against its loss, written out as in its docstring."""

import numpy as np
import pytest

from ggtlib.problems import LeastSquares, Logistic, Ridge
from ggtlib.problems.custom import Custom

N, D, STEPS, GAMMA = 4, 3, 3, 0.1
rng = np.random.default_rng(0)
C = rng.normal(size=(N, 2, D))
v = rng.normal(size=(STEPS + 1, N, 2))
a = 3 * rng.normal(size=(STEPS + 1, N, D))
y = rng.choice([-1.0, 1.0], (STEPS + 1, N))
w = rng.uniform(0.5, 2, (STEPS + 1, N))
actions = rng.normal(size=(STEPS, 2, N, D))  # two runs, from k = 1


def least_squares(k, i, x):
    return np.sum((C[i] @ x - v[k, i]) ** 2) / 2


def logistic(k, i, x):
    return w[k, i] * np.log(1 + np.exp(-y[k, i] * a[k, i] @ x)) + GAMMA / 2 * x @ x


def ridge(k, i, x):
    return w[k, i] * (a[k, i] @ x - y[k, i]) ** 2 / 2 + GAMMA / 2 * x @ x


class OwnLogistic:
    """A user's loss, which leaves its optima to be searched for."""

    d = D
    gradient = Logistic(a, y, GAMMA, w).gradient

    def value(self, k, x):
        return [logistic(k, i, x[i]) for i in range(N)]


each_problem = pytest.mark.parametrize(
    ("problem", "loss"),
    [
        pytest.param(LeastSquares(C, v), least_squares, id="least-squares"),
        pytest.param(Logistic(a, y, GAMMA, w), logistic, id="logistic"),
        pytest.param(Ridge(a, y, GAMMA, w), ridge, id="ridge"),
        pytest.param(Custom(OwnLogistic(), N, None, STEPS), logistic, id="custom"),
    ],
)


@each_problem
def test_gradients_are_the_slopes_of_the_losses(problem, loss):
    x = actions[0]
    gradients = problem.gradient(2, x)
    for run, i, j in np.ndindex(x.shape):
        move = 1e-6 * np.eye(D)[j]
        slope = (loss(2, i, x[run, i] + move) - loss(2, i, x[run, i] - move)) / 2e-6
        assert gradients[run, i, j] == pytest.approx(slope, abs=1e-6)
    np.testing.assert_allclose(problem.gradient(2, x[0]), gradients[0])


@each_problem
def test_the_gradients_at_an_optimum_sum_to_zero(problem, loss):
    for k in range(STEPS + 1):
        at_optimum = np.tile(problem.optimum(k), (N, 1))
        assert abs(problem.gradient(k, at_optimum).sum(axis=0)).max() < 1e-9


@each_problem
def test_the_regret_is_the_mean_excess_of_the_global_loss(problem, loss):
    def global_loss(k, x):
        return np.mean([loss(k, i, x) for i in range(N)])

    regrets, optima = problem.regrets(1, actions)
    for step, run in np.ndindex(regrets.shape):
        at_actions = np.mean([global_loss(step + 1, x) for x in actions[step, run]])
        assert regrets[step, run] == pytest.approx(at_actions - global_loss(step + 1, optima[step]))
