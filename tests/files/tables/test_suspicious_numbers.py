"""Sentinels and row numbers get a notice, and ordinary columns get none."""

import numpy as np
import pytest
from helpers.tables import A, B, Y, changed, read, table


@pytest.mark.parametrize("mark", ["-200", "-999", "9999", "-99.9", "-9999.0", "999.9"])
def test_a_sentinel_is_named_with_the_flag_that_drops_it(tmp_path, mark):
    content, shown = table("a,b,y", changed(A, mark, range(0, 120, 10)), B, Y), mark.removesuffix(".0")
    said = read(tmp_path, content, "--target", "y").said
    assert "column 'a', in 12 of 120 rows" in said
    assert said.endswith(f"--drop-missing {shown}")
    assert read(tmp_path, content, "--target", "y", "--drop-missing", shown).weights == {"a": 2, "b": -1}


def test_minus_one_among_positive_numbers_is_a_sentinel(tmp_path):
    assert read(tmp_path, table("a,y", changed(20 + A, -1, [3, 4]), Y), "--target", "y").said.endswith(
        "--drop-missing -1"
    )


def test_ordinary_columns_get_no_notice(tmp_path):
    columns = [
        np.where(A > 1, 100 + B, 0),  # mostly zero
        np.where(A > -1, 1000 + B, 0),
        np.minimum(np.round(80 + 20 * A), 99),  # capped
        np.exp(3 * A).round(3),
        [1, 10, 100, 1000] * 30,
        [-1, 0, 1] * 40,
        np.arange(120) % 30 - 1,
        np.arange(120) % 30 - 9,
        [-100, 0, 100] * 40,
    ]
    assert read(tmp_path, table("a,b,c,d,e,f,g,h,i,y", *columns, Y), "--target", "y").said == ""


def test_row_numbers_are_pointed_out_and_stay(tmp_path):
    found = read(tmp_path, table("No,a,y", range(1, 121), A, Y), "--target", "y")
    assert found.names == ["No", "a"]
    assert "'No' looks like row numbers, and is used as a feature; --ignore" in found.said
