"""What each column becomes, and what it is called."""

import csv

import pytest
from helpers.tables import WIND, A, B, Y, read, table

from ggtlib.files.atomic import write_csv
from ggtlib.files.tables import size_limits


@pytest.mark.parametrize(
    ("levels", "names"),
    [
        (["north", "south", "west"], ["south", "west"]),
        (["2", "4", "more"], ["4", "more"]),
        (["'full'", "'half'", "none"], ["half", "none"]),
        (["f", "n", "y"], ["n", "y"]),
    ],
)
def test_a_text_column_becomes_indicators(tmp_path, levels, names):
    found = read(tmp_path, table("a,b,wind,y", A, B, levels * 40, Y + 3 * (WIND == "west")), "--target", "y")
    assert found.weights == {"a": 2, "b": -1, f"wind={names[0]}": 0, f"wind={names[1]}": 3}
    assert "(40 rows)" in found.said


def test_names_stay_distinct_and_stay_text(tmp_path):
    found = read(tmp_path, table("node,(intercept),=w,'=w=west,y", A, B, WIND, A * B, Y), "--target", "y")
    path = write_csv(tmp_path / "m.csv", ["node", *found.names, "(intercept)"], [["a\r=1+1"]])
    with path.open(newline="") as file:
        assert list(csv.reader(file)) == [
            ["node", "node (2)", "(intercept) (2)", "'=w=south", "'=w=west", "'=w=west (2)", "(intercept)"],
            ["a\n=1+1"],
        ]


def test_indicators_count_towards_the_limits(tmp_path, monkeypatch):
    words = [f"w{i % 60}" for i in range(120)]
    with pytest.raises(ValueError, match=r"531 feature columns, past the limit of 500.*--ignore"):
        read(tmp_path, table("a,b,c,d,e,f,g,h,i,y", *[words] * 9, Y), "--target", "y")
    monkeypatch.setattr(size_limits, "MAX_NUMBERS", 5000)
    with pytest.raises(ValueError, match="59 feature columns, past the limit of 79 such rows, with 120"):
        read(tmp_path, table("a,y", words, Y), "--target", "y")
