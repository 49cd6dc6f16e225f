"""No search takes its path from rounding."""

import json
import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib._old_searches import old_searches
from ggtlib.tuning import evolution, minimisers, objectives, shares, ties
from ggtlib.tuning.oggt import Parameters

# The nodes agree much faster than their mean converges, so oGGT's rate ignores its shares.
NETWORK, CURVATURE = ggt.Network.random(5, 0.8, 0), ggt.Curvature(0.01, 1)


def test_values_within_rounding_keep_their_order():
    values = {"slow": 2.0, "first": 1 + 3e-14, "second": 1.0, "none": np.inf, "fast": 0.999999}
    assert ties.ranked(values, values.get) == ["fast", "first", "second", "slow", "none"]
    assert not ties.is_lower(np.nan, np.inf)
    with old_searches():
        assert ties.least(["first", "second"], values.get) == "second"


@pytest.mark.parametrize("seed", range(3))
def test_a_search_does_not_wander_on_a_noisy_plateau(seed):
    rng = np.random.default_rng(seed)

    def score(point, bar=None):
        return 1 + 1e-14 * rng.normal()

    assert len(evolution.climb(score, np.zeros(2), np.ones(2), range(50), seed)) == 1
    assert minimisers.golden(score, minimisers.Bracket(1, 2, 4), 1e-3) == 2


@pytest.mark.parametrize("objective", ["rate", "regret"])
def test_noise_in_the_last_digits_does_not_move_oggt(objective, monkeypatch):
    clean = ggt.tune("oggt", NETWORK, CURVATURE, objective)
    rng = np.random.default_rng(0)
    rounded = ties.rounded
    monkeypatch.setattr(ties, "rounded", lambda scores, *more: rounded(scores + 1e-13 * rng.normal(), *more))
    assert ggt.tune("oggt", NETWORK, CURVATURE, objective).eta == clean.eta


def disagreement_rate(parameters):
    """The least radius, on a grid, at which every mode but the mean passes the circle criterion."""
    rates = []
    for w in NETWORK.eigenvalues[:-1]:
        eta1, eta2, eta3, eta4 = parameters.etas
        gain = (eta1 + eta2 * w) * (eta3 + eta4 * w)
        radii = np.linspace(0.05, 0.999, 950)[:, None]
        z = radii * np.exp(1j * np.linspace(0, np.pi, 200))
        middle, half = (CURVATURE.L + CURVATURE.mu) / 2, (CURVATURE.L - CURVATURE.mu) / 2
        poles = np.roots([1, middle.item() * gain - 2 * w, w**2 - middle.item() * gain])
        small_gain = abs(half * gain * (z - 1)) < abs((z - w) ** 2 + middle * gain * (z - 1))
        holds = small_gain.all(axis=1) & (radii[:, 0] > abs(poles).max())
        rates.append(radii[holds].min(initial=1))
    return max(rates)


def test_of_the_settings_that_tie_oggt_takes_the_fastest_agreement():
    best = ggt.tune("oggt", NETWORK, CURVATURE)
    chosen = Parameters.of(best.eta)
    tied = list(shares.tied(chosen, NETWORK, objectives.Scorer(objectives.RATE, CURVATURE)))
    assert len(tied) > 50
    assert chosen == pytest.approx(tied[0])
    some = tied[::10]
    rates = [ggt.certify(ggt.variant("oggt", NETWORK, each.etas), CURVATURE).rho for each in some]
    assert rates == pytest.approx([99 / 101] * len(some), abs=2e-6)
    agreement = [disagreement_rate(each) for each in some]
    assert agreement == sorted(agreement)
    assert agreement[0] < agreement[-1] - 0.1


def test_an_isolated_optimum_stays_as_it_was_found():
    network, curvature = ggt.read_network("ring:10"), ggt.Curvature(1, 10)
    best = ggt.tune("oggt", network, curvature)
    assert list(shares.tied(Parameters.of(best.eta), network, objectives.Scorer(objectives.RATE, curvature))) == []


SEARCHES = """
import json, numpy as np, ggtlib as ggt
rng = np.random.default_rng(1)
unequal = ggt.Curvature(rng.uniform(0.5, 1.5, 32), rng.uniform(6, 14, 32))
instance = ggt.paper.tracking()
method = ggt.variant("d-atc-gt", instance.network, 1.3 / instance.curvature.mean_L)
print(json.dumps({
    "tied shares": ggt.tune("oggt", ggt.Network.random(5, 0.8, 2), ggt.Curvature(0.01, 0.955)).eta,
    "double roots": ggt.tune("full", ggt.read_network("ring:100"), ggt.Curvature(1, 10)).eta,
    "repeated eigenvalues": ggt.tune("d-nids", ggt.read_network("ring:32"), unequal).eta,
    "many witnesses": np.trace(ggt.analysis.least_condition(method, instance.curvature, 0.98).P),
}))
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these are OpenBLAS's kernels for x86")
def test_two_kernels_of_openblas_find_the_same():
    def found(kernel):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "OPENBLAS_CORETYPE": kernel}
        return json.loads(subprocess.check_output([sys.executable, "-c", SEARCHES], env=environment))

    old, older = found("Sandybridge"), found("Nehalem")
    assert old.pop("many witnesses") == pytest.approx(older.pop("many witnesses"), rel=1e-4)
    for case, steps in old.items():
        assert steps == pytest.approx(older[case], rel=1e-12), case
