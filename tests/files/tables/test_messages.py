"""Every message that names an argument gives its keyword to a Python caller, and its flag under `ggt`."""

import pytest
from helpers.tables import SIGNS, WIND, A, B, Y, changed, table

from ggtlib._wording import arguments_spelled_by
from ggtlib.cli import main
from ggtlib.cli.spelling import as_flag
from ggtlib.files.tables.layout import Layout
from ggtlib.files.tables.reader import read_samples

PLAIN = table("a,y", A, Y)
GAPS = table("a,b,y", changed(A, "", range(40)), B, Y)
SPARSE = "1 1:2\n-1 1:3\n"
WORDS = [f"w{i % 60}" for i in range(120)]


def numbers(target="y", **more):
    return Layout(target, classes=False, **more)


def classes(**more):
    return Layout("y", classes=True, **more)


# The file, its layout, and part of the message in Python and under ggt.
CASES = [
    (PLAIN, numbers(None), ": target must say", ": --target must say"),
    (PLAIN, numbers("z"), "; target takes a number", "; --target takes a number"),
    (PLAIN, numbers(ignore=["z"]), "; ignore takes a number", "; --ignore takes a number"),
    (PLAIN, numbers(node="y"), ": target and node name", ": --target and --node name"),
    ("1.5,,2.5\n" * 3, numbers("3", node="2"), "cannot be the node", "cannot be the --node"),
    ("ä,y\n1,2\n", numbers(), "; encoding names", "; --encoding names"),
    (table("", A, Y), numbers("2"), "; header=True overrules", "; --header yes overrules"),
    (table("0,1", A, Y), numbers("1"), "; header=False overrules", "; --header no overrules"),
    ("1,2\n2,1\n", numbers("2"), "with header=True or header=False", "with --header yes or --header no"),
    (SPARSE, numbers("z"), "leave out target and node", "leave out --target and --node"),
    (SPARSE, numbers(ignore=["a"]), "so ignore takes", "so --ignore takes"),
    (table("a,,y", A, B, Y), numbers(), "; ignore with its number", "; --ignore with its number"),
    (table("a,a,y", A, B, Y), numbers(), "; ignore with a number", "; --ignore with a number"),
    ("a,y\np,1\nq,2\nr,3\n", numbers(), "; ignore=['a'] leaves", "; --ignore a leaves"),
    (table("a,b,c,d,e,f,g,h,i,y", *[WORDS] * 9, Y), numbers(), "; ignore leaves some", "; --ignore leaves some"),
    (table("a,y", range(120), Y), numbers(), "; ignore leaves it out", "; --ignore leaves it out"),
    (PLAIN, numbers(positive="1"), "positive needs loss='logistic'", "--positive needs --loss logistic"),
    (PLAIN, classes(), "try loss='least-squares'", "try --loss least-squares"),
    (table("a,y", A, WIND), numbers(), "need loss='logistic'", "need --loss logistic"),
    (table("a,y", A, SIGNS), classes(positive="2"), ": positive='2' is no", ": --positive 2 is no"),
    ("a,y\n1,B\n2,M\n", classes(), "; positive chooses", "; --positive chooses"),
    (table("a,y", A, WIND), classes(), "; positive='LABEL' sets", "; --positive LABEL sets"),
    (table("a,y", A, WIND), classes(), "and drop_missing=['LABEL'] drops", "and --drop-missing LABEL drops"),
    (GAPS, numbers(), "; drop_missing drops such rows", "; --drop-missing drops such rows"),
    (GAPS, numbers(drop_missing=[]), "; ignore=['a'] keeps 120", "; --ignore a keeps 120"),
    (
        table("a,y", changed(A, "high", [4]), Y),
        numbers(),
        "add drop_missing=['high'], or leave the column out with ignore=['a']",
        "add --drop-missing high, or leave the column out with --ignore a",
    ),
    (table("a,y", changed(A, -999, [4]), Y), numbers(), "add drop_missing=['-999']", "add --drop-missing -999"),
    (
        table("a,y", changed(A, -1e30, [4, 5, 6]), Y),
        numbers(),
        "add drop_missing=['-1e+30']",
        "add --drop-missing=-1e+30",
    ),
]


def messages(path, layout):
    """The notices and any refusal."""
    said = []
    try:
        read_samples(path, layout, [0], said.append)
    except ValueError as error:
        said.append(str(error))
    return "\n".join(said).replace(str(path), "FILE")


@pytest.mark.parametrize(("content", "layout", "in_python", "under_ggt"), CASES, ids=[case[-1] for case in CASES])
def test_a_message_names_the_keyword_or_the_flag(tmp_path, content, layout, in_python, under_ggt):
    path = tmp_path / "d.csv"
    path.write_bytes(content.encode("cp1252"))
    said = messages(path, layout)
    assert in_python in said
    assert "--" not in said
    with arguments_spelled_by(as_flag):
        assert under_ggt in messages(path, layout)


def test_ggt_itself_names_the_flag(tmp_path, capsys):
    path = tmp_path / "d.csv"
    path.write_text(GAPS)
    flags = ["--network", "ring:4", "--data", str(path), "--target", "y", "--loss", "least-squares"]
    assert main(["run", *flags, "--out", str(tmp_path / "out")]) == 2
    assert "; --drop-missing drops such rows" in capsys.readouterr().err
