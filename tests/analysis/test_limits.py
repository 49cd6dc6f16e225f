"""Size limits, and the memory of large cases."""

import subprocess
import sys
from functools import partial

import helpers
import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.analysis import least_condition, worst_case
from ggtlib.topologies import named


@pytest.mark.parametrize(
    ("name", "graph", "advice"), [("d-gt", "ring:5001", "simulate_many"), ("d-pgpda", "star:401", "regular graph")]
)
def test_a_refusal_names_the_alternative_before_any_work(monkeypatch, name, graph, advice):
    method = ggt.variant(name, named(graph), 0.1)
    monkeypatch.setattr(type(method.recursion), "space", None)
    monkeypatch.setattr(ggt.Network, "eigenvalues", None)
    for call in (ggt.certify, ggt.certify_regret):
        with pytest.raises(ValueError, match=advice):
            call(method, ggt.Curvature(0.3, 2))


def test_a_sparse_network_gives_the_dense_iterates(monkeypatch):
    problem = helpers.least_squares(n=100)
    sparse = [helpers.method(name, named("grid:100"), 0.1) for name in ggt.VARIANTS]
    monkeypatch.setattr(ggt.Network, "operator", lambda _, m: m.toarray() if hasattr(m, "toarray") else m)
    for method in sparse:
        dense = helpers.method(method.name, named("grid:100"), 0.1)
        assert hasattr(method.H4, "nnz") != hasattr(dense.H4, "nnz")
        np.testing.assert_allclose(ggt.simulate(method, problem).x, ggt.simulate(dense, problem).x, atol=1e-12)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize("case", ["wide", "long", "certify"])
def test_large_cases_fit_in_a_gigabyte(case):
    command = [sys.executable, helpers.ROOT / "benchmarks" / "memory.py", case]
    assert 0 < float(subprocess.run(command, capture_output=True, check=True, timeout=300).stdout) < 1000


@pytest.mark.parametrize("eta", [1e200, 1e308])
@pytest.mark.parametrize("curvature", [ggt.Curvature(1, 10), ggt.Curvature([1, 2, 1, 0], 10)])
def test_a_step_that_overflows_has_no_certificate(eta, curvature):
    method = ggt.variant("d-nids", named("ring:4"), eta)
    for analyse in (
        ggt.certify,
        partial(ggt.certify, per_node=True),
        partial(ggt.certify, link_failure=0.1),
        partial(least_condition, rho=0.9),
        ggt.certify_regret,
        worst_case,
    ):
        with pytest.raises(ggt.NoCertificate, match="overflow"):
            analyse(method, curvature)
