"""Nodes with no usable rows relay, files and rows find their nodes, and all faults of a folder are said at once."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import MPIEXEC
from helpers.commands import alone, assert_same, launch
from helpers.stations import NO_TARGET, write_stations
from helpers.tables import CLEAN, A, B, Read, Y, changed, read, table

import ggtlib as ggt
from ggtlib.files.tables.layout import Layout
from ggtlib.files.tables.node_rows import read_node_rows

FULL = table("a,b,y", A, B, Y)


def folder_of(folder, names, **special):
    for i, name in enumerate(names):
        content = special.get(f"n{i}", FULL)
        if content is not None:
            (folder / name).write_text(content)
    return folder


@pytest.mark.parametrize(
    ("content", "flags", "reason"),
    [
        (None, "", "a file that cannot be found"),
        ("", "", "a file that is empty"),
        ("a,b,y\nEOF\n", "", "a file that has a header but no rows"),
        (table("a,b", A, B), "", "a file that has no column 'y'"),
        (table("a,b,y", A, B, [""] * 120), "--drop-missing", "no value in column 'y'"),
        (table("a,y", A, Y), "--drop-missing", "no value in column 'b'"),
        ("t,a,b,y\n" + "2024-01-01 10:00,,,\n" * 9, "--drop-missing", "no value in column 'y'"),
        ("a,b,y\n1,,2\n,1,2\n,3,4\n", "--drop-missing", "a gap in every row, most often in column 'a'"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_node_whose_file_has_no_usable_row(tmp_path, content, flags, reason):
    found = Read(folder_of(tmp_path, [f"{i}.csv" for i in range(4)], n0=content), "--target", "y", *flags.split())
    np.testing.assert_array_equal(found.rows, np.tile(CLEAN, (3, 1)))
    assert f"node 0 has {reason}, so it only relays" in found.said


def test_nodes_with_no_usable_row_in_one_file(tmp_path):
    content = table("site,a,b,y", np.arange(120) // 40, A, changed(B, "", range(40)), Y)
    found = read(tmp_path, content, "--target", "y", "--node", "site", "--drop-missing")
    np.testing.assert_array_equal(found.rows, CLEAN[40:])
    assert "node 0 has no value in column 'b'" in found.said
    assert "node 3 has no row" in found.said


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--target z", "no column 'z'; the header has a"), ("--target y --ignore z", "no column 'z'")],
)
def test_a_name_that_no_file_has_is_refused(tmp_path, flags, message):
    with pytest.raises(ValueError, match=message):
        Read(folder_of(tmp_path, [f"{i}.csv" for i in range(4)], n0=None), *flags.split())


def test_files_that_differ_in_a_unit_or_cannot_be_read_are_named_together(tmp_path):
    in_percent = table("a,b,y", A, [f"{b}%" for b in B], Y)
    folder_of(tmp_path, [f"{i}.csv" for i in range(4)], n1=in_percent, n2=FULL + "1,2,3,4\n")
    with pytest.raises(ValueError, match=r"(?s)2.csv, row 122: has 4 fields.*unit of column 'b': none and '%'"):
        Read(tmp_path, "--target", "y")


def firsts(source, network, **layout):
    """Each node's first target, and the notices."""
    said = []
    rows = read_node_rows(str(source), Layout("y", False, **layout), network, range(3), list, said.append, 0)
    return [each[0, -1] for each in rows.tables], "\n".join(said)


NAMED = ggt.Network(ggt.read_network("path:3").W, ["s10", "s11", "s12"], aliases={"x": "s12", "y": "s10", "z": "s11"})


@pytest.mark.parametrize("names", [("s10", "s11", "s12"), ("y", "z", "x")])
@pytest.mark.parametrize("pattern", ["{node}.csv", "meter-{node}.csv", "2024_{node}_v1.1.txt"])
def test_files_are_matched_by_label_or_name_within_a_common_pattern(tmp_path, names, pattern):
    for i, name in enumerate(names):
        (tmp_path / pattern.format(node=name)).write_text(f"a,y\n1,{i}\n")
    assert firsts(tmp_path / pattern, NAMED)[0] == [0, 1, 2]
    targets, said = firsts(tmp_path, NAMED)
    assert targets == [0, 1, 2]
    assert ("names of the nodes" in said) == (names[0] == "y")
    assert (pattern[:-4] in said) == (pattern != "{node}.csv")


def test_rows_are_matched_by_label_or_by_name_but_not_by_a_mix(tmp_path):
    path = tmp_path / "d.csv"
    path.write_text("site,a,y\nx,1,2\ny,1,0\nz,1,1\n")
    assert firsts(path, NAMED, node="site")[0] == [0, 1, 2]
    path.write_text("site,a,y\nx,1,2\ny,1,0\ns11,1,1\n")
    with pytest.raises(ValueError, match=r"row 4: unknown node 's11'.*also named 'x'"):
        firsts(path, NAMED, node="site")


def test_a_pattern_is_suggested_only_if_it_serves_every_node(tmp_path):
    folder_of(tmp_path, [f"site {i}.csv" for i in range(1, 5)])
    with pytest.raises(ValueError, match=r"unknown node.*rename or move"):
        Read(tmp_path, "--target", "y")
    (tmp_path / "site 4.csv").rename(tmp_path / "site 0.csv")
    (tmp_path / "notes.txt").write_text("Four sites")
    with pytest.raises(ValueError, match="--data") as refusal:
        Read(tmp_path, "--target", "y")
    (pattern,) = shlex.split(re.search("--data (.*) reads", str(refusal.value))[1])
    assert len(Read(pattern, "--target", "y").rows) == 480


def on_stations(data, out, *more):
    source = ["--network", "torus:5x11", "--data", data, "--target", "load", "--loss", "least-squares"]
    return ["run", *source, "--method", "d-nids", "--replay", 1500, "--no-regret", "--out", out, *more]


def advice(said):
    return shlex.split(re.search("To settle them all, add (.*)", said)[1])


def test_a_folder_of_stations_runs_at_the_second_attempt(tmp_path, capsys):
    data = write_stations(tmp_path / "stations")
    assert alone(on_stations(data, tmp_path / "out")) == 2
    flags = advice(capsys.readouterr().err)
    assert flags == ["--drop-missing", "nv", "--ignore", "snow", "sun"]
    assert alone(on_stations(data, tmp_path / "out", *flags)) == 0
    relays = "".join(re.findall(r"(?:node \d+ has|only relay:).*", capsys.readouterr().err))
    assert sorted(map(int, re.findall(r"\d+", relays))) == list(NO_TARGET)
    models = pd.read_csv(tmp_path / "out" / "models_mean.csv")
    np.testing.assert_allclose(models[["temp", "damp"]], [[2, -0.5]] * 55, rtol=0.03)  # the regulariser takes 1%


@pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
def test_so_it_does_on_two_ranks(tmp_path):
    data = write_stations(tmp_path / "stations")
    refused = launch(2, on_stations(data, tmp_path / "mpi"))
    assert (refused.returncode, refused.stderr.count("ggt: ")) == (2, 1)
    flags = advice(refused.stderr)
    result = launch(2, on_stations(data, tmp_path / "mpi", *flags))
    assert result.returncode == 0, result.stderr
    assert "node 33 has a file that has no column 'load'" in result.stderr
    assert alone(on_stations(data, tmp_path / "one", *flags)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one", ["models.csv"])
