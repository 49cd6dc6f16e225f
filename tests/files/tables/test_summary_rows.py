"""Totals, means, minima and maxima are no data, and no row of data is taken for one."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from helpers.tables import CLEAN, LOGISTIC, A, B, Y, changed, honest_columns, read, table

DAYS = pd.date_range("2024-01-01", periods=120).strftime("%Y-%m-%d")
NAMES = [f"name{i}" for i in range(120)]
BODY = table("a,b,y", A, B, Y)
SUM, MEAN, MIN, MAX = (",".join(map(str, how(CLEAN, axis=0).round(6))) for how in (np.sum, np.mean, np.min, np.max))
DATED = table("day,a,b,y", DAYS, A, B, Y)


def with_subtotals(labels, label):
    parts = []
    for start in range(0, 120, 30):
        part = slice(start, start + 30)
        parts += [table("", labels[part], A[part], B[part], Y[part]), table("", [label], *CLEAN[part].sum(0)[:, None])]
    return "key,a,b,y\n" + "".join(parts) + f"Grand total,{SUM}\n"


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (f"{BODY}{SUM}\n", ""),
        (f"{BODY}{SUM}\n{MEAN}\n{MIN}\n{MAX}\nEOF\n", ""),
        (f"{BODY}{A.mean():.2f},{B.sum():.1f},{Y.sum():.1f}\n", ""),
        (f"{BODY},,{Y.sum():.3f}\n", "--summary-rows skip"),
        (BODY.replace("y\n", f"y\n{SUM}\n"), ""),
        (f"{DATED}Total,{SUM}\n", ""),
        (table("id,a,b,y", NAMES, A, B, Y) + f"Max,{MAX}\n", "--ignore id"),
        (f"{DATED}Total,1,2,3\n", ""),
        (f"{DATED}Yhteensä,{SUM}\n", ""),
        (f"{DATED}Höchstwert,{MAX}\n", ""),
        (DATED + pd.DataFrame(CLEAN).describe().to_csv(header=False), ""),
        (table("id,a,b,y", range(120), A, B, Y) + f"Mean,{MEAN}\n", "--ignore id"),
        (table("site,a,b,y", np.arange(120) // 30, A, B, Y) + f"All,{SUM}\n", "--node site"),
        (with_subtotals(DAYS, "Total"), ""),
        (with_subtotals(np.arange(120) // 30, "Subtotal"), "--node key"),
    ],
    ids=lambda value: value[-20:],
)
def test_summaries_are_skipped_with_a_notice(tmp_path, content, flags):
    found = read(tmp_path, content, "--target", "y", *flags.split())
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert "skipped as a total" in found.said


@pytest.mark.parametrize(
    "content",
    [f"{BODY}{MEAN}\n", f"{BODY}{MIN}\n", f"{BODY}{MIN}\n{MAX}\n", f"{DATED},{MIN}\n"],
    ids=["mean", "minimum", "both extremes", "no date"],
)
def test_a_summary_with_no_label_is_never_used_as_data(tmp_path, content):
    with suppress(ValueError):
        np.testing.assert_array_equal(read(tmp_path, content, "--target", "y").rows, CLEAN)
    np.testing.assert_array_equal(read(tmp_path, content, "--target", "y", "--summary-rows", "skip").rows, CLEAN)


def test_a_total_is_no_third_class(tmp_path):
    content = table("a,y", A, (Y > 0) * 1) + f"{A.sum():.3f},{(Y > 0).sum()}\n"
    assert len(read(tmp_path, content, "--target", "y", *LOGISTIC).rows) == 120


def test_a_label_alone_is_refused_with_its_row(tmp_path):
    content = table("firm,a,b,y", changed(NAMES, "Total", [119]), A, B, Y)
    flags = ["--target", "y", "--ignore", "firm"]
    with pytest.raises(ValueError, match=r"row 121: may be a total.*--summary-rows skip or --summary-rows keep"):
        read(tmp_path, content, *flags)
    np.testing.assert_array_equal(read(tmp_path, content, *flags, "--summary-rows", "keep").rows, CLEAN)
    np.testing.assert_array_equal(read(tmp_path, content, *flags, "--summary-rows", "skip").rows, CLEAN[:-1])


@pytest.mark.parametrize(
    "labels",
    [
        changed(NAMES, "Max", [119]),
        changed(NAMES, "Mean Streets", [0]),
        ["min", "mean", "max"] * 40,
        ["Shell", "BP", "Eni", "Esso", "Aral", "Total"] * 20,
        [*range(116), "A1", "A2", "A3", "A4"],
        [*"pq" * 58, *"rstu"],
    ],
    ids=["a person", "a film", "a kind of reading", "a company", "new codes", "rare categories"],
)
def test_words_that_only_sound_like_summaries(tmp_path, labels):
    found = read(tmp_path, table("k,a,b,y", labels, A, B, Y), "--target", "y", "--ignore", "k")
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert not found.said


def test_honest_tables_keep_every_row(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(100):
        matrix = honest_columns(rng)
        header = ",".join([*"abcdef"[: matrix.shape[1] - 1], "y"])
        np.testing.assert_array_equal(read(tmp_path, table(header, *matrix.T), "--target", "y").rows, matrix)
