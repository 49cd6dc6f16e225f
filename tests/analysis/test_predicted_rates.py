"""Rates and regret bounds of methods that predict."""

import json
from dataclasses import replace

import helpers
import numpy as np
import pytest
from helpers.adversary import Adversary
from scipy.linalg import null_space

import ggtlib as ggt
from ggtlib import methods, paper
from ggtlib.files import load_certificate, save_certificate
from ggtlib.paper import reference

NET, CLASS, W = ggt.read_network("path:3"), helpers.unequal(3), 0.3
PLAIN = ggt.variant("d-nids", NET, 1.0)
RATE = ggt.certify(PLAIN, CLASS).rho


def closed_form(frequencies=(W,), degree=0, plain=PLAIN, rate=RATE):
    return methods.predicted(plain, frequencies, degree, rate=rate)


def swinging(steps, n=3, frequency=W, seed=0):
    rng, k = np.random.default_rng(seed), np.arange(steps + 1)[:, None, None]
    v = 1 + rng.normal(size=(n, 2)) * np.sin(frequency * k + rng.uniform(0, 6, (n, 2)))
    return ggt.LeastSquares(np.eye(2) + 0.2 * rng.normal(size=(n, 2, 2)), v)


@pytest.mark.parametrize(("frequencies", "degree"), [((), 1), ((W,), 0), ((0.02, 0.025), 1)])
@pytest.mark.parametrize("rate", [RATE, 0.99])
def test_the_closed_form_has_the_root_of_the_rate(frequencies, degree, rate):
    certificate = ggt.certify(closed_form(frequencies, degree, rate=rate), CLASS)
    root = rate ** (1 / (1 + degree + 2 * len(frequencies)))
    assert root <= certificate.rho <= root + 1e-5
    assert certificate.verify()


def test_the_rate_is_that_of_the_lmi_in_cvxpy():
    plain, curvature = ggt.variant("d-nids", ggt.read_network("path:2"), 1.0), helpers.unequal(2)
    method = closed_form((), 1, plain, ggt.certify(plain, curvature).rho)
    rho = ggt.certify(method, curvature).rho
    assert reference.solve_lmi(method, curvature, rho + 1e-3) == "feasible"
    assert reference.solve_lmi(method, curvature, rho - 1e-3) != "feasible"


@pytest.mark.parametrize("curvature", [CLASS, ggt.Curvature(0.2, 1.2)], ids=["whole", "split"])
def test_P_shrinks_on_the_methods_own_matrices(curvature):
    method = closed_form(rate=ggt.certify(PLAIN, curvature).rho)
    certificate, space = ggt.certify(method, curvature), method.recursion.space
    kernel, P = null_space(space.F), certificate.P
    assert np.linalg.eigvalsh(P)[0] > 0
    rng = np.random.default_rng(0)
    for _ in range(20):
        hessians = np.diag(np.where(rng.random(3) < 0.5, curvature.mu, curvature.L))
        step = (space.A + space.B @ hessians @ space.C) @ kernel
        slack = certificate.rho**2 * kernel.T @ P @ kernel - step.T @ P @ step
        assert np.linalg.eigvalsh(slack)[0] > -1e-12 * abs(P).max()


def test_other_poles_and_an_outer_filter_get_the_whole_lmi():
    notch = methods.predicted(PLAIN, [W], poles=[0, *0.995 * np.exp([1j * W, -1j * W])])
    for method in (notch, methods.filtered(closed_form(), 0.2, 0.9)):
        certificate = ggt.certify(method, CLASS)
        assert certificate.verify()
        assert certificate.rho < certificate.lower_bound + 0.01
    with pytest.raises(ggt.NoCertificate):
        ggt.certify(methods.predicted(PLAIN, [W], poles=[0, 0, 0]), CLASS)
    with pytest.raises(ggt.NoCertificate, match="fixed point"):
        ggt.certify(closed_form(plain=methods.DOG(NET, 0.5)), CLASS)


def test_a_thousand_equal_nodes():
    plain, curvature = ggt.variant("d-nids", ggt.read_network("ring:1000"), 0.1), ggt.Curvature(1, 10)
    rate = ggt.certify(plain, curvature).rho
    assert 1 - ggt.certify(closed_form(plain=plain, rate=rate), curvature).rho > 0.99 * (1 - rate ** (1 / 3))


@pytest.mark.parametrize("name", ["d-nids", "d-ge"])
def test_under_loss_the_mean_square_shrinks_at_the_rate(name):
    hessians = np.array([0.4, 1, 0.7])
    plain, curvature = ggt.variant(name, NET, 0.3), ggt.Curvature(hessians, hessians)
    rate = ggt.certify(plain, curvature, link_failure=0.3).rho
    method = closed_form((), 1, plain, rate)
    certificate = ggt.certify(method, curvature, link_failure=0.3)
    assert certificate.verify()
    assert certificate.rho == pytest.approx(rate**0.5, abs=1e-5)
    problem = ggt.LeastSquares(np.sqrt(hessians)[:, None, None], np.zeros((161, 3, 1)))
    runs = [ggt.simulate(method, problem, x0=[[1], [2], [-3]], links=ggt.Links(0.3, seed=i)) for i in range(40)]
    squares = np.mean([(run.x**2).sum(axis=(1, 2)) for run in runs], axis=0)
    assert (squares[140:].max() / squares[40:60].max()) ** (1 / 200) < certificate.rho + 0.005


def test_a_saved_certificate_proves_only_its_own_claim(tmp_path):
    path = save_certificate(ggt.certify(closed_form(), CLASS), tmp_path / "rate.json")
    loaded = load_certificate(path)
    assert loaded.verify()
    for false in (
        replace(loaded, rho=loaded.rho - 1e-4),
        replace(loaded, plain_rho=RATE - 1e-3),
        replace(loaded, link_failure=0.3),
        replace(loaded, method=closed_form(rate=RATE - 0.01)),
        replace(loaded, method=methods.filtered(loaded.method, 0.5, 0.5)),
        replace(loaded, predictor_witness=np.eye(3)),
    ):
        assert not false.verify()
    content = json.loads(path.read_text())
    content["method"]["prediction"]["frequencies"] = [2 * W]
    path.write_text(json.dumps(content))
    assert not load_certificate(path).verify()


def test_a_step_that_lets_rounding_grow_off_the_invariant_is_refused():
    """F A = 1.01 F keeps F z = 0 in exact arithmetic only."""
    I, one = np.eye(3), np.ones(3)
    advance = {"x": {"x": NET.W, "s": 0.1}, "s": {"s": NET.W + 0.01 * I, "g": 1.01, "gradient": -1}}
    held = {"g": {"gradient": 1}}
    with pytest.raises(ValueError, match="invariant is not kept"):
        methods.Linear(
            NET, advance | held, invariant={"s": one, "g": one}, start=held | {"s": {"gradient": -1}}, rest=held
        )


def test_the_reference_figures_of_the_papers_problem():
    instance = paper.tracking()
    problem = instance.problem()
    K = np.linalg.inv((problem.C.mT @ problem.C).mean(axis=0))
    plain = methods.preconditioned(
        ggt.variant("full", instance.network, (0.7996, 1.4993, 0.7149, 1.1225, 0.9796, 0.796)), K
    )
    method = methods.predicted(plain, [0.04 * np.pi], rate=0.62)
    certificate = ggt.certify(method, problem.between(1.1))
    assert (certificate.plain_rho, certificate.rho) == pytest.approx((0.6081, 0.62 ** (1 / 3)), abs=1e-4)
    assert ggt.simulate(method, problem, keep_x=False).regret_rate[-1] == pytest.approx(0.08254, rel=1e-3)


@pytest.mark.parametrize("graph", ["ring:5", "star:6"])
@pytest.mark.parametrize("equal", [False, True])
def test_the_regret_bound_of_an_exact_model_is_flat_and_close(graph, equal):
    network = ggt.read_network(graph)
    problem = swinging(1500, network.n)
    curvature = problem.curvature.envelope() if equal else problem.curvature
    best = ggt.tune("d-nids", network, curvature)
    method = closed_form(plain=best.method, rate=best.certificate.rho)
    certificate, run = ggt.certify_regret(method, curvature), ggt.simulate(method, problem)
    bounds = certificate.running_bound(run)
    assert certificate.verify()
    assert not replace(certificate, gain=certificate.gain / 2.1).verify()
    assert bounds[-1] == pytest.approx(bounds[200], rel=1e-9)
    assert run.regret[-1] < bounds[-1] < 10 * run.regret[-1]


@pytest.mark.parametrize("seed", range(3))
def test_the_regret_bound_holds_whatever_the_drift(seed):
    """Without the regret, no guard can raise the bound to it."""
    rng = np.random.default_rng(seed)
    wrong = swinging(150, frequency=rng.uniform(0.05, 3), seed=seed)
    noisy = ggt.LeastSquares(wrong.C, rng.normal(size=wrong.v.shape).cumsum(axis=0))
    for problem, curvature in (
        (wrong, wrong.between(1.2)),
        (noisy, noisy.curvature),
        (Adversary(CLASS, 3, 2, 60, seed), CLASS),
    ):
        best = ggt.tune("d-nids", NET, curvature)
        method, x0 = closed_form(degree=1, plain=best.method, rate=best.certificate.rho), rng.normal(size=(3, 2))
        bounds = ggt.certify_regret(method, curvature).running_bound(ggt.simulate(method, problem, x0=x0, regret=False))
        assert np.all(ggt.simulate(method, problem, x0=x0).regret <= bounds)
