"""The paper's statements on losses that change arbitrarily, and counterexamples to those that are false."""

import helpers
import numpy as np
import pytest
from helpers.adversary import Adversary, errors, norms
from helpers.known_optima import agreeing_on

import ggtlib as ggt
from ggtlib import bounds
from ggtlib.analysis import least_condition

N, D, K = 4, 2, 60


def curvature_of(seed):
    """Per-node numbers for even seeds, and singular matrices M_i for odd ones. The units vary."""
    rng, unit = np.random.default_rng(seed), 10.0 ** (seed % 3 - 1)
    if seed % 2 == 0:
        return ggt.Curvature(unit * rng.uniform(0.1, 0.4, N), unit * rng.uniform(0.7, 1.3, N))
    angles = np.pi * np.arange(N) / N + rng.uniform()
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return ggt.Curvature(0.6 * unit * directions[:, :, None] * directions[:, None], unit * rng.uniform(0.7, 1.3, N))


@pytest.mark.parametrize("seed", range(6))
def test_lemma_1(seed):
    curvature = curvature_of(seed)
    problem, rng, tightest = Adversary(curvature, N, D, K, seed), np.random.default_rng(seed), np.inf
    for k in range(K):
        x, y = problem.best[k] + rng.normal(size=(2, N, D)) * rng.choice([0.01, 1, 10])
        for M, L, dx, du in zip(*curvature.per_node(N, D), x - y, problem.gradient(k, x) - problem.gradient(k, y)):  # noqa: B905
            inverse = np.linalg.inv(L * np.eye(D) - M)
            form = -2 * L * dx @ inverse @ M @ dx + 2 * dx @ inverse @ (M + L * np.eye(D)) @ du - 2 * du @ inverse @ du
            tightest = min(tightest, form / (L * dx @ dx))
    assert abs(tightest) < 1e-8  # never negative, and the losses do reach the edge of the class


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_every_statement_holds_at_every_step(name, seed):
    curvature = curvature_of(seed)
    method = helpers.method(name, helpers.network(N, seed), (0.1 if name == "d-ge" else 0.3) / curvature.mean_L)
    problem = Adversary(curvature, N, D, K, seed, drift=(0.3, 0.3, 0, 0, 2, 2)[seed], start=(0, 5)[seed > 1])
    run, cert = ggt.simulate(method, problem), ggt.certify(method, curvature)
    if seed == 0:
        cert = least_condition(method, curvature, (1 + 9 * cert.rho) / 10)
    before, after, rest = errors(run)
    moves = np.append(0, norms(np.diff(rest, axis=0), cert.P))
    slopes = [
        max(np.linalg.norm(problem.gradient(k, np.tile(x, (N, 1))).mean(axis=0)) for x in run.x[k])
        for k in range(1, K + 1)
    ]
    assert np.all(norms(after, cert.P) <= cert.rho * norms(before, cert.P) + 1e-9)
    assert np.all(np.linalg.norm(after, axis=(1, 2)) <= bounds.corollary_1(run, cert))
    assert np.all(slopes <= bounds.corollary_2(run, cert))
    for p in (1, 2):
        np.testing.assert_allclose(bounds.track_length(run, cert, p), np.cumsum(moves**p), rtol=1e-6, atol=1e-9)
        assert np.all(bounds.track_length(run, cert, p) <= bounds.lemma_2(run, cert, p))
        assert np.all(np.cumsum(norms(before, cert.P) ** p) <= bounds.lemma_3(run, cert, p))
        assert np.all(run.regret <= bounds.condition_form(run, cert, p))
    assert np.all(run.regret <= bounds.theorem_2(run, cert))
    assert np.all(run.regret <= bounds.theorem_3(run, cert))

    direct = ggt.certify_regret(method, curvature)
    budget = direct.running_bound(run)
    # The proof's own inequality, which is sharper: the regret so far plus what is still stored.
    assert np.all(np.append(0, run.regret[:-1]) + norms(before, direct.P) ** 2 <= budget * (1 + 1e-9))
    assert np.all(run.regret <= budget)
    assert direct.bound(run) == budget[-1]


def test_the_quantities_on_a_case_worked_by_hand():
    # Two nodes with f_i(x) = (x - v_i)^2 / 2. The optima are 0, 1, 4, 4, and the gradients there 0, ±1, ±1, ±3.
    v = np.array([[0, 0], [0, 2], [3, 5], [1, 7.0]])
    problem = ggt.LeastSquares(np.ones((2, 1, 1)), v[..., None])
    run = ggt.simulate(ggt.variant("dog", ggt.Network(np.full((2, 2), 0.5)), 1), problem)
    np.testing.assert_allclose(run.x[..., 0], [[0, 0], [0, 0], [0, 2], [4, 4]], atol=1e-12)
    np.testing.assert_allclose(bounds.path_length(run), [0, 3, 3])
    np.testing.assert_allclose(bounds.path_length(run, 2), [0, 9, 9])
    np.testing.assert_allclose(bounds.gradient_difference(run, 2), [0, 0, 8], atol=1e-12)
    np.testing.assert_allclose(bounds.observed_variation(run), [2, 5, 11])
    np.testing.assert_allclose(bounds.loss_variation(run), np.cumsum(np.sqrt([4, 18, 8])))


def test_lemma_2_is_false_without_n():
    method = ggt.variant("d-nids", ggt.Network(np.full((8, 8), 1 / 8)), 0.5)
    cert = least_condition(method, ggt.Curvature(1, 1), 0.9)
    run, top = ggt.simulate(method, agreeing_on([0, 0, 1], 8)), np.linalg.eigvalsh(cert.P)[-1]
    for p in (1, 2):
        printed = (2 * top) ** (p / 2) * (bounds.path_length(run, p) + bounds.gradient_difference(run, p))
        assert printed[-1] < bounds.track_length(run, cert, p)[-1] <= bounds.lemma_2(run, cert, p)[-1]


def test_corollary_2_is_false_with_a_maximum():
    L, eta, rho = 1e-3, 800, 0.492
    method = ggt.variant("d-ge", ggt.Network([[1]]), eta)
    P = np.array([[1.2, eta, 0], [eta, eta**2, 0], [0, 0, 0.2]])
    cert = ggt.Certificate(method, ggt.Curvature(L, L), rho, P)
    assert cert.verify()
    run = ggt.simulate(method, agreeing_on([2.75, 0, -1], 1, L))
    start, sigma = norms(errors(run).before, P)[0], bounds.track_length(run, cert)[-1]
    printed = L * rho / np.sqrt(np.linalg.eigvalsh(P)[0]) * max(sigma, rho * start)
    assert 1.1 * printed < abs(run.problem.gradient(2, run.x[2]).item()) <= bounds.corollary_2(run, cert)[-1]


def test_theorem_3_is_false_without_the_starting_error():
    method = ggt.variant("d-gt", helpers.network(3), 0.5)
    cert, run = ggt.certify(method, ggt.Curvature(1, 1)), ggt.simulate(method, agreeing_on([1] * 9, 3))
    # The optimum never moves, so sigma = 0, and the printed bound is a multiple of sigma.
    assert bounds.track_length(run, cert)[-1] == 0
    assert 0 < run.regret[-1] <= bounds.theorem_3(run, cert)[-1] <= bounds.condition_form(run, cert, 1)[-1]
