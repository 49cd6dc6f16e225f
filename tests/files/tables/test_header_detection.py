"""A header is never a row of data, and a row of data is never lost as a header."""

import numpy as np
import pytest
from helpers.tables import CLEAN, LOGISTIC, WIND, A, B, Y, changed, read, table


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (table("", A, B, Y), "--target 3"),
        (table("", A, B, Y, [""] * 120, [""] * 120, sep=";").replace(".", ","), "--target 3"),
        (table("", A, B, Y, sep="  ").replace("  -", "\t-"), "--target 3"),
        (table("", A, B, Y, ['\t"a car"'] * 120, sep="   "), "--target 3"),
        (table("", A, [""] * 120, B, ["?"] * 120, Y), "--target 5"),
        (table("", [f"id{i}" for i in range(120)], A, B, Y), "--target 4 --ignore 1"),
        (table("", ["2020-01-01"] * 120, A, B, Y), "--target 4"),
        ("# made up\n" + table("", Y, A, B), "--target 1"),
        ("% made up, in May, by us\n@relation r\n@DATA\n" + table("", A, B, Y) + "%\n", "--target 3"),
    ],
    ids=["plain", "semicolons", "tabs and spaces", "quoted", "empty columns", "names", "dates", "comment", "ARFF"],
)
def test_a_table_with_no_header_keeps_its_first_row(tmp_path, content, flags):
    found = read(tmp_path, content, *flags.split())
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert "no header, so all 120 rows" in found.said


@pytest.mark.parametrize(
    ("header", "target"),
    [
        ("a,b,y", "3"),
        ("3,b,1", "1"),
        ("0,1,2", "2"),
        ("400,410,425", "425"),
        ("a,2019,2020", "3"),
        ("'a','b','y'", "y"),
    ],
)
def test_a_header_is_no_row_and_a_name_wins_over_a_number(tmp_path, header, target):
    found = read(tmp_path, table(header, A, B, Y), "--target", target)
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert found.names == header.split(",")[:2]


@pytest.mark.parametrize("header", ["", "sky,air,play"])
def test_a_table_of_words_alone(tmp_path, header):
    found = read(
        tmp_path,
        table(header, WIND, ["dry", "wet"] * 60, np.where(WIND == "west", "p", "e")),
        "--target",
        "3",
        *LOGISTIC,
    )
    assert (len(found.rows), list(found.weights.values())) == (120, [0, 2, 0])


def test_a_first_row_that_may_be_either_is_refused_with_the_flag(tmp_path):
    content = table("1,2,3", *np.random.default_rng(0).integers(0, 5, (3, 40)))
    with pytest.raises(ValueError, match=r"row 1: .*--header yes or --header no"):
        read(tmp_path, content, "--target", "3")
    assert [len(read(tmp_path, content, "--target", "3", "--header", way).rows) for way in ("yes", "no")] == [40, 41]
    with pytest.raises(ValueError, match="--header"):
        read(tmp_path, table("", changed(A, "oops", [0]), B, Y), "--target", "3")
