"""Optima of streams with more features than nodes."""

import tracemalloc

import numpy as np
import pytest
from sklearn import linear_model

from ggtlib.problems import Logistic, Ridge
from ggtlib.problems.samples import FEW_FEATURES

GAMMA = 0.05


def awkward_samples(seed, n, d):
    """Step 1 has a sample twice, step 2 a padded row, step 3 a row of weight 0, and step 4 only padding."""
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(5, n, d)) * rng.lognormal(size=d)
    y = np.resize([1.0, -1.0], (5, n))
    w = rng.uniform(0.2, 3, (5, n))
    a[1, -1] = a[1, 0]
    a[2, -1] = 0
    w[2, -1] = 0
    w[3, -1] = 0
    a[4] = 0
    w[4] = 0
    return a, y, w


@pytest.mark.parametrize("kind", [Logistic, Ridge])
@pytest.mark.parametrize(("n", "d"), [(1, 40), (4, FEW_FEATURES), (4, FEW_FEATURES + 1), (40, 41), (7, 300)])
def test_the_gradients_at_an_optimum_sum_to_zero(kind, n, d):
    a, y, w = awkward_samples(n + d, n, d)
    problem = kind(a, y, GAMMA, w)
    for k, optimum in enumerate(problem.optima(0, 5)):
        assert abs(problem.gradient(k, np.tile(optimum, (n, 1))).mean(axis=0)).max() < 1e-11


@pytest.mark.parametrize("k", range(4))
def test_the_optima_are_those_of_scikit_learn(k):
    n = 6
    a, y, w = awkward_samples(k, n, 50)
    peers = {
        Ridge: linear_model.Ridge(alpha=n * GAMMA, fit_intercept=False),
        Logistic: linear_model.LogisticRegression(
            C=1 / (n * GAMMA), fit_intercept=False, solver="newton-cholesky", tol=1e-12
        ),
    }
    for kind, peer in peers.items():
        expected = peer.fit(a[k], y[k], sample_weight=w[k]).coef_.ravel()
        np.testing.assert_allclose(kind(a, y, GAMMA, w).optimum(k), expected, atol=1e-9)


@pytest.mark.parametrize("kind", [Logistic, Ridge])
def test_no_system_of_all_features_is_formed(kind):
    d = 1000
    a, y, w = awkward_samples(0, 3, d)
    problem = kind(a, y, GAMMA, w)
    tracemalloc.start()
    problem.optima(0, 5)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < np.eye(d).nbytes / 4
