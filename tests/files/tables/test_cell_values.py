"""Columns that look like words and are not: times, numbers with a unit, and numbers with a word for gaps."""

import numpy as np
import pandas as pd
import pytest
from helpers.tables import CLEAN, A, B, Y, changed, read, table

TIMES = pd.date_range("2022-01-01", periods=12, freq="2400h").repeat(10)
FORMATS = [
    *("%Y-%m-%d %H:%M:%S" + zone for zone in ("+01", ".5-0330", " CEST", " +0100 CET", "Z")),
    *("%Y-%m", "%Y/%m", "%m/%Y", "%b %Y", "%b-%y", "%B %Y", "%YM%m", "%Y-W%W", "%Y-Q1", "%d%b%Y", "%Y-%m-%d %H"),
    *("%Y%m%dT%H%M%SZ", "%a, %d %b %Y %H:%M:%S GMT", "%a %b %d %H:%M:%S %Y", "%Y-%m-%d_%H-%M-%S"),
]


@pytest.mark.parametrize("form", FORMATS)
def test_times_are_left_out(tmp_path, form):
    found = read(tmp_path, table("when,a,b,y", TIMES.strftime(form), A, B, Y, sep=";"), "--target", "y")
    np.testing.assert_array_equal(found.rows, CLEAN)


@pytest.mark.parametrize("words", [("10-19", "20-29"), ("Jan", "May"), ("2WD", "4WD"), ("1st", "2nd"), ("3a", "3b")])
def test_codes_with_digits_stay_categories(tmp_path, words):
    assert read(tmp_path, table("k,y", words * 60, Y), "--target", "y").names == [f"k={words[1]}"]


@pytest.mark.parametrize(
    ("form", "unit"), [("{}%", "%"), ("{} %", "%"), ("${}", "$"), ("{}°C", "°C"), ("{} m/s", "m/s")]
)
@pytest.mark.parametrize("mark", ".,")
def test_a_number_with_its_unit(tmp_path, form, unit, mark):
    content = table("a,b,y", A, map(form.format, B), map(form.format, Y), sep=";").replace(".", mark)
    found = read(tmp_path, content, "--target", "y")
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert f"column 'b' as numbers in {unit!r}" in found.said


@pytest.mark.parametrize("other", ["0.5", "5‰", "nv"])
def test_units_are_not_mixed(tmp_path, other):
    with pytest.raises(ValueError, match="column 'b'"):
        read(tmp_path, table("b,y", changed([f"{b}%" for b in B], other, [7]), Y), "--target", "y")


@pytest.mark.parametrize("numbers", [np.arange(120) % 15, B])
@pytest.mark.parametrize("gaps", [70, 112])
def test_numbers_with_mostly_one_word(tmp_path, numbers, gaps):
    content = table("a,b,y", A, changed(numbers, "nv", range(gaps)), Y)
    with pytest.raises(ValueError, match=r"row 2: text 'nv'.* add --drop-missing nv"):
        read(tmp_path, content, "--target", "y")
    found = read(tmp_path, content, "--target", "y", "--drop-missing", "nv")
    np.testing.assert_array_equal(found.rows, np.column_stack([A, numbers, Y])[gaps:])
