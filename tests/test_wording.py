"""What is printed of a bound is still a bound."""

import re
from fractions import Fraction

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib._wording import bound_text, lower_bound_text, lower_rate_text, rate_text
from ggtlib.analysis import worst_case
from ggtlib.cli.certificate_text import certificate_text


def with_neighbours(values):
    return np.concatenate([np.nextafter(values, 0), values, np.nextafter(values, np.inf)]).tolist()


@pytest.mark.parametrize("digits", [3, 6, 12])
def test_a_rate_lies_between_its_two_texts_which_are_one_digit_apart_at_most(digits):
    rng = np.random.default_rng(0)
    rates = [*rng.random(100), *rng.random(100).round(3), *(1 - 10 ** rng.uniform(-15, 0, 200)), 0.5, 1e-300]
    for rho in with_neighbours(rates):
        low, high = Fraction(lower_rate_text(rho, digits)), Fraction(rate_text(rho, digits))
        assert low <= Fraction(rho) <= high
        assert high - low <= Fraction(1, 10**digits)
        assert high < 1 or rho >= 1


@pytest.mark.parametrize("digits", [1, 5, 8])
def test_a_bound_lies_between_its_two_texts(digits):
    rng = np.random.default_rng(0)
    for bound in with_neighbours([*10 ** rng.uniform(-300, 300, 200), *10.0 ** np.arange(-20, 20), 999999.5]):
        low, high = Fraction(lower_bound_text(bound, digits)), Fraction(bound_text(bound, digits))
        assert low <= Fraction(bound) <= high
        assert high - low <= low / 10 ** (digits - 1)


def test_what_is_no_rate_is_still_printed():
    assert [rate_text(np.inf), lower_rate_text(np.nan), bound_text(np.inf), rate_text(0)] == [
        "inf",
        "nan",
        "inf",
        "0.000000",
    ]
    assert Fraction(lower_rate_text(1e200)) == Fraction(1e200)


def number_after(label, text):
    return Fraction(re.search(label + r"[= ]+([\d.e+-]+)", text)[1])


@pytest.mark.parametrize("eta", [0.00004106, *np.random.default_rng(0).uniform(1e-5, 1e-4, 5)])
def test_every_text_of_a_certificate_errs_on_the_safe_side(eta):
    method, curvature = ggt.variant("d-nids", ggt.read_network("complete:4"), eta), ggt.Curvature(1, 10_000)
    certificate = ggt.certify(method, curvature)
    for text in (repr(certificate), certificate_text(certificate)):
        assert number_after("rho", text) >= certificate.rho
        assert number_after("lower.bound", text) <= certificate.lower_bound
    slowest = worst_case(method, curvature)
    assert number_after("rho", repr(slowest)) <= slowest.rho
    regret = ggt.certify_regret(method, curvature)
    assert number_after("gain", repr(regret)) >= regret.gain


def test_a_printed_step_near_two_over_L_keeps_its_rate():
    net, curvature = ggt.read_network("complete:4"), ggt.Curvature(0.7, 1e8)
    certificate = ggt.certify(ggt.variant("d-nids", net, 2 / (1e8 + 1.4) * (1 + 5e-9)), curvature)
    printed = float(number_after("eta", certificate_text(certificate)))
    again = ggt.certify(ggt.variant("d-nids", net, printed), curvature)
    assert 1 - again.rho == pytest.approx(1 - certificate.rho, rel=0.02)
