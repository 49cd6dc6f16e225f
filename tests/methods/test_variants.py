"""Each method against its per-node equations, written out with loops, and against tvopt."""

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.methods import DDAG, DOG, GTAdam

NET, PROBLEM, ETA = helpers.network(), helpers.least_squares(), 0.11
N, K, W = NET.n, PROBLEM.steps, NET.W
X0 = np.random.default_rng(1).normal(size=(N, PROBLEM.d))


def grad(k, x):
    return [PROBLEM.C[i].T @ (PROBLEM.C[i] @ x[i] - PROBLEM.v[k, i]) for i in range(N)]


def mix(i, values):
    return sum(W[i, j] * values[j] for j in range(N))


def two_step(name):
    neighbours = [[j for j in range(N) if j != i and W[i, j]] for i in range(N)]
    g, degree = grad(0, X0), [len(each) for each in neighbours]
    first = {
        "d-extra": lambda i: mix(i, X0) - ETA * g[i],
        "d-nids": lambda i: X0[i] - ETA * g[i],
        "d-pgpda": lambda i: X0[i] - ETA / (2 * degree[i]) * g[i],
    }[name]
    x = [X0, [first(i) for i in range(N)]]
    for k in range(1, K):
        now, old, change, following = x[k], x[k - 1], np.subtract(grad(k, x[k]), grad(k - 1, x[k - 1])), []
        for i in range(N):
            if name == "d-pgpda":
                mean_now, mean_old = (sum(values[j] for j in neighbours[i]) / degree[i] for values in (now, old))
                following.append(now[i] - ETA / (2 * degree[i]) * change[i] + mean_now - (mean_old + old[i]) / 2)
            else:
                push = change[i] if name == "d-extra" else (change[i] + mix(i, change)) / 2
                following.append(now[i] + mix(i, now) - (old[i] + mix(i, old)) / 2 - ETA * push)
        x.append(following)
    return x


a, b, c, e = 0.6 * ETA, 1.4 * ETA, 0.2, 0.3
# The start of the tracker t, the update of x_i, and the update of t_i from the gradients' fall u.
TRACKERS = {
    "d-ge": (1, lambda i, x, t: mix(i, x) + ETA * t[i], lambda i, t, u: mix(i, t) + u[i]),
    "d-atc-gt": (1, lambda i, x, t: mix(i, x + ETA * t), lambda i, t, u: mix(i, t + u)),
    "d-gt": (ETA, lambda i, x, t: mix(i, x + t), lambda i, t, u: mix(i, t) + ETA * u[i]),
    "doo-gt": (1, lambda i, x, t: mix(i, x + ETA * t), lambda i, t, u: mix(i, t) + u[i]),
    "oggt": (c + e, lambda i, x, t: mix(i, x + b * t) + a * t[i], lambda i, t, u: mix(i, t + e * u) + c * u[i]),
}
TRACKERS["d-oco"] = TRACKERS["d-gt"]


def tracked(name):
    scale, move, track = TRACKERS[name]
    x, t = [X0], -scale * np.array(grad(0, X0))
    for k in range(1, K + 1):
        x.append(np.array([move(i, x[-1], t) for i in range(N)]))
        fall = np.subtract(grad(k - 1, x[k - 1]), grad(k, x[k]))
        t = np.array([track(i, t, fall) for i in range(N)])
    return x


@pytest.mark.parametrize("name", [*ggt.VARIANTS, "d-oco"])
def test_a_variant_follows_its_per_node_equations(name):
    run = ggt.simulate(helpers.method(name, NET, ETA), PROBLEM, x0=X0)
    np.testing.assert_allclose(run.x, tracked(name) if name in TRACKERS else two_step(name), atol=1e-12)


@pytest.mark.parametrize("dog", [DOG(NET, ETA), ggt.variant("dog", NET, ETA)])
def test_dog(dog):
    x = [X0]
    for k in range(K):
        x.append([mix(i, x[k]) - ETA * grad(k, x[k])[i] for i in range(N)])
    np.testing.assert_allclose(ggt.simulate(dog, PROBLEM, x0=X0).x, x, atol=1e-12)


def test_gtadam():
    x, m, v, s = [X0], 0, 0, np.array(grad(0, X0))
    for k in range(K):
        m, v = 0.9 * m + 0.1 * s, np.minimum(0.999 * v + 0.001 * s**2, 0.01)
        x.append(W @ x[k] - 0.02 * m / np.sqrt(v + 1e-8))
        s = W @ s + grad(k + 1, x[k + 1]) - grad(k, x[k])
    np.testing.assert_allclose(ggt.simulate(GTAdam(NET, 0.02, cap=0.01), PROBLEM, x0=X0).x, x, atol=1e-12)


@pytest.mark.parametrize("decay", [0, 0.5])
def test_ddag(decay):
    x, m, v, vbar = [X0], 0, 0, 0
    for k in range(K):
        g = np.array(grad(k, x[k]))
        m, v = 0.9 * m + 0.1 * g, 0.999 * v + 0.001 * g**2
        vbar = 0.9 * vbar + 0.1 * np.maximum(vbar, v)
        x.append(W @ x[k] - 0.02 / (k + 1) ** decay * m / (np.sqrt(vbar) + 1e-4))
    np.testing.assert_allclose(ggt.simulate(DDAG(NET, 0.02, decay=decay), PROBLEM, x0=X0).x, x, atol=1e-12)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("name", "peer"), [("d-extra", "pg_extra"), ("d-nids", "nids"), ("d-atc-gt", "aug_dgm")])
def test_a_fixed_loss_gives_the_iterates_of_tvopt(name, peer):
    solvers = pytest.importorskip("tvopt.distributed_solvers")
    from tvopt import costs, networks

    fixed = helpers.least_squares(fixed=True)
    local = [costs.Quadratic(C.T @ C, -(C.T @ v)[:, None]) for C, v in zip(fixed.C, fixed.v[0], strict=True)]
    setting = {"f": costs.SeparableCost(local), "network": networks.Network(NET.adjacency.toarray(), np.array(W))}
    run = ggt.simulate(ggt.variant(name, NET, ETA), fixed, x0=X0)
    for k in (1, 2, 7, K):
        theirs = getattr(solvers, peer)(setting, ETA, x_0=X0.T[:, None], num_iter=k)
        np.testing.assert_allclose(run.x[k], theirs[:, 0].T, atol=1e-11)


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_a_fixed_loss_is_solved_exactly(name):
    fixed = helpers.least_squares(steps=3000, fixed=True)
    best = np.linalg.lstsq(np.vstack(fixed.C), fixed.v[0].ravel())[0]
    np.testing.assert_allclose(ggt.simulate(helpers.method(name, NET, 0.08), fixed).final, [best] * N, atol=1e-8)


@pytest.mark.parametrize(
    ("index", "value", "cause"),
    [
        (2, 0.1 * np.eye(N), "H6 H1 \\+ H7 H3 = H6"),
        (3, 0.9 * W, "H6 H2 \\+ H7 H4 = H7"),
        (4, 2 * np.eye(N), "H7 H5 = H8"),
        (0, 0.9 * W, "fixed point"),
        (0, np.full((N, N), 1 / N), "share no edge"),
        (1, np.eye(N + 1), "mismatched shapes"),
        (1, np.nan * W, "NaN"),
    ],
)
def test_building_a_method_checks_its_matrices(index, value, cause):
    H = list(ggt.variant("d-ge", NET, ETA).H)
    H[index] = value
    with pytest.raises(ValueError, match=cause):
        ggt.GGT(NET, *H)


@pytest.mark.parametrize(
    ("name", "eta", "cause"),
    [("nids", 1, "unknown method"), ("oggt", 1, "four etas"), ("d-gt", [1, 2], "one eta"), ("d-gt", 0, "positive")],
)
def test_a_bad_variant_is_named(name, eta, cause):
    with pytest.raises(ValueError, match=cause):
        ggt.variant(name, NET, eta)


def test_the_texts_start_for_d_extra_breaks_the_invariant():
    with pytest.raises(ValueError, match="start breaks the invariant"):
        ggt.GGT(NET, *ggt.variant("d-extra", NET, ETA).H, start=(np.eye(N), -np.eye(N)))


@pytest.mark.parametrize("graph", ["star:5", "grid:100", "path:2"])
@pytest.mark.parametrize("name", [*ggt.VARIANTS, "dog"])
def test_a_variant_passes_the_checks_that_it_skips(name, graph):
    method = helpers.method(name, ggt.read_network(graph), ETA)
    assert ggt.GGT(method.network, *method.H, start=method.start).recursion.matches(method.recursion)
