"""Apple's Accelerate sets the processor's flags on harmless products. Only results may show an overflow."""

import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers.flags import RING

import ggtlib as ggt
from ggtlib import _arrays
from ggtlib.analysis import certificate, errors, least_condition, riccati, worst_case
from ggtlib.analysis.plant import Plant, positive_definite
from ggtlib.cli import main
from ggtlib.files import save_certificate

CURVATURE = ggt.Curvature(1, 10)
FIXED = ggt.read_network("ring:4")
CYCLE = ggt.Network.changing([FIXED, ggt.read_network("complete:4")], order="cycle")
ANALYSES = [
    (FIXED, ggt.certify),
    (FIXED, partial(ggt.certify, link_failure=0.1)),
    (FIXED, partial(least_condition, rho=0.99)),
    (FIXED, ggt.certify_regret),
    (CYCLE, ggt.certify),
]


def flagging(function):
    """The same function, after a product that sets the flags and whose result is not used."""

    def with_flags(*arguments):
        np.matmul([[1e200, np.inf]], [[1e200, 1.0], [1.0, 0.0]])
        np.divide(1.0, 0.0)
        return function(*arguments)

    return with_flags


@pytest.mark.parametrize(("network", "analyse"), ANALYSES)
def test_false_flags_change_no_bit(network, analyse, monkeypatch):
    method = ggt.variant("d-ge", network, 0.02)
    expected = analyse(method, CURVATURE).witness
    monkeypatch.setattr(riccati, "joined", flagging(riccati.joined))
    monkeypatch.setattr(Plant, "of", flagging(Plant.of))
    np.testing.assert_array_equal(analyse(method, CURVATURE).witness, expected)


@pytest.mark.parametrize("network", [FIXED, CYCLE])
def test_false_flags_do_not_move_a_search(network, monkeypatch):
    expected = ggt.tune("d-ge", network, CURVATURE).eta
    monkeypatch.setattr(riccati, "joined", flagging(riccati.joined))
    assert ggt.tune("d-ge", network, CURVATURE).eta == expected


@pytest.mark.parametrize(("network", "analyse"), ANALYSES)
@pytest.mark.parametrize(("eta", "unit"), [(1e308, 1), (1e200, 1), (2e-202, 1e200), (2e198, 1e-200)])
def test_a_true_overflow_is_still_refused(network, analyse, eta, unit):
    with pytest.raises(ggt.NoCertificate, match="overflow"):
        analyse(ggt.variant("d-ge", network, eta), ggt.Curvature(unit, 10 * unit))


def test_an_overflow_over_a_long_period_is_refused():
    with pytest.raises(ggt.NoCertificate, match="overflow"):
        worst_case(ggt.variant("d-ge", FIXED, 1e40), CURVATURE)


@pytest.mark.parametrize(("a", "h"), [(2.0, 1.0), (1e-9, np.inf), (0.5, np.nan), (0.9, 1e308)])
def test_an_unbounded_sum_has_no_storage(a, h):
    assert riccati.storage(a * np.eye(2), np.zeros((2, 2)), np.diag([h, 1.0])) is None


@pytest.mark.parametrize("matrix", [[[np.inf, 0], [0, 1]], [[1, np.nan], [0, 1]], [[1, np.nan], [np.nan, 1]]])
def test_only_a_finite_matrix_is_positive_definite(matrix):
    with np.errstate(invalid="ignore"):
        assert not positive_definite(np.array(matrix))


@pytest.mark.parametrize(
    ("platform", "module", "count"), [("darwin", "ggtlib.network", 0), ("darwin", "mine", 1), ("linux", "ggtlib.a", 1)]
)
def test_only_the_packages_products_on_a_mac_are_silent(platform, module, count, monkeypatch):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        monkeypatch.setattr(sys, "platform", platform)
        _arrays.hide_false_warnings()
        exec("huge @ huge", {"__name__": module, "huge": np.full((2, 2), 1e200)})
    assert len(caught) == count


@pytest.mark.parametrize("command", [["certify", "--eta", "0.1"], ["tune"]])
def test_a_certificate_stands_without_a_lower_bound(command, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(certificate, "worst_case", lambda method, curvature: errors.require_finite(np.inf))
    saved = str(tmp_path / "certificate.json")
    assert main([*command, *RING, "--method", "d-nids", "--save", saved]) == 0
    assert main(["verify", saved]) == 0
    printed = capsys.readouterr().out
    assert "rho" in printed
    assert "lower bound" not in printed


def test_a_file_whose_method_overflows_is_not_valid(tmp_path, capsys):
    good = ggt.certify(ggt.variant("d-ge", FIXED, 0.02), CURVATURE)
    save_certificate(replace(good, method=ggt.variant("d-ge", FIXED, 1e308)), tmp_path / "false.json")
    assert main(["verify", str(tmp_path / "false.json")]) == 1
    assert "NOT valid" in capsys.readouterr().out
