"""Nodes with one row or none, and columns that hardly vary."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.preprocessing import scale

import ggtlib as ggt
from ggtlib.learning import Settings, learn
from ggtlib.learning.replay import Dealer

PATH = ggt.read_network("path:4")
RNG = np.random.default_rng(0)
X = RNG.normal(size=(120, 2))
Y = X @ [2, -0.5] + 0.3 * RNG.normal(size=120)
QUICK = Settings("least-squares", method="d-nids", eta=0.16, cap=6, intercept=True)


@pytest.mark.parametrize("counts", [(60, 0, 0, 60), (0, 119, 1, 0), (0, 0, 0, 120)])
@pytest.mark.parametrize("loss", ["least-squares", "logistic"])
def test_nodes_without_rows_relay_and_all_reach_the_batch_fit(counts, loss):
    gamma = 0.1
    settings = Settings(loss, gamma=gamma, method="d-nids", intercept=False, replay=3000)
    if settings.classifies:
        y = Y > 0
        batch = LogisticRegression(C=1 / (gamma * len(X)), fit_intercept=False)
    else:
        y = Y - Y.mean()
        batch = Ridge(alpha=gamma * len(X), fit_intercept=False)
    learned = learn(PATH, X, y, settings, nodes=np.repeat(range(4), counts), notify=print)
    expected = batch.fit(scale(X), y).coef_.ravel() / X.std(axis=0)
    assert abs(learned.models["mean"][:, :2] - expected).max() < 0.05 * abs(expected).max()

    assert learned.guaranteed
    certified = learned.choice.certificate.curvature
    for problem in (learned.stream.problem, Dealer(learned.stream.replay, 500, 0).losses(0, 500)):
        assert problem.curvature.mu >= certified.mu
        assert np.max(problem.curvature.L) <= certified.mean_L * (1 + 1e-12)


def test_one_row_at_each_node_is_enough():
    learned = learn(PATH, X[:4], Y[:4], Settings("least-squares", method="d-nids"), notify=print)
    assert learned.scores["mean"]["rmse"] < 0.3 * learned.scores["guess"]["rmse"]


def test_a_nodes_only_row_is_learnt_and_not_set_aside():
    nodes = np.repeat(range(4), (1, 59, 60, 0))
    learned = learn(PATH, X, Y, Settings("least-squares", eta=0.05, method="d-nids"), nodes=nodes, notify=print)
    assert learned.stream.lineup.lengths.tolist() == [1, 53, 54, 0]


@pytest.mark.parametrize(
    "column",
    [
        np.where(X[:, 0] > 0, 0.1 + 0.2, 0.3),
        np.where(X[:, 0] > 0, 0.1 + 0.2, 0.3) * -1e30,
        np.where(X[:, 0] > 0, 0.1 + 0.2, 0.3) * 1e-30,
        np.diff(0.1 * np.arange(121)),
    ],
)
def test_a_column_that_is_constant_but_for_rounding_is_left_out(column):
    assert np.ptp(column) > 0
    notices = []
    learned = learn(PATH, np.column_stack([X, column]), Y, QUICK, notify=notices.append)
    assert "X: left out column 'x2', which is constant" in notices
    np.testing.assert_array_equal(learned.models["mean"], learn(PATH, X, Y, QUICK).models["mean"])


@pytest.mark.parametrize(("offset", "unit"), [(1e9, 1), (1.7e18, 1e9), (1e14, 10), (1, 1e-9), (0, 1e-20)])
def test_a_small_signal_on_a_large_offset_is_kept(offset, unit):
    moved = np.column_stack([offset + unit * X[:, 0], X[:, 1]])
    weights = learn(PATH, moved, Y, QUICK).models["mean"][:, 0]
    np.testing.assert_allclose(weights * unit, learn(PATH, X, Y, QUICK).models["mean"][:, 0], rtol=1e-3)
