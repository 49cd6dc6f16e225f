from dataclasses import replace

import helpers
import numpy as np
import pytest

from ggtlib.statespace import BrokenPremise, Premise

N = 5  # nodes; the states x, s and g have so many rows each


@pytest.fixture
def space():
    return helpers.method("d-gt", helpers.network(N), 0.1).recursion.space.widened(1)


def test_a_variant_breaks_no_premise(space):
    assert space.broken_premise(1e-12) is None
    assert space.fault(1e-12) is None


@pytest.mark.parametrize(
    ("matrix", "entry", "expected"),
    [
        ("A", (N, N), BrokenPremise(Premise.STATES_KEEP_INVARIANT, "s")),
        ("B", (N, 0), BrokenPremise(Premise.GRADIENT_KEEPS_INVARIANT)),
        ("Zg", (N, 0), BrokenPremise(Premise.NODES_WEIGH_EQUALLY)),
        ("A", (0, 0), BrokenPremise(Premise.OPTIMUM_IS_AT_REST, "x")),
        ("Sg", (N, 0), BrokenPremise(Premise.START_MEETS_INVARIANT)),
    ],
)
@pytest.mark.parametrize("slip", [0.01, np.nan])
def test_a_slip_is_traced_to_its_premise_and_state(space, matrix, entry, expected, slip):
    changed = np.array(getattr(space, matrix))
    changed[entry] += slip
    wrong = replace(space, **{matrix: changed})
    broken = wrong.broken_premise(1e-12)
    assert wrong.fault(1e-12) == broken.text
    assert np.isnan(slip) or broken == expected  # NaN spreads through the products, so an earlier premise may fail
