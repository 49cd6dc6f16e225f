"""Which labels become -1 and 1."""

import numpy as np
import pytest
from helpers.tables import LOGISTIC, SIGNS, WIND, A, B, Y, changed, read, table


@pytest.mark.parametrize(
    ("no", "yes"),
    [
        ("B", "M"),
        ("1", "2"),
        ("2", "10"),
        ("'-1'", "'1'"),
        ("-", "+"),
        ("not spam", "junk"),
        ("none", "some"),
        ("F", "M"),
        ("-1", "0"),
    ],
)
def test_any_two_labels(tmp_path, no, yes):
    content = table("a,b,y", A, B, np.where(Y > 0, yes, no))
    found, turned = (read(tmp_path, content, "--target", "y", *LOGISTIC, *more) for more in ([], [f"--positive={no}"]))
    assert (found.classes, turned.classes) == ((no, yes), (yes, no))
    assert found.rows[:, -1].tolist() == SIGNS.tolist() == (-turned.rows[:, -1]).tolist()
    assert f"the positive class is {yes.strip(chr(39))!r} ({np.sum(Y > 0)} rows)" in found.said


def test_one_class_against_the_rest(tmp_path):
    content = table("a,y", A, WIND)
    with pytest.raises(ValueError, match=r"a third class.*--positive"):
        read(tmp_path, content, "--target", "y", *LOGISTIC)
    found = read(tmp_path, content, "--target", "y", *LOGISTIC, "--positive", "South")
    assert (found.classes, found.rows[:, -1].tolist()) == (("not south", "south"), [-1, 1, -1] * 40)
    assert (
        read(tmp_path, content, "--target", "y", *LOGISTIC, "--drop-missing", "west").rows[:, -1].tolist()
        == [-1, 1] * 40
    )


def test_a_mark_among_the_features_may_be_a_class(tmp_path):
    found = read(
        tmp_path, table("a,y", changed(abs(A), -1, [3]), SIGNS), "--target", "y", *LOGISTIC, "--drop-missing", "-1"
    )
    assert found.rows[:, -1].tolist() == np.delete(SIGNS, 3).tolist()
