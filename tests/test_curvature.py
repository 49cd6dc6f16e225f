import numpy as np
import pytest

import ggtlib as ggt


@pytest.mark.parametrize(
    ("mu", "L", "cause"),
    [
        (2, 1, "mu must not exceed L"),
        ([1, 3], [2, 2], "at node 1"),
        (np.nan, 1, "NaN"),
        (-1, 1, "non-negative"),
        (0, 1, "strongly convex"),
        ([1, 1], [2, 2, 2], "mismatched shapes"),
        ([[[1, 1], [0, 1]]], 3, "symmetric"),
    ],
)
def test_a_bad_curvature_is_named(mu, L, cause):
    with pytest.raises(ValueError, match=cause):
        ggt.Curvature(mu, L)


def test_the_envelope_holds_every_node_and_every_node_holds_the_overlap():
    curvature = ggt.Curvature([1, 2], [5, 3])
    assert repr(curvature.envelope()) == "Curvature(mu=1, L=5)"
    assert repr(curvature.overlap()) == "Curvature(mu=2, L=3)"
    assert ggt.Curvature([0, 2], 3).envelope() is None
    assert ggt.Curvature([1, 3], [2, 4]).overlap() is None
