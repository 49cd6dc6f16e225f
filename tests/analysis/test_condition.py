"""The least cond(P)."""

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.analysis import least_condition


def test_reference_condition_numbers(authors, expected):
    for case in expected["min_cond_P"]:
        method = ggt.variant(case["method"], authors.network, case["eta_times_mean_L"] / authors.curvature.mean_L)
        certificate = least_condition(method, authors.curvature, case["rho"])
        assert certificate.verify()
        assert np.linalg.cond(certificate.P) == pytest.approx(case["cond"], rel=0.01)
