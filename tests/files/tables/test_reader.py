"""Whole tables: public ones as they are saved, and bad ones with the cause."""

import os
from pathlib import Path

import pytest
from helpers.tables import SIGNS, WIND, A, B, Read, Y, changed, read, table


@pytest.mark.parametrize(
    ("name", "flags", "shape", "total"),
    [
        ("mammography.csv", "--target 7 --loss logistic", (11183, 7), 2 * 260 - 11183),
        ("pima-indians-diabetes.csv", "--target 9 --loss logistic", (768, 9), 2 * 268 - 768),
        ("pollution.csv", "--target pm2.5 --drop-missing", (41757, 15), 4117792),
    ],
)
def test_public_tables_as_they_are_saved(name, flags, shape, total):
    if not (folder := os.environ.get("GGT_TABLES_DIR")):
        pytest.skip("GGT_TABLES_DIR does not name the folder with the public tables")
    rows = Read(Path(folder, name), *flags.split()).rows
    assert (rows.shape, rows[:, -1].sum()) == (shape, total)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (table("a,y", changed(A, "high", [4]), Y), "--target y", "row 6: text 'high'"),
        (table("a,y", changed([0, 1] * 60, "l", [4]), Y), "--target y", "row 6: text 'l'"),
        (table("a,y", changed(A, "high", range(30)), Y), "--target y", "row 2: text 'high'"),
        (table("a,y", [f"n{i}" for i in range(120)], Y), "--target y", "column 'a' .*too many.*--ignore"),
        (table("a,y", A, WIND), "--target y", "--loss logistic"),
        (table("a,y", A, Y), "--target y --loss logistic", "not two classes"),
        (table("a,y", A, SIGNS), "--target y --loss logistic --positive 2", "is no label"),
        (table("a,y", A, [-1, 0, 1] * 40), "--target y --loss logistic", "a third class"),
        (table("a,y", A, ["M"] * 120), "--target y --loss logistic", "one class only"),
        (table("a,y", A, ["?"] * 120), "--target y --drop-missing", "every row has a missing value"),
        (table("a,a,y", A, B, Y), "--target y", "2 columns are named 'a'"),
        (table("a,y", A, Y), "", "--target must say"),
        (table("", A, Y), "--target y", "no header; --target takes a number from 1 to 2"),
        (table("", A, Y), "--target 3", "from 1 to 2"),
        ("1 1:2\n-1 2000000000:1\n", "", "index 2,000,000,000, past the limit"),
        ("1 1:2\n-1 99999999999999999999:1\n", "", "row 2: .*past the limit"),
        ("1 1:2\n\n-1 1:x\n1 1:3\n", "", "row 3: is not a LIBSVM row"),
        ("1 1:2\n# c\n-1 1:nan\n", "", "row 3: missing value in feature 1"),
        ("1 500:1\n" * 80_001, "", "past the limit of 40,000,000 cells"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_tables_get_the_file_and_the_cause(tmp_path, content, flags, message):
    with pytest.raises(ValueError, match=f"d.csv.*{message}"):
        read(tmp_path, content, *flags.split())
