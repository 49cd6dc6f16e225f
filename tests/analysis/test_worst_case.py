"""The losses behind a lower bound."""

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.analysis import worst_case


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["d-extra", "d-nids", "d-gt", "d-pgpda"])
def test_the_lower_bound_is_the_rate_of_actual_losses(name, seed):
    curvature = helpers.unequal(5, seed)
    best = ggt.tune(name, helpers.network(5, seed), curvature)
    worst = worst_case(best.method, curvature)
    hessians = worst.hessians[..., 0]
    assert np.all((hessians[..., 0] >= curvature.mu - 1e-12) & (hessians[..., 0] <= curvature.L + 1e-12))
    assert best.certificate.lower_bound == worst.rho <= best.certificate.rho

    x = np.random.default_rng(seed).normal(size=(5, 1))
    period = len(hessians)
    last = int(np.log(1e-9) / np.log(worst.rho))
    state = best.method.init(x, hessians[0] * x)
    sizes = []
    for k in range(1, last):
        state = best.method.step(state, hessians[k % period] * state[0])
        sizes.append(np.linalg.norm(state[0]))
    half = last // 2
    measured = (max(sizes[half:]) / max(sizes[half // 2 :])) ** (1 / (half - half // 2))
    assert 1 - measured == pytest.approx(1 - worst.rho, rel=0.25)
