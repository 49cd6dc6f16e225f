"""One table of wrappers, crossed with all that a wrapped method must be able to do. A new wrapper adds one row."""

import helpers
import numpy as np
import pytest
from helpers.nodes import step

import ggtlib as ggt
from ggtlib import methods
from ggtlib.distributed import Node
from ggtlib.files import load_certificate, save_certificate

WRAPPERS = {
    "filtered": lambda method: methods.filtered(method, memory=0.4, share=0.7),
    "preconditioned": lambda method: methods.preconditioned(method, np.eye(3) + 0.1),
    "healing": methods.healing,
    "predicted": lambda method: methods.predicted(method, frequencies=[0.3], rate=0.97),
}
pytestmark = pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)

NET, PROBLEM, FIXED = helpers.network(), helpers.least_squares(), helpers.least_squares(steps=1500, fixed=True)
INNER = ggt.variant("d-atc-gt", NET, 0.1)


def test_a_linear_method_and_its_twin_that_is_not_give_the_same_iterates(wrap):
    """DMD without a projection or dynamics is DOG, but has no tables."""
    linear, held = (ggt.simulate(wrap(kind(NET, 0.05)), PROBLEM).x for kind in (methods.DOG, methods.DMD))
    np.testing.assert_allclose(linear, held, atol=1e-12)


@pytest.mark.parametrize("build", [lambda eta: ggt.variant("d-gt", NET, eta), lambda eta: methods.GTAdam(NET, eta)])
def test_a_batch_gives_the_iterates_of_single_runs(wrap, build):
    wrapped = [wrap(build(eta)) for eta in (0.02, 0.05)]
    for method, run in zip(wrapped, ggt.simulate_many(wrapped, PROBLEM), strict=True):
        np.testing.assert_allclose(run.x, ggt.simulate(method, PROBLEM).x, atol=1e-12)


@pytest.mark.parametrize("link_failure", [0, 0.2])
def test_it_has_a_certificate_that_can_be_saved(wrap, link_failure, tmp_path):
    certificate = ggt.certify(wrap(INNER), ggt.Curvature(1, 2), link_failure=link_failure)
    loaded = load_certificate(save_certificate(certificate, tmp_path / "rate.json"))
    assert loaded.verify()
    assert loaded.method.recursion.matches(certificate.method.recursion)


def test_separate_nodes_give_its_iterates(wrap):
    method = wrap(INNER)
    nodes = [Node(method, i, np.zeros(3)) for i in range(NET.n)]
    for k, expected in enumerate(ggt.simulate(method, PROBLEM).x):
        actions = np.array([node.action for node in nodes])
        np.testing.assert_allclose(actions, expected, atol=1e-12)
        step(nodes, PROBLEM.gradient(k, actions))


def test_healed_it_finds_the_optimum_under_one_way_loss(wrap):
    run = ggt.simulate(wrap(methods.healing(INNER)), FIXED, links=ggt.Links(0.2, one_way=True), regret=False)
    assert abs(run.final - FIXED.optimum(1)).max() < 1e-9


def test_what_is_no_method_is_refused(wrap):
    with pytest.raises(ValueError, match="needs a method"):
        wrap("d-nids")


def test_its_repr_names_every_wrapper(wrap):
    method = methods.healing(wrap(methods.filtered(methods.GTAdam(NET, 0.1), 0.5, 0.5)))
    *words, _ = method.name.split()
    assert repr(method).startswith("(".join([*words, "GTAdam("]))
