"""The paper's remaining systems against their own equations, and a user's own loss and method."""

import math
from types import SimpleNamespace

import helpers
import numpy as np
import pytest
from scipy.linalg import block_diag

import ggtlib as ggt
from ggtlib import methods

NET, PROBLEM = helpers.network(), helpers.least_squares()
W, I, ONE, K = NET.W, np.eye(5), np.ones(5), PROBLEM.steps
X0 = np.random.default_rng(2).dirichlet(np.ones(3), 5)


def assert_iterates(method, x):
    np.testing.assert_allclose(ggt.simulate(method, PROBLEM, x0=X0).x, x, atol=1e-11)


def sqrt(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.T


@pytest.mark.parametrize(
    ("A", "B", "C", "hops"),
    [((I + W) / 2, sqrt((I - W) / 2), I, 1), (I, sqrt((I - W) / 2), (I + W) / 2, 1), (W @ W, I - W, I, 2)],
    ids=["exact diffusion", "EXTRA", "ATC tracking"],
)
def test_alghunaim_yuan(A, B, C, hops):
    x, y = [X0], 0 * X0
    for k in range(K):
        x.append(A @ (C @ x[k] - 0.1 * PROBLEM.gradient(k, x[k])) - B @ y)
        y = y + B @ x[-1]
    method = methods.alghunaim_yuan(NET, A, B, C, 0.1, hops=hops)
    assert_iterates(method, x)
    assert ggt.certify(method, PROBLEM.curvature).rho < 1
    if hops == 2:
        with pytest.raises(ValueError, match="share no edge"):
            methods.alghunaim_yuan(NET, A, B, C, 0.1)


def test_the_printed_alghunaim_yuan_form_is_another_method():
    A, B, x, y = (I + W) / 2, sqrt((I - W) / 2), X0, 0 * X0
    for k in range(K):
        x, y = A @ (x - 0.1 * PROBLEM.gradient(k, x)) - B @ y, y + B @ x
    assert abs(ggt.simulate(methods.alghunaim_yuan(NET, A, B, I, 0.1), PROBLEM, x0=X0).final - x).max() > 1e-3


def test_d2_is_d_nids_after_its_first_step():
    V, g = (I + W) / 2, PROBLEM.gradient
    x = [X0, V @ (X0 - 0.1 * g(0, X0))]
    for k in range(1, K):
        x.append(V @ (2 * x[k] - x[k - 1] - 0.1 * (g(k, x[k]) - g(k - 1, x[k - 1]))))
    d2 = methods.alghunaim_yuan(NET, V, sqrt(I - V), I, 0.1)
    assert_iterates(d2, x)
    for ours, theirs in zip(d2.H, ggt.variant("d-nids", NET, 0.1).H, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-12)


@pytest.mark.parametrize("r", [0, 3])
def test_dlm(r):
    c, degree = 1.5, NET.degrees[:, None]
    laplacian = np.diag(NET.degrees) - NET.adjacency.toarray()
    x, dual = [X0], 0
    for k in range(K):
        x.append(x[k] - (PROBLEM.gradient(k, x[k]) + c * laplacian @ x[k] + dual) / (2 * c * degree + r))
        dual = dual + c * laplacian @ x[-1]
    assert_iterates(methods.dlm(NET, c, r), x)
    pgpda = ggt.simulate(ggt.variant("d-pgpda", NET, 1 / c), PROBLEM).x
    assert np.allclose(ggt.simulate(methods.dlm(NET, c, r), PROBLEM).x, pgpda) == (r == 0)


def test_extra_with_a_chosen_v():
    V, g = 0.4 * I + 0.6 * W, PROBLEM.gradient
    x = [X0, W @ X0 - 0.1 * g(0, X0)]
    for k in range(1, K):
        x.append(x[k] + W @ x[k] - V @ x[k - 1] - 0.1 * (g(k, x[k]) - g(k - 1, x[k - 1])))
    assert_iterates(methods.extra(NET, 0.1, V), x)
    for bad in (W, I, 0.9 * V):
        with pytest.raises(ValueError, match="V must be"):
            methods.extra(NET, 0.1, bad)


def box(point):
    return np.clip(point, 0, 0.4)


STEPS = {
    "euclidean": ({"project": box}, lambda y, g: box(y - 0.2 * g)),
    "entropic": ({"geometry": "entropic"}, lambda y, g: (w := y * np.exp(-0.2 * g)) / w.sum(axis=1, keepdims=True)),
}


@pytest.mark.parametrize("geometry", STEPS)
def test_dmd(geometry):
    (options, step), turn, x = STEPS[geometry], np.roll(np.eye(3), 1, axis=0), [X0]
    for k in range(K):
        x.append(np.array([turn @ point for point in step(W @ x[k], PROBLEM.gradient(k, x[k]))]))
    assert_iterates(methods.DMD(NET, 0.2, dynamics=turn, **options), x)


def test_plain_dmd_is_dog_and_the_entropic_one_needs_the_simplex():
    assert_iterates(methods.DMD(NET, 0.1), ggt.simulate(methods.DOG(NET, 0.1), PROBLEM, x0=X0).x)
    with pytest.raises(ValueError, match="positive and sum to 1"):
        ggt.simulate(methods.DMD(NET, 0.1, geometry="entropic"), PROBLEM)


@pytest.mark.parametrize("geometry", STEPS)
def test_domd_madgc(geometry):
    (options, step), x = STEPS[geometry], [X0, X0]
    for k in range(1, K):
        mix = np.linalg.matrix_power(W, math.ceil(-2 * math.log(k) / math.log(np.linalg.svd(W).S[1])))
        x.append(step(mix @ x[k], mix @ PROBLEM.gradient(k, mix @ x[k])))
    assert_iterates(methods.DOMD(NET, 0.2, **options), x)


def value(k, x):
    return ((np.einsum("imd,id->im", PROBLEM.C, x) - PROBLEM.v[k]) ** 2).sum(axis=1) / 2


@pytest.mark.parametrize("given", [{}, {"value": value}, {"value": value, "optimum": PROBLEM.optimum}])
def test_an_own_loss_needs_only_a_gradient(given):
    pair = [ggt.variant(name, NET, 0.1) for name in ("d-gt", "d-nids")]
    runs = ggt.simulate_many(pair, SimpleNamespace(gradient=PROBLEM.gradient, **given), x0=X0, steps=K)
    for run, known in zip(runs, ggt.simulate_many(pair, PROBLEM, x0=X0), strict=True):
        np.testing.assert_allclose(run.x, known.x, atol=1e-12)
        if given:
            np.testing.assert_allclose(run.regret, known.regret, rtol=1e-9)
        else:
            with pytest.raises(ValueError, match="a loss with a value"):
                _ = run.regret


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({}, "needs a method gradient"),
        ({"gradient": lambda k, x: x[0]}, "mismatched shapes"),
        ({"gradient": lambda k, x: np.nan * x}, "NaN"),
        ({"gradient": lambda k, x: x, "value": lambda k, x: 1.0}, "mismatched shapes"),
        ({"gradient": lambda k, x: 0 * x + 1, "value": lambda k, x: x.sum(axis=1)}, "no minimum"),
    ],
)
def test_a_bad_loss_is_named(parts, cause):
    with pytest.raises(ValueError, match=cause):
        ggt.simulate(ggt.variant("d-gt", NET, 0.1), SimpleNamespace(d=2, steps=3, **parts))


def preconditioned(eta, scaling):
    """DIGing as nd x nd blocks, with a step that differs by coordinate."""
    eye = np.eye(3)
    big = [np.kron(M, eye) for M in (W, I, 0 * I, W, I, 0 * ONE[None], ONE[None], ONE[None])]
    big[1] = eta * block_diag(*[scaling] * 5)
    return ggt.GGT(NET, *big)


def test_an_own_block_method_is_simulated_certified_and_tuned():
    small, curvature = ggt.variant("d-ge", NET, 0.05), PROBLEM.curvature
    assert_iterates(preconditioned(0.05, np.eye(3)), ggt.simulate(small, PROBLEM, x0=X0).x)
    assert ggt.certify(preconditioned(0.05, np.eye(3)), curvature).rho == pytest.approx(
        ggt.certify(small, curvature).rho
    )

    scaling = np.array([[1, 0.2, 0], [0.2, 1, 0], [0, 0, 0.7]])
    x, t = [X0], PROBLEM.gradient(0, X0)
    for k in range(K):
        x.append(W @ x[k] - 0.05 * t @ scaling)
        t = W @ t + PROBLEM.gradient(k + 1, x[-1]) - PROBLEM.gradient(k, x[k])
    assert_iterates(preconditioned(0.05, scaling), x)
    best = ggt.tune(lambda eta: preconditioned(eta, scaling), NET, curvature)
    assert best.value <= ggt.certify(preconditioned(0.05, scaling), curvature).rho
    run = ggt.simulate(best.method, PROBLEM)
    assert run.regret[-1] < ggt.certify_regret(best.method, curvature).bound(run)


def test_the_appendixs_steps_per_node_have_the_wrong_fixed_point():
    steps, V = np.linspace(0.1, 0.2, 5), (I + W) / 2
    with pytest.raises(ValueError, match="wrong fixed point"):
        ggt.GGT(NET, 0 * I, I, -V, 2 * V, V * steps, -ONE, ONE, steps)
