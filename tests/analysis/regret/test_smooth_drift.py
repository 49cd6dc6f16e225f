"""The regret bound for smooth drift, for matrix L and for wrapped methods."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers.adversary import Adversary, root
from helpers.known_optima import following
from scipy.linalg import block_diag, null_space
from scipy.optimize import minimize
from scipy.signal import lfilter

import ggtlib as ggt
from ggtlib import methods, paper
from ggtlib.analysis import limits

N, D, TURN = 4, 2, 0.15
SMOOTH = (1.9 * np.cos(TURN), -0.9025)
NET = ggt.read_network(f"path:{N}")
SENSORS = (np.eye(D) + 0.15 * np.random.default_rng(0).normal(size=(N, D, D))) @ [[1, 2], [0, 3]]
Q = SENSORS.mT @ SENSORS
CASES = ("scalar", "scalar split", "matrix", "matrix split", "scalar L, preconditioned")


def wrapped(hessians):
    inner = methods.filtered(ggt.variant("full", NET, (0.4, 1, 0, 0.5, 0, 0.5)), 0.3, 0.8)
    return methods.preconditioned(inner, np.linalg.inv(hessians.mean(axis=0)))


@cache
def certificate(case, drift):
    plain, same = ggt.variant("d-nids", NET, 0.4), np.stack([Q[0]] * N)
    method, curvature = {
        "scalar": (plain, ggt.Curvature([0.5, 0.6, 0.8, 0.5], [1, 2, 1.5, 1])),
        "scalar split": (methods.filtered(plain, 0.3, 0.8), ggt.Curvature(0.5, 2)),
        "matrix": (wrapped(Q), ggt.Curvature(Q / 1.2, Q * 1.2)),
        "matrix split": (wrapped(same), ggt.Curvature(same / 1.5, same * 1.5)),
        "scalar L, preconditioned": (methods.preconditioned(plain, [[1, 0.2], [0.2, 0.7]]), ggt.Curvature(1, 2)),
    }[case]
    return ggt.certify_regret(method, curvature, drift=drift)


def written_out(c):
    """The step of docs/regret.md in the user's units, as linear maps of free variables (e, p, q, v, r, dg)."""
    space = c.method.recursion.space.widened(D)
    bases = [null_space(space.F), np.eye(D), np.eye(D), np.eye(N * D), np.eye(D), null_space(np.tile(np.eye(D), N))]
    e, p, q, v, r, dg = np.split(block_diag(*bases), np.cumsum([len(basis) for basis in bases])[:-1])
    dx = r + c.drift[0] * p + c.drift[1] * q
    after = space.A @ e + space.B @ v - space.Zx @ dx - space.Zg @ dg
    return np.vstack([e, p, q]), np.vstack([after, dx, p]), space.A[: N * D] @ e, v, r, dg


def largest_excess(c):
    """The largest eigenvalue of the inequality's left side less its right side."""
    now, after, y, v, r, dg = written_out(c)
    M, L = c.curvature.matrices(N, D)
    mean, unit = L.mean(axis=0), c.curvature.mean_L
    M, L, P = block_diag(*M), block_diag(*L), c.P
    states = len(now) if any(c.drift) else len(now) - 2 * D
    P = block_diag(np.kron(P, np.eye(states // len(P))), np.zeros((len(now) - states,) * 2))
    sector = (v - M @ y).T @ np.linalg.solve((L - M) / 2, L @ y - v)
    cost = y.T @ np.kron(np.eye(N), mean) @ y / (2 * N)
    supply = (r.T @ mean @ r + c.weight * dg.T @ np.kron(np.eye(N), np.linalg.inv(mean)) @ dg / N) / unit
    form = after.T @ P @ after - now.T @ P @ now + cost + c.multiplier * sector - c.gain * supply
    used = form.any(axis=0)  # without a drift, p and q do not appear
    return np.linalg.eigvalsh((form + form.T)[used][:, used])[-1]


@pytest.mark.parametrize("drift", [None, SMOOTH, (-0.5, 0.0)], ids=["none", "smooth", "one move"])
@pytest.mark.parametrize("case", CASES)
def test_the_inequality_holds_as_printed_and_a_tampered_one_fails(case, drift):
    c = certificate(case, drift)
    assert (c.witness.ndim == 3) == (case not in ("scalar", "matrix"))
    assert c.verify()
    assert replace(c, witness=c.P).verify()
    assert np.linalg.eigvalsh(c.P)[0] > 0
    assert largest_excess(c) < 0
    changes = [{"gain": 0.98 * c.gain}, {"witness": 0.9 * c.witness}, {"multiplier": 2 * c.multiplier}]
    for change in [*changes, {"weight": c.weight / 10}]:
        assert largest_excess(replace(c, **change)) > 0
        assert not replace(c, **change).verify()
    for change in ({"drift": (0.9, -0.5)}, {"weight": np.inf}, {"weight": -1}, {"witness": -c.witness}):
        assert not replace(c, **change).verify()


@pytest.mark.parametrize("drift", [None, SMOOTH], ids=["none", "smooth"])
@pytest.mark.parametrize("case", CASES)
def test_every_prefix_is_bounded_on_smooth_rough_and_adversarial_drift(case, drift):
    c, rng, k = certificate(case, drift), np.random.default_rng(1), np.arange(61)[:, None]
    M, L = c.curvature.matrices(N, D)
    pulls = rng.normal(size=(len(k), N, D))
    problems = [Adversary(c.curvature, N, D, 60, seed, start=3 * seed) for seed in range(2)]
    for sensors in (root(M), root(L)):
        problems += [following(sensors, path) for path in (np.sin(TURN * k + [0, 1]), (-1.0) ** k * [1, 2], k * [1, 0])]
        problems += [following(sensors, 0 * k * [1, 1], pulls - pulls.mean(axis=1, keepdims=True))]
    for problem in problems:
        run = ggt.simulate(c.method, problem)
        assert np.all(run.regret <= c.running_bound(run))


@pytest.mark.parametrize("drift", [None, SMOOTH], ids=["none", "smooth"])
@pytest.mark.parametrize("sensors", [SENSORS, np.stack([SENSORS[0]] * N)], ids=["whole", "split"])
def test_the_worst_drift_attains_the_bound(sensors, drift):
    # With known Hessians the loop is linear, so the worst (r, dg) is a sinusoid along a singular vector.
    hessians = sensors.mT @ sensors
    c = ggt.certify_regret(wrapped(hessians), ggt.Curvature(hessians, hessians), drift)
    now, after, y, v, r, dg = written_out(c)
    half = root(hessians.mean(axis=0))
    each, inputs = np.kron(np.eye(N), half), np.vstack([r, dg])
    charged = np.vstack([half @ r, np.sqrt(c.weight / N) * np.linalg.solve(each, dg)])

    def worst(angle):
        steady = null_space(np.vstack([after - np.exp(1j * angle) * now, v - block_diag(*hessians) @ y]))
        steady = steady @ np.linalg.inv(np.linalg.qr(charged @ steady).R)
        _, values, directions = np.linalg.svd(each @ y @ steady)
        return values[0], angle, inputs @ steady @ directions[0].conj()

    _, angle, direction = max(map(worst, np.geomspace(1e-3, 3, 80)), key=lambda found: found[0])
    moves = (np.exp(1j * angle * np.arange(3001))[:, None] * direction).real
    dx = lfilter([1], [1, -c.drift[0], -c.drift[1]], moves[:, :D], axis=0)
    run = ggt.simulate(c.method, following(sensors, dx.cumsum(axis=0), moves[:, D:].cumsum(axis=0).reshape(-1, N, D)))
    assert np.all(run.regret <= c.running_bound(run))
    assert c.bound(run) < 1.05 * run.regret[-1]


@pytest.mark.parametrize("case", ["scalar split", "matrix"])
def test_each_prefix_is_the_printed_sum_with_the_best_moves_before_the_start(case):
    c, (c1, c2) = certificate(case, SMOOTH), SMOOTH
    problem = Adversary(c.curvature, N, D, 6, seed=3)
    run, space = ggt.simulate(c.method, problem), c.method.recursion.space.widened(D)
    mean = c.curvature.matrices(N, D)[1].mean(axis=0)
    error = (
        space.Sg @ problem.gradient(0, run.x0).ravel() - space.Zx @ problem.best[1] - space.Zg @ problem.u[1].ravel()
    )
    P = np.kron(c.P, np.eye((len(error) + 2 * D) // len(c.P)))

    def total(earlier, k):
        dx = np.vstack([earlier[D:], earlier[:D], np.diff(problem.best[1 : k + 1], axis=0)])
        r, dg, state = dx[2:] - c1 * dx[1:-1] - c2 * dx[:-2], np.diff(problem.u[1 : k + 1], axis=0), [*error, *earlier]
        supply = np.sum(r @ mean * r) + c.weight * np.sum(dg @ np.linalg.inv(mean) * dg) / N
        return state @ P @ state + c.gain * supply / c.curvature.mean_L

    expected = [minimize(total, np.zeros(2 * D), args=(k,)).fun for k in range(1, 7)]
    np.testing.assert_allclose(c.running_bound(run), expected, rtol=1e-7)
    for k in (1, 2, 3):
        short = following(root(c.curvature.matrices(N, D)[0]), problem.best[: k + 1])
        full = following(short.C, problem.best)
        assert c.bound(ggt.simulate(c.method, short)) == pytest.approx(
            c.running_bound(ggt.simulate(c.method, full))[k - 1]
        )


@pytest.mark.parametrize("drift", [None, SMOOTH], ids=["none", "smooth"])
def test_the_units_of_the_coordinates_change_no_bound(drift):
    path, pulls = np.sin(TURN * np.arange(200)[:, None] + [0, 1]), np.random.default_rng(2).normal(size=(200, N, D))
    v, found = following(SENSORS, path, 0.01 * pulls).v, []
    for units in ([1, 1], [1e3, 1e-2]):
        problem = ggt.LeastSquares(SENSORS * units, v)
        method = wrapped(problem.between().L)
        found.append(ggt.certify_regret(method, problem.between(1.2), drift).bound(ggt.simulate(method, problem)))
    assert found[0] == pytest.approx(found[1], rel=0.01)


def test_an_envelope_of_matrices_covers_the_true_class(monkeypatch):
    exact = certificate("matrix", SMOOTH)
    monkeypatch.setattr(limits, "EXACT_SIZE", 1)
    loose = ggt.certify_regret(exact.method, exact.curvature, SMOOTH)
    assert loose.enveloped
    assert loose.verify()
    assert largest_excess(loose) < 0
    run = ggt.simulate(loose.method, Adversary(loose.curvature, N, D, 60, seed=0))
    assert np.all(run.regret <= loose.running_bound(run))


def test_no_drift_is_the_plain_certificate():
    plain, zero = certificate("scalar", None), certificate("scalar", (0, 0))
    assert (zero.gain, zero.multiplier, zero.weight, len(zero.P)) == (plain.gain, plain.multiplier, 1, 3 * N)
    assert ggt.RegretCertificate(plain.method, plain.curvature, plain.gain, plain.P, plain.multiplier).verify()


@pytest.mark.parametrize("drift", [(2, -1), (1, 0), (0, -1), (-1.5, -0.4), (0, 1.1), 0.5, (0, 0, 0), (np.nan, 0), "ab"])
def test_a_bad_pair_is_refused(drift):
    with pytest.raises(ValueError, match="drift must be"):
        ggt.certify_regret(ggt.variant("d-nids", NET, 0.4), ggt.Curvature(1, 2), drift)


def test_the_bound_for_a_good_tracker_is_within_ten_times_its_regret():
    instance = paper.tracking()
    problem = instance.problem()
    curvature = problem.between(1.1)
    inner = methods.filtered(ggt.variant("full", instance.network, (3.16, 1.57, 0.72, 1.07, 0, 1.63)), 0.44, 0.49)
    method = methods.preconditioned(inner, np.linalg.inv((curvature.mu + curvature.L).mean(axis=0) / 2))
    run = ggt.simulate(method, problem, keep_x=False)
    bound = ggt.certify_regret(method, curvature, drift=(1.9 * np.cos(0.04 * np.pi), -0.9025)).running_bound(run)
    assert np.all(run.regret <= bound)
    assert bound[-1] < 10 * run.regret[-1]
