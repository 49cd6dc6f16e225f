from dataclasses import replace

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.methods import DOG, GTAdam
from ggtlib.paper import reference


@pytest.mark.parametrize("unit", [1, 1e-8, 1e7])
def test_reference_rates_in_any_units(authors, expected, unit):
    curvature = ggt.Curvature(unit * authors.curvature.mu, unit * authors.curvature.L)
    for name, rates in expected["rho"].items():
        for step, rho in zip(expected["eta_times_mean_L"], rates, strict=True):
            method = ggt.variant(name, authors.network, step / curvature.mean_L)
            if rho is None:
                with pytest.raises(ggt.NoCertificate):
                    ggt.certify(method, curvature)
            else:
                assert ggt.certify(method, curvature).rho == pytest.approx(rho, abs=5e-6)


def test_reference_rates_at_the_authors_steps(authors, expected):
    for name, eta in expected["authors_eta"].items():
        rho = ggt.certify(ggt.variant(name, authors.network, eta), authors.curvature).rho
        assert rho == pytest.approx(expected["rho_at_authors_eta"][name], abs=5e-6)


def test_the_authors_certify_a_step_at_which_d_ge_diverges(authors, authors_dir):
    from ggtlib import paper

    stored = paper.authors_rates(authors_dir)
    assert stored[(stored["method"] == "d-ge") & np.isclose(stored["eta_L"], 1)]["rho"].item() < 1
    method = ggt.variant("d-ge", authors.network, 1 / authors.curvature.mean_L)
    assert ggt.simulate(method, authors.problem(horizon=500)).diverged


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_the_printed_lmi_agrees(name):
    method, curvature = helpers.method(name, helpers.network(4), 0.3), helpers.unequal(4)
    certificate = ggt.certify(method, curvature)
    lmi = reference.printed_lmi(method, curvature, certificate.rho, certificate.P, certificate.multiplier)
    assert certificate.P.shape == (12, 12)
    assert np.linalg.eigvalsh(lmi)[-1] < 0 < np.linalg.eigvalsh(certificate.P)[0]
    assert reference.solve_lmi(method, curvature, certificate.rho + 1e-4) == "feasible"
    assert reference.solve_lmi(method, curvature, certificate.rho - 1e-4) == "infeasible"


def test_bisection_on_the_printed_lmi():
    method, curvature = ggt.variant("d-extra", helpers.network(3), 0.7), helpers.unequal(3)
    assert reference.lmi_rate(method, curvature) == pytest.approx(ggt.certify(method, curvature).rho, abs=2e-4)


@pytest.mark.parametrize("eta", [0.05, 0.15, 0.19])
def test_one_node_is_gradient_descent(eta):
    rho = ggt.certify(ggt.variant("d-gt", ggt.Network([[1]]), eta), ggt.Curvature(1, 10)).rho
    assert 0 <= rho - max(abs(1 - eta), abs(1 - 10 * eta)) < 2e-6


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_mu_equal_to_L_gives_the_spectral_radius(name):
    method = helpers.method(name, helpers.network(), 0.1)
    space = method.recursion.space
    moduli = np.sort(abs(np.linalg.eigvals(space.A + 2 * space.B @ space.C)))
    assert moduli[-1] == pytest.approx(1)  # the invariant
    assert ggt.certify(method, ggt.Curvature(2, 2)).rho == pytest.approx(moduli[-2], abs=1e-5)


@pytest.mark.parametrize("eta", [1e-4, 0.01, 0.5])
def test_dog_has_no_certificate(eta):
    net = helpers.network(4)
    for method in (ggt.variant("dog", net, eta), DOG(net, eta), GTAdam(net, eta)):
        with pytest.raises(ggt.NoCertificate):
            ggt.certify(method, helpers.unequal(4))


def test_a_false_witness_is_rejected():
    certificate = ggt.certify(ggt.variant("d-nids", helpers.network(), 0.5), helpers.unequal(5))
    assert certificate.verify()
    assert not replace(certificate, rho=certificate.rho - 1e-4).verify()
    assert not replace(certificate, curvature=ggt.Curvature(0.01, 5)).verify()


def test_curvature_must_fit_the_network():
    with pytest.raises(ValueError, match="mismatched shapes"):
        ggt.certify(ggt.variant("d-nids", helpers.network(5), 0.5), helpers.unequal(4))


@pytest.mark.parametrize(("licensed", "choice"), [(False, "CLARABEL"), (True, "MOSEK")])
def test_mosek_is_used_only_if_it_solves(monkeypatch, capfd, licensed, choice):
    import cvxpy as cp

    solve = cp.Problem.solve

    def stand_in(problem, solver, **options):
        if solver == "MOSEK" and not licensed:
            raise OSError("err_missing_license_file")
        return solve(problem, solver="CLARABEL", **options)

    monkeypatch.setattr(cp, "installed_solvers", lambda: ["MOSEK", "CLARABEL"])
    monkeypatch.setattr(cp.Problem, "solve", stand_in)
    monkeypatch.setattr(reference, "solver", reference.solver.__wrapped__)
    assert reference.solver() == choice
    assert reference.solve_lmi(ggt.variant("d-nids", helpers.network(3), 0.5), helpers.unequal(3), 0.99) == "feasible"
    assert capfd.readouterr() == ("", "")
