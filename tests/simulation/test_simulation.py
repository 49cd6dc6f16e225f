import helpers
import numpy as np
import pytest
from scipy.optimize import minimize

import ggtlib as ggt
from ggtlib import paper, plotting
from ggtlib.methods import DDAG, DOG, GTAdam
from ggtlib.paper.office import deal
from ggtlib.problems import Ridge, sensing_matrices, target_signal, target_tracking

NET = helpers.network()


def problem_and_loss(kind):
    """A problem, and its global loss f^k(x) from the definition."""
    if kind == "least squares":
        p = helpers.least_squares(steps=12)
        return p, lambda k, x: np.mean([np.sum((C @ x - v) ** 2) / 2 for C, v in zip(p.C, p.v[k], strict=True)])
    rng = np.random.default_rng(0)
    a, y = 2 * rng.normal(size=(13, 5, 3)), rng.choice([-1.0, 1.0], (13, 5))
    if kind == "ridge":
        return Ridge(a, y, 0.05), lambda k, x: np.mean((a[k] @ x - y[k]) ** 2) / 2 + 0.025 * x @ x
    return ggt.Logistic(a, y, 0.05), lambda k, x: np.mean(np.logaddexp(0, -y[k] * (a[k] @ x))) + 0.025 * x @ x


@pytest.mark.parametrize("kind", ["least squares", "logistic", "ridge"])
def test_regret_is_the_papers_double_sum(kind):
    problem, loss = problem_and_loss(kind)
    run = ggt.simulate(ggt.variant("d-gt", NET, 0.05), problem)
    least = [minimize(lambda x, k=k: loss(k, x), np.zeros(3), tol=1e-12).fun for k in range(13)]
    steps = [np.mean([loss(k, x) for x in run.x[k]]) - least[k] for k in range(1, 13)]
    assert run.x.shape == (13, 5, 3)
    assert not run.x[0].any()
    np.testing.assert_allclose(run.regret, np.cumsum(steps), rtol=1e-7)
    for k in range(13):
        assert abs(problem.gradient(k, np.tile(problem.optimum(k), (5, 1))).mean(axis=0)).max() < 1e-13


@pytest.mark.parametrize(("key", "omega"), [("regret_omega_4pi", 4 * np.pi), ("regret_period_50s", 2 * np.pi / 50)])
def test_reference_regrets(authors, expected, key, omega):
    signal = expected["signal"]
    problem = target_tracking(authors.C, target_signal(signal["amplitude"], signal["phase"], omega, signal["steps"]))
    for name, eta in expected["authors_eta"].items():
        run = ggt.simulate(ggt.variant(name, authors.network, eta), problem)
        assert run.regret[-1] == pytest.approx(expected[key][name], rel=1e-6)


def test_a_batch_equals_single_runs():
    problem = helpers.least_squares(steps=5000)
    methods = [helpers.method(name, NET, 0.1) for name in ggt.VARIANTS]
    methods += [kind(NET, eta) for eta in (0.01, 0.02) for kind in (DOG, GTAdam, DDAG)]
    for method, run in zip(methods, ggt.simulate_many(methods, problem, keep_x=False), strict=True):
        np.testing.assert_allclose(run.regret, ggt.simulate(method, problem).regret, rtol=1e-9)


@pytest.mark.parametrize("eta", [3.0, 1e200])
def test_divergence_is_reported_and_not_drawn(eta):
    methods = [ggt.variant("d-ge", NET, eta), ggt.variant("d-nids", NET, 0.1)]
    bad, good = ggt.simulate_many(methods, helpers.least_squares(steps=2000))
    assert bad.diverged
    assert not good.diverged
    assert not np.isnan(bad.regret).any()
    assert not np.isnan(bad.x).any()
    figure = plotting.regret_figure(paper.curves([bad, good]))
    assert f"D-GE: diverged at k = {bad.diverged_at}" in [text.get_text() for text in figure.legends[0].texts]
    assert all(np.isfinite(line.get_ydata()).all() for line in figure.axes[0].lines)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ggt.LeastSquares(np.ones((2, 1, 1)), np.ones((3, 3, 1))), "mismatched shapes"),
        (lambda: ggt.LeastSquares(np.ones((2, 1, 1)), np.full((3, 2, 1), np.nan)), "NaN"),
        (lambda: ggt.LeastSquares(np.ones((2, 1, 2)), np.ones((3, 2, 1))), "not strongly convex"),
        (lambda: ggt.Logistic(np.ones((3, 2, 1)), np.zeros((3, 2))), "-1 or 1"),
        (lambda: ggt.simulate(ggt.variant("d-gt", NET, 1), helpers.least_squares(n=4)), "mismatched shapes"),
    ],
)
def test_a_bad_problem_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_printed_signal_stands_still():
    assert np.ptp(target_signal([1], [0.3], 4 * np.pi, 100, sampling_period=1), axis=0).max() < 1e-10


def test_the_printed_sensors_are_ill_conditioned():
    def spectrum(sensing):
        C = sensing_matrices(10, 0, sensing)
        return np.linalg.eigvalsh(C.mT @ C)

    assert spectrum("authors")[:, 0].min() >= 1.5
    assert spectrum("literal")[:, -1].mean() / spectrum("literal")[:, 0].mean() > 300


def test_stream_orders():
    assert deal(7, 2, "blocks").T.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert deal(7, 2, "round-robin").T.tolist() == [[0, 2, 4], [1, 3, 5]]
    assert sorted(deal(60, 2, "shuffled").ravel()) == list(range(60)) != list(deal(60, 2, "shuffled").ravel())


def test_the_authors_unsquared_residual_ranks_differently(authors, expected):
    signal = expected["signal"]
    slow = target_tracking(authors.C, target_signal(signal["amplitude"], signal["phase"], 2 * np.pi / 50, 10_000))
    pair = [ggt.variant(name, authors.network, expected["authors_eta"][name]) for name in ("oggt", "doo-gt")]
    runs = ggt.simulate_many(pair, slow)
    residuals = [np.linalg.norm(np.einsum("imd,kid->kim", slow.C, run.x) - slow.v, axis=2).sum() for run in runs]
    assert residuals[0] < residuals[1]
    assert runs[0].regret[-1] > runs[1].regret[-1]
