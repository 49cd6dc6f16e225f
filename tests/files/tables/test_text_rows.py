"""Units, footers, comments and repeated headers are no data, and a header may be a comment."""

import io

import numpy as np
import pytest
from helpers.tables import CLEAN, LOGISTIC, WIND, A, B, Y, changed, read, table

from ggtlib.files.tables import data_table, table_body

ROWS = table("", A, B, Y)
FIRST, SECOND = table("", A[:50], B[:50], Y[:50]), table("", A[50:], B[50:], Y[50:])
HEADER = "a,b,y\n"
UNITS = "degC,%,kW\n"
WITH_TEXT = {
    "units": HEADER + UNITS + ROWS,
    "two rows of units": HEADER + "[m/s],-,\nAvg,Smp,Tot\n" + ROWS,
    "a unit of one": HEADER + "m s-1,1,K\n" + ROWS,
    "a rule": HEADER + "---,---,---\n" + ROWS,
    "a footer": HEADER + ROWS + "EOF\n",
    "a count": HEADER + ROWS + "(120 rows)\n",
    "notes": HEADER + ROWS + "\n-----\nSource: the office, its staff, friends, and others\nSaved,2024-03-05\n-----\n",
    "prose among spaces": (HEADER + ROWS).replace(",", " ") + "End of the 120 rows of May\n",
    "two exports": HEADER + FIRST + HEADER + SECOND,
    "two whole exports": f"May\n{HEADER}{UNITS}{FIRST}EOF\nJune\n{HEADER.upper()}{UNITS}{SECOND}EOF\n",
    "appended by numpy": f"# {HEADER}{FIRST}# {HEADER}{SECOND}".replace(",", " "),
    "a comment": HEADER + FIRST + "# restarted at 5\n" + SECOND,
}


@pytest.mark.parametrize("kind", WITH_TEXT)
def test_text_is_skipped_with_a_notice(tmp_path, kind):
    found = read(tmp_path, WITH_TEXT[kind], "--target", "y")
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert "skipped" in found.said


def test_a_long_file_reads_like_a_short_one(tmp_path, monkeypatch):
    late = changed([""] * 240, "0,5", [230])  # the only cell of its column, and the only sign of a decimal comma
    content = table("a,wind,,y", ["1,234"] * 120 + ["2"] * 120, [*WIND] * 2, late, range(240), sep="\t") + "EOF\n"
    monkeypatch.setattr(table_body, "_HEAD_CELLS", 100)
    monkeypatch.setattr(data_table, "_BLOCK_CELLS", 28)
    found = read(tmp_path, content, "--target", "y", "--ignore", "3")
    wind = np.tile(WIND, 2)
    expected = np.column_stack([np.repeat([1.234, 2], 120), wind == "south", wind == "west", range(240)])
    np.testing.assert_array_equal(found.rows, expected)
    with pytest.raises(ValueError, match="column 3 has values but no name"):
        read(tmp_path, content, "--target", "y")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + FIRST + "b,a,y\n" + SECOND, "row 52: is a second header with other columns"),
        (f"# {HEADER}{FIRST}# b,a,y\n{SECOND}", "row 52: is a second header with other columns"),
        (HEADER + FIRST + UNITS + SECOND, "row 52: text 'degC'"),
        (HEADER + ROWS + "high,0.5,low\n", "row 122: text 'high'"),
        (HEADER + ROWS + "0.5\n", "row 122: missing value"),
        (HEADER + ROWS + "1,2,3,4\n", "row 122: has 4 fields"),
        (table("day,a,y", ["2024-01-01"] * 120, changed(A, "nv", [0]), changed(Y, "nv", [0])), "row 2: text 'nv'"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_row_that_may_be_data_is_refused_and_not_skipped(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content, "--target", "y")


def test_rare_words_at_the_ends_are_data(tmp_path):
    content = table("sky,y", ["fog", *WIND, "hail"], ["p", *"ep" * 60, "e"])
    assert len(read(tmp_path, content, "--target", "y", *LOGISTIC).rows) == 122
    content = "id,a,y\n0,1,2\n" + "1,nv,\n" * 5
    assert read(tmp_path, content, "--target", "y", "--node", "id", "--drop-missing", "nv").rows.tolist() == [[1, 2]]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize(
    "names", ["y a b", "y,a,b", "y, a, b", "By hand, y in kW\ny{0}a{0}b\nkW{0}m{0}s", "columns: y a b"]
)
@pytest.mark.parametrize("mark", ["# ", "#", "% "])
def test_the_header_that_numpy_writes(tmp_path, delimiter, names, mark):
    text = io.StringIO()
    header = names.format(delimiter)
    np.savetxt(text, CLEAN[:, [2, 0, 1]], delimiter=delimiter, header=header, footer="end", comments=mark)
    found = read(tmp_path, text.getvalue(), "--target", "y")
    assert found.names == ["a", "b"]
    np.testing.assert_array_equal(found.rows, CLEAN)


@pytest.mark.parametrize(
    ("top", "flags", "names"),
    [
        ("# a,b,y", "--target y", ["a", "b"]),
        ("# a,b,y", "--target 3 --header yes", ["a", "b"]),
        ("# a,b,y", "--target 3", ["column 1", "column 2"]),
        ("# of rooms,b,y", "--target y", ["# of rooms", "b"]),
        ("#,b,y", "--target y", ["#", "b"]),
        ("% wet,b,y", "--target y", ["% wet", "b"]),
        ("# rooms,b,y", "--target 3 --ignore b", ["rooms"]),
        ("# x,y,z\na,b,y", "--target y", ["a", "b"]),
    ],
)
def test_a_mark_that_may_be_part_of_a_name(tmp_path, top, flags, names):
    found = read(tmp_path, f"{top}\n{ROWS}", *flags.split())
    assert found.names == names
    np.testing.assert_array_equal(found.rows[:, -1], Y)


def test_a_value_that_is_also_a_name_does_not_make_the_header_a_comment(tmp_path):
    found = read(tmp_path, table("#,a,y", range(120), A, "yn" * 60), "--target", "y", "--ignore", "#", *LOGISTIC)
    np.testing.assert_array_equal(found.rows[:, 0], A)


def test_the_words_of_a_comment_are_no_names(tmp_path):
    with pytest.raises(ValueError, match="no column 'y'"):
        read(tmp_path, "# only y here now\n" + ROWS.replace(",", " "), "--target", "y")
