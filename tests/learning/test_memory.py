"""A run holds few copies of its rows."""

import tracemalloc

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.learning import Settings, learn


@pytest.mark.parametrize("shares", [None, (0.9, 0.05, 0.05)], ids=["blocks", "uneven nodes"])
def test_the_peak_is_little_more_than_twice_the_rows(shares):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(4000, 800))
    nodes = None if shares is None else rng.choice(3, size=len(X), p=shares)
    settings = Settings("least-squares", method="d-nids", eta=1e-4, cap=1000, replay=100, regret=False)
    network = ggt.read_network("path:3")
    tracemalloc.start()
    try:
        learn(network, X, X[:, 0], settings, nodes=nodes, notify=print)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2.4 * X.nbytes
