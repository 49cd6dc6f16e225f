"""The search for oGGT's four etas."""

import helpers
import pytest

import ggtlib as ggt
from ggtlib.tuning import oggt


def test_oggt_beats_the_authors_tuning_but_not_central_descent(authors):
    best = ggt.tune("oggt", authors.network, authors.curvature, objective="rate")
    assert 0.93642 <= best.certificate.rho <= 0.9370
    assert best.certificate.verify()


@pytest.mark.parametrize("seed", range(3))
def test_oggt_is_seeded_and_never_worse_than_what_it_contains(seed):
    net = helpers.network(5, seed)
    curvature = helpers.unequal(5, seed)
    best = ggt.tune("oggt", net, curvature, seed=seed)
    assert best.eta == ggt.tune("oggt", net, curvature, seed=seed).eta
    assert best.value <= min(ggt.tune(name, net, curvature).value for name in ("d-ge", "d-atc-gt", "d-gt")) + 1e-9


@pytest.mark.parametrize("name", oggt.TRACKERS)
def test_each_tracker_is_oggt_with_its_parameters(name):
    net = helpers.network()
    tracker = ggt.variant(name, net, 0.3)
    same = ggt.variant("oggt", net, oggt.TRACKERS[name](0.3).etas)
    assert same.recursion.matches(tracker.recursion)
