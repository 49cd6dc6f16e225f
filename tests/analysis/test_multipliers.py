"""One multiplier per node."""

import helpers
import numpy as np
import pytest
from helpers.printed_lmi import meets_printed_lmi

import ggtlib as ggt
from ggtlib.paper import reference
from ggtlib.topologies import named


@pytest.mark.parametrize("seed", range(3))
def test_multipliers_per_node_help_a_method_with_unequal_steps(seed):
    net, curvature = helpers.network(4, seed), helpers.unequal(4, seed)
    W, I, one = net.W, np.eye(4), np.ones(4)
    method = ggt.GGT(net, W, W * [0.05, 0.9, 0.1, 0.3], 0 * I, W, I, 0 * one, one, one)
    single, several = ggt.certify(method, curvature), ggt.certify(method, curvature, per_node=True)
    assert several.lower_bound <= several.rho < single.rho - 1e-5
    assert several.multiplier.shape == (4,)
    assert several.verify()
    assert meets_printed_lmi(several)
    assert reference.solve_lmi(method, curvature, several.rho - 2e-4, per_node=True) == "infeasible"


@pytest.mark.parametrize("name", ggt.VARIANTS)
def test_multipliers_per_node_cannot_help_table_2(name):
    curvature = ggt.Curvature([0.1, 0.5, 0, 0.2], [0.3, 1, 5, 0.25])
    method = ggt.tune(name, named("path:4"), curvature).method
    rho = ggt.certify(method, curvature).rho
    assert rho - 1e-6 <= ggt.certify(method, curvature, per_node=True).rho <= rho
    assert reference.solve_lmi(method, curvature, rho - 2e-4, per_node=True) == "infeasible"
