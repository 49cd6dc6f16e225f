"""The full recursion on equal nodes."""

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.tuning import equal_nodes


def test_the_closed_form_agrees_with_the_riccati_equation():
    net = ggt.read_network("grid:2x3")
    rng = np.random.default_rng(0)
    steps = rng.uniform(0, 1, (6, 30)) * [[0.18], [2], [1], [2], [2], [1]]
    scores = equal_nodes.mode_scores(steps, equal_nodes.gaps(net), 1, 10)
    assert 3 < np.sum(scores < 40) < 27
    for each, score in zip(steps.T, scores, strict=True):
        if score < 40:
            rho = ggt.certify(ggt.variant("full", net, each), ggt.Curvature(1, 10)).rho
            assert rho == pytest.approx(max(1 - np.exp(-score), 1 - each[0]), abs=5e-6)
        else:
            with pytest.raises(ggt.NoCertificate):
                ggt.certify(ggt.variant("full", net, each), ggt.Curvature(1, 10))


def within(sigma):
    """A network with the eigenvalues sigma and -sigma."""
    return ggt.Network(np.kron(*(np.array([[1 + s, 1 - s], [1 - s, 1 + s]]) / 2 for s in (sigma, -sigma))))


@pytest.mark.parametrize(
    ("net", "best"), [("star:10", 0.85531), ("ring:1024", 0.998806), (within(0.5), 0.8347), (within(0.9), 0.9727)]
)
def test_full_reaches_the_best_known_rates_as_printed(net, best):
    """The first two are from an independent search, and the others are SVL's."""
    net = ggt.read_network(net) if isinstance(net, str) else net
    curvature = ggt.Curvature(1, 10)
    tuned = ggt.tune("full", net, curvature)
    assert 1 - tuned.value >= 0.98 * (1 - best)
    printed = [float(f"{value:.6g}") for value in tuned.eta]
    assert ggt.certify(ggt.variant("full", net, printed), curvature).rho == pytest.approx(tuned.value, abs=1e-5)
