"""`predicted` against its formula as a plain loop, and what it is for: tracking with no lag."""

import helpers
import numpy as np
import pytest
from helpers.commands import alone, assert_same, launch, rooms
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import methods
from ggtlib.distributed import Node, traffic
from ggtlib.files import save_certificate

NET, W = helpers.network(), 0.2
N = NET.n


def model(frequencies, degree):
    """p, in powers of z."""
    p = np.poly(np.ones(1 + degree))
    for w in frequencies:
        p = np.convolve(p, [1, -2 * np.cos(w), 1])
    return p


def plain_loop(method, problem, p, h):
    H1, H2, H3, H4, H5, *_ = method.H
    x = np.zeros((N, problem.d))
    g = problem.gradient(0, x)
    z = np.array([x, method.start[0] @ x + method.start[1] @ g, g])
    past, misses, actions = [z] * (len(p) - 1), [0 * z] * (len(p) - 1), [x]
    for k in range(1, problem.steps + 1):
        guess = sum(h[j] * misses[-j] - p[j] * past[-j] for j in range(1, len(p)))
        x = H1 @ guess[0] + H2 @ guess[1]
        g = problem.gradient(k, x)
        past.append(np.array([x, H3 @ guess[0] + H4 @ guess[1] + H5 @ (guess[2] - g), g]))
        misses.append(past[-1] - guess)
        actions.append(x)
    return np.array(actions)


def own_motions(steps, ramp=0.0):
    """Least squares in which each node's own optimum swings with its own amplitude and phase."""
    rng, k = np.random.default_rng(1), np.arange(steps + 1)[:, None, None]
    swing = rng.normal(size=(N, 3)) * np.sin(W * k + rng.uniform(0, 6, (N, 3)))
    return ggt.LeastSquares(np.eye(3) + 0.1 * rng.normal(size=(N, 3, 3)), swing + ramp * k * rng.normal(size=(N, 3)))


@pytest.mark.parametrize("name", ["d-extra", "d-gt", "oggt"])
@pytest.mark.parametrize(("frequencies", "degree"), [([], 1), ([W], 0), ([0.4, 2.0], 1)])
def test_it_follows_its_formula(name, frequencies, degree):
    method, problem, p = helpers.method(name, NET, 0.1), helpers.least_squares(), model(frequencies, degree)
    m = len(p) - 1
    closed_form = p * (0.95 ** (2 * np.arange(m + 1) / m) - 0.95**2) / (1 - 0.95**2)
    poles = np.linspace(0.85, 0.95, m) if m < 3 else np.append(0.95 * np.roots(p[:-1] - closed_form[:-1] / 2), 0.2)
    poles = poles / max(1, abs(poles).max() / 0.97)
    for h, options in ((closed_form, {"rate": 0.95}), (np.poly(poles).real, {"poles": poles})):
        expected = plain_loop(method, problem, p, h)
        run = ggt.simulate(methods.predicted(method, frequencies, degree, **options), problem, regret=False)
        np.testing.assert_allclose(run.x, expected, atol=1e-8 * abs(expected).max())


def test_its_tables_say_what_its_step_does():
    inner = methods.predicted(ggt.variant("d-extra", NET, 0.2), [W], 1, rate=0.9)
    method = methods.preconditioned(methods.filtered(inner, 0.3, 0.8), np.eye(3) + 0.1)
    tables = method.recursion
    twin = methods.Linear(NET, tables.advance, invariant=tables.invariant, start=tables.start, rest=tables.rest)
    problem = helpers.least_squares()
    np.testing.assert_allclose(ggt.simulate(twin, problem).x, ggt.simulate(method, problem).x, atol=1e-10)
    with pytest.raises(ValueError, match="ledgers would not follow"):
        methods.healing(twin)


def test_the_least_model_changes_nothing():
    method, problem = ggt.variant("d-nids", NET, 0.2), helpers.least_squares()
    np.testing.assert_allclose(
        ggt.simulate(methods.predicted(method, rate=0.9), problem).x, ggt.simulate(method, problem).x
    )


@pytest.mark.parametrize("name", ["d-nids", "d-atc-gt"])
def test_it_tracks_exactly_where_each_nodes_optimum_moves_differently(name):
    problem = own_motions(1200, ramp=0.01)
    best = ggt.tune(name, NET, problem.curvature)
    run = ggt.simulate(methods.predicted(best.method, [W], 1, rate=best.certificate.rho), problem)
    assert abs(run.final - problem.optimum(1200)).max() < 1e-9
    assert abs(ggt.simulate(best.method, problem).final - problem.optimum(1200)).max() > 1e-2


class SoftTarget:
    """log cosh(x - c[k]) + (x - c[k])^2 / 2 + b_i[k] x, with swinging b_i that sum to zero. The optimum is c[k]."""

    d, steps = 2, 900
    pulls = np.arange(N)[:, None] - (N - 1) / 2

    def optimum(self, k):
        return 3 * np.sin(W * k + np.arange(2))

    def gradient(self, k, x):
        offset = x - self.optimum(k)
        return np.tanh(offset) + offset + self.pulls * np.cos(W * k)


def test_it_tracks_exactly_on_a_loss_that_is_not_quadratic():
    best, loss = ggt.tune("d-nids", NET, ggt.Curvature(1, 2)), SoftTarget()
    run = ggt.simulate(methods.predicted(best.method, [W], rate=best.certificate.rho), loss)
    assert abs(run.final - loss.optimum(loss.steps)).max() < 1e-10


def test_a_baseline_that_is_exact_tracks_exactly_too_even_when_healed():
    problem = own_motions(1500)
    method = methods.predicted(methods.GTAdam(NET, 0.15, beta1=0, eps=1), [W], rate=0.95)
    for links in (None, ggt.Links(0.1, one_way=True)):
        run = ggt.simulate(methods.healing(method), problem, links=links, regret=False)
        assert abs(run.final - problem.optimum(1500)).max() < 1e-8
    assert np.isfinite(ggt.simulate(methods.predicted(methods.DDAG(NET, 0.1), [W], rate=0.9), problem).regret[-1])


@pytest.mark.parametrize("name", ["d-extra", "d-ge", "d-gt", "d-atc-gt"])
def test_healed_it_tracks_exactly_under_one_way_loss(name):
    problem = own_motions(1500)
    method = methods.healing(methods.predicted(ggt.variant(name, NET, 0.12), [W], rate=0.95))
    run = ggt.simulate(method, problem, links=ggt.Links(0.1, one_way=True), regret=False)
    assert abs(run.final - problem.optimum(1500)).max() < 1e-8


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_nodes_send_nothing_more(name):
    plain, problem = helpers.method(name, NET, 0.1), helpers.least_squares()
    method = methods.filtered(methods.predicted(plain, [W], rate=0.95), 0.3, 0.8)
    assert traffic(method, 3) == traffic(plain, 3)
    nodes = [Node(method, i, np.zeros(3)) for i in range(N)]
    for k, expected in enumerate(ggt.simulate(method, problem).x):
        actions = np.array([node.action for node in nodes])
        np.testing.assert_allclose(actions, expected, atol=1e-11)
        sizes = step(nodes, problem.gradient(k, actions))
    assert np.sum(sizes) == traffic(plain, 3).floats


@pytest.mark.skipif(not helpers.MPIEXEC, reason="mpiexec is not installed")
def test_mpi_runs_it_from_its_certificate(tmp_path):
    plain = ggt.variant("d-nids", ggt.read_network(helpers.ROOT / "examples" / "edges.csv"), 0.2)
    certificate = ggt.certify(methods.predicted(plain, [W], rate=0.99), ggt.Curvature(1, 2))
    flags = ["--method", save_certificate(certificate, tmp_path / "method.json"), "--replay", 0]
    assert launch(2, rooms(tmp_path / "mpi", *flags, "--checkpoint-every", 30)).returncode == 0
    assert alone(rooms(tmp_path / "one", *flags)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"frequencies": [W]}, "either rate"),
        ({"rate": 0.9, "poles": [0.5]}, "either rate"),
        ({"rate": 1}, "rate must lie"),
        ({"frequencies": [0], "rate": 0.9}, "radians per step"),
        ({"frequencies": [4 * np.pi], "rate": 0.9}, "radians per step"),
        ({"degree": -1, "rate": 0.9}, "degree"),
        ({"degree": 1, "poles": [0.5, 1.0]}, "must be stable"),
        ({"degree": 1, "poles": [0.5, np.nan]}, "must be stable"),
        ({"degree": 1, "poles": [0.5]}, "needs 2 poles"),
        ({"degree": 1, "poles": [0.5, 0.5j]}, "conjugate"),
        ({"degree": 5, "rate": 0.5}, "ill-conditioned"),
        ({"frequencies": [1e-4, 2e-4, 3e-4], "rate": 0.5}, "ill-conditioned"),
        ({"degree": 10**9, "rate": 0.5}, "ill-conditioned"),
    ],
)
def test_a_bad_model_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        methods.predicted(ggt.variant("d-nids", NET, 0.1), **arguments)


def test_a_second_prediction_is_refused():
    for method in (ggt.variant("d-nids", NET, 0.1), methods.GTAdam(NET, 0.1)):
        with pytest.raises(ValueError, match="predicts already"):
            methods.predicted(methods.filtered(methods.predicted(method, rate=0.9), 0.5, 0.5), rate=0.9)
