"""Whatever flag a message suggests, following it gives the right rows or another refusal."""

import re
import shlex

import numpy as np
import pytest
from helpers import ROOT
from helpers.tables import CLEAN, SIGNS, WIND, A, B, Read, Y, changed, table

HEADED = table("a,b,y", A, B, Y)
NAMES = [f"name{i}" for i in range(120)]
WORDS = np.where(Y > 0, "good", "bad")
LOGISTIC = "--target y --loss logistic"


def with_extra(name, cells):
    return table(f"a,b,{name},y", A, B, cells, Y)


# Each has the columns a, b and y of CLEAN, or the signs of y. Then the flags of the first attempt.
CASES = {
    "no target": (HEADED, ""),
    "numpy": ("# " + HEADED, "--target 3"),
    "numpy and a wrong name": ("# " + HEADED, "--target load"),
    "no header": (table("", A, B, Y), "--target 3"),
    "numbers for names": (table("0,1,2", A, B, Y), "--target 2"),
    "a typing error on top": (table("", changed(A, "oops", [0]), B, Y), "--target 3"),
    "gaps": (table("a,b,y", changed(A, "", range(40)), B, Y), "--target y"),
    "words that need quotes": (table("a,b,y", changed(A, "no data", [5]), changed(B, "---", [9]), Y), "--target y"),
    "a word for a shell": (table("a,b,y", changed(A, "<0.1", [5]), B, changed(Y, "it's $5", [9])), "--target y"),
    "mostly a word": (table("a,b,y", A, changed(B, "nv", range(80)), Y), "--target y"),
    "a word among codes": (with_extra("k", changed([1, 2] * 60, "nv", range(20))), "--target y"),
    "a sentinel": (table("a,b,y", changed(A, -1e30, [4, 5, 6]), B, Y), "--target y"),
    "units further in": (HEADED.replace(f"\n{A[60]},", f"\nm,s,kW\n{A[60]},"), "--target y"),
    "a header in another order": (HEADED + table("b,a,y", B, A, Y), "--target y"),
    "a total with a word": (f"{HEADED}Total,,{Y.sum():.3f}\n", "--target y"),
    "a doubtful total": (with_extra("k", NAMES) + "1,1,Total,9\n", "--target y --ignore k"),
    "free text and gaps": (with_extra("a note", NAMES).replace(f"{A[7]},", ","), "--target y"),
    "row numbers": (with_extra("row", range(120)), "--target y"),
    "no name": (with_extra("", A * B), "--target y"),
    "one name twice": (with_extra("b", B), "--target y"),
    "too many indicators": (table("a,b,c,d,e,f,g,h,i,j,k,y", A, B, *[NAMES[:60] * 2] * 9, Y), "--target y"),
    "a code page": (with_extra("größe", WIND), "--target y"),
    "numbers as classes": (HEADED, LOGISTIC),
    "classes as numbers": (table("a,b,y", A, B, WORDS), "--target y"),
    "a positive class alone": (table("a,b,y", A, B, SIGNS), "--target y --positive 1"),
    "a third class": (table("a,b,y", A, B, changed(WORDS, "nv", [3])), LOGISTIC),
    "sparse": (table("", Y, [f"1:{a}" for a in A], [f"2:{b}" for b in B], sep=" "), "--target z --ignore a"),
}
# What a user who knows the file puts where a message gives a flag without its value.
KNOWN = {
    "--target": ["3"],
    "--ignore": ["3"],
    "--encoding": ["cp1250"],
    "--positive": ["good"],
    "--drop-missing": [],
}
# A message that offers both readings of a row leaves the choice to the user, who would not make these.
UNTRUE = {("no header", "yes"), ("numbers for names", "no"), ("a typing error on top", "yes")}
UNTRUE |= {("a doubtful total", "keep"), ("a third class", "good")}
NO_WAY_ON = {"no header", "numbers for names"}  # these run at once
NO_WAY_ON |= {"a header in another order", "too many indicators", "a positive class alone", "sparse"}
PROSE = r"(?:,|;|$| (?:or|and|drops|keeps|leaves|overrules|takes|must|with|names|needs|sets|chooses)\b)"


def attempt(path, flags):
    """The rows if any, and all that was said."""
    try:
        found = Read(path, *flags)
    except ValueError as error:
        return None, str(error)
    return found, found.said


def suggestions(said):
    for text in re.findall(rf"(?<![\w'-])(--[a-z].*?){PROSE}", said, re.MULTILINE):
        flag, *values = shlex.split(text)
        if values == ["LABEL"]:
            values = ["nv"] if flag == "--drop-missing" else []
        if values or "=" in flag or flag in KNOWN:
            yield [flag, *(values or KNOWN.get(flag, []))]


def assert_right(found, flags):
    """Each row is a true one, in all the columns that are left, and nothing but a gap has cost a row."""
    true_rows = np.column_stack([A, B, Y, SIGNS])
    columns = {"a": 0, "b": 1, "column 1": 0, "column 2": 1, "0": 0, "1": 1, "feature 1": 0, "feature 2": 1}
    ours = [j for j, name in enumerate(found.names) if name in columns]
    theirs = [columns[found.names[j]] for j in ours]
    assert ours
    expected = true_rows[:, [*theirs, 3 if found.classes else 2]]
    assert set(map(tuple, found.rows[:, [*ours, -1]])) <= set(map(tuple, expected))
    assert len(found.rows) == len(CLEAN) or any(flag.startswith("--drop-missing") for flag in flags)


@pytest.mark.parametrize("case", CASES)
def test_following_the_advice(tmp_path, case):
    content, first = CASES[case]
    path = tmp_path / "d.csv"
    path.write_bytes(content.encode("cp1250"))
    _, said = attempt(path, first.split())
    assert "--" in said or case == "a header in another order"
    pending = [[*first.split(), *flags] for flags in suggestions(said) if (case, flags[-1]) not in UNTRUE]
    runs = 0
    for flags in pending:
        found, said = attempt(path, flags)
        if found is None and len(flags) < 8:
            pending += [[*flags, *more] for more in suggestions(said) if more[0] not in flags]
        elif found is not None:
            runs += 1
            assert_right(found, flags)
    assert runs or case in NO_WAY_ON


def test_the_cases_meet_every_flag_that_a_message_names(tmp_path):
    source = "".join(path.read_text() for path in (ROOT / "ggtlib" / "files").glob("t*/*.py"))
    named = {"--" + name.replace("_", "-") for name in re.findall(r"argument\(.(\w+)['\"]", source)}
    met = {"--data"}  # by the tests of node files
    for content, first in CASES.values():
        (tmp_path / "d.csv").write_bytes(content.encode("cp1250"))
        met |= set(re.findall(r"--[a-z-]+", attempt(tmp_path / "d.csv", first.split())[1]))
    assert named <= met
