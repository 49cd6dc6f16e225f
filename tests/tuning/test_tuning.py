from contextlib import suppress
from dataclasses import replace

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib import paper
from ggtlib.files import cache
from ggtlib.tuning import BASELINES, tune_baseline
from ggtlib.tuning.reduced import Reduced

BEST = {"d-nids": 0.93748, "d-gt": 0.9466, "d-atc-gt": 0.95088, "d-extra": 0.96952, "d-pgpda": 0.97806, "d-ge": 0.99335}


@pytest.mark.parametrize("name", BEST)
def test_best_rates(authors, name):
    assert ggt.tune(name, authors.network, authors.curvature).certificate.rho == pytest.approx(BEST[name], abs=1e-4)


def test_oggt_beats_the_authors_tuning_but_not_central_descent(authors):
    best = ggt.tune("oggt", authors.network, authors.curvature, objective="rate")
    assert 0.93642 <= best.certificate.rho <= 0.9370
    assert best.certificate.verify()


@pytest.mark.parametrize(("name", "value"), [("d-atc-gt", 4.5e6), ("d-gt", 3.1e6), ("d-nids", 1.4e7), ("oggt", 2.3e6)])
def test_best_bounds(authors, name, value):
    best = ggt.tune(name, authors.network, authors.curvature, "bound")
    rho = best.certificate.rho
    assert best.value == pytest.approx(rho**2 * np.linalg.cond(best.certificate.P) / (1 - rho) ** 2, rel=1e-6)
    assert 0.93 * value < best.value < 1.02 * value


@pytest.mark.parametrize("seed", range(3))
def test_oggt_is_seeded_and_never_worse_than_what_it_contains(seed):
    net, curvature = helpers.network(5, seed), helpers.unequal(5, seed)
    best = ggt.tune("oggt", net, curvature, seed=seed)
    assert best.eta == ggt.tune("oggt", net, curvature, seed=seed).eta
    assert best.value <= min(ggt.tune(name, net, curvature).value for name in ("d-ge", "d-atc-gt", "d-gt")) + 1e-9


def test_no_step_can_fix_a_network_that_oscillates():
    with pytest.raises(ggt.NoCertificate):
        ggt.tune("d-gt", ggt.Network([[0, 1], [1, 0]]), ggt.Curvature(1, 2))
    with pytest.raises(ValueError, match="unknown objective"):
        ggt.tune("d-gt", helpers.network(), ggt.Curvature(1, 2), "speed")


@pytest.mark.parametrize("name", BASELINES)
def test_a_baseline_beats_its_defaults_at_any_step(name):
    instance = paper.tracking(n=4)
    problem = instance.problem(horizon=300)
    best = tune_baseline(name, instance.network, problem)
    rivals = [type(best)(instance.network, eta) for eta in np.geomspace(1e-5, 100, 30)]
    rivals += [replace(best, eta=best.eta * factor) for factor in (0.5, 2)]
    ours, *others = (run.regret[-1] for run in ggt.simulate_many([best, *rivals], problem))
    assert ours <= 1.01 * min(others)


def test_the_rehearsal_is_not_the_reported_run():
    instance = paper.tracking(n=3)
    assert not np.allclose(instance.problem(horizon=5).v, instance.problem(horizon=5, rehearsal=True).v)


def test_the_cache_serves_only_whole_and_current_entries(monkeypatch, tmp_path):
    monkeypatch.setenv("GGT_CACHE_DIR", str(tmp_path))
    calls = []

    def ask(inputs):
        return cache.cached([np.array(inputs)], lambda: calls.append(1) or [len(calls) + 0.5])

    assert ask([1.0]) == ask([1.0]) == [1.5]
    (entry,) = tmp_path.glob("*.json")
    entry.write_text(entry.read_text().replace("[1.5]", "[7.5]"))
    assert ask([1.0]) == [2.5]
    entry.write_text(entry.read_text()[:20])
    assert ask([1.0]) == [3.5]
    assert ask([1.0 + 1e-15]) == [4.5]
    monkeypatch.setattr(cache, "code_version", lambda: "edited")
    assert ask([1.0]) == [5.5]


def awkward(case):
    """Networks just large enough for the reduced model."""
    rng = np.random.default_rng(1)
    if case == "matrices":
        roots = rng.normal(size=(11, 3, 2)) * [[1], [3], [0.5]]
        M = roots @ roots.mT
        return ggt.read_network("ring:11"), ggt.Curvature(M, 2 * M + np.eye(3))
    L = rng.uniform(0.3, 3, 32)
    mu = {"one convex node": L / 2 * (np.arange(32) == 5), "known": L}.get(case, L / 20)
    return ggt.Network.random(32, 0.15, 0, "metropolis"), ggt.Curvature(mu, L)


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("d-nids", "sparse"),
        ("d-pgpda", "sparse"),
        ("d-gt", "one convex node"),
        ("d-extra", "known"),
        ("d-nids", "matrices"),
    ],
)
def test_the_reduced_model_finds_the_best_step_of_the_whole_problem(name, case):
    net, curvature = awkward(case)
    best = ggt.tune(name, net, curvature)
    for factor in (0.5, 0.9, 0.99, 0.999, 1.001, 1.01, 1.1):
        with suppress(ggt.NoCertificate):
            other = ggt.certify(ggt.variant(name, net, factor * best.eta), curvature).rho
            assert best.value <= other + min(5e-5, 3e-3 * (1 - other))


def test_the_reduced_model_learns_a_rate_that_a_complex_frequency_sets():
    net, curvature = awkward("sparse")
    method = ggt.variant("full", net, (0.2, 1.3, 0.7, 2.6, 1.3, 0.7))
    model, rho = Reduced(method, curvature), ggt.certify(method, curvature).rho
    assert abs(-np.expm1(-model.score(method)) - rho) > 5e-5
    assert any(model.confirms(method) for _ in range(6))
    assert not model.exact
    assert -np.expm1(-model.score(method)) == pytest.approx(rho, abs=3e-5)


def test_the_witness_of_a_slow_rate_keeps_its_distance_from_one():
    # At so small a step the nodes' mean is the slowest mode, and it does gradient descent.
    method = ggt.variant("d-gt", ggt.read_network("ring:1024"), 1e-7)
    assert 0.999e-7 < 1 - ggt.certify(method, ggt.Curvature(1, 10)).rho <= 1e-7
