"""Data tables as people have them: each must give the rows, and so the weights, that it stands for."""

import bz2
import csv
import gzip
import io
import lzma
import os
import tarfile
import threading
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ggtlib as ggt
from ggtlib.cli.parser import parser
from ggtlib.cli.rows import node_rows
from ggtlib.files.atomic import write_csv
from ggtlib.files.tables import samples
from ggtlib.files.text import decoding as text

RING = ggt.read_network("ring:4")
RNG = np.random.default_rng(0)
A, B = RNG.normal(size=(2, 120)).round(3)
Y = (2 * A - B).round(3)
CLEAN, SIGNS = np.column_stack([A, B, Y]), np.where(Y > 0, 1, -1)
WIND = np.array(["north", "south", "west"] * 40)
LOGISTIC = ("--loss", "logistic")


def table(header, *columns, sep=","):
    return "".join(
        sep.join(map(str, row)) + "\n"
        for row in [*([header.split(",")] if header else []), *zip(*columns, strict=True)]
    )


def changed(column, value, rows):
    return [value if i in rows else cell for i, cell in enumerate(column)]


def options(path, *flags):
    fixed = ["run", "--network", "ring:4", "--out", "out", "--loss", "least-squares", "--data", str(path)]
    return parser().parse_args([*fixed, *flags])


class Read:
    def __init__(self, path, *flags):
        notices = []
        found = node_rows(options(path, *flags), RING, range(4), list, notices.append, 0)
        self.names, self.classes, self.rows = found.names, found.classes, np.vstack(found.tables)
        self.said = "\n".join(notice.removeprefix(f"{path}: ") for notice in notices)

    @property
    def weights(self):
        design = np.column_stack([self.rows[:, :-1], np.ones(len(self.rows))])
        return dict(zip(self.names, np.linalg.lstsq(design, self.rows[:, -1])[0].round(2), strict=False))


@pytest.fixture
def read(tmp_path):
    def read(content, *flags, name="d.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Read(tmp_path / name, *flags)

    return read


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("./d.csv")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


PACKED = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data[:9], preset=0) + lzma.compress(data[9:], preset=0),
    "zip": lambda data: zipped({"d.data": data, "d.names": "about", "__MACOSX/._d.data": "x"}),
    "tgz": tarred,
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_compressed_table_is_read_unless_cut_off_or_too_large(read, monkeypatch, kind):
    content = PACKED[kind](table("a,b,y", A, B, Y).encode())
    np.testing.assert_array_equal(read(content, "--target", "y", name=f"d.{kind}").rows, CLEAN)
    with pytest.raises(ValueError, match=r"d\.csv: cannot be unpacked; it may be cut off"):
        read(content[:200], "--target", "y")
    monkeypatch.setattr(text, "MAX_BYTES", 2**20)
    bomb = PACKED[kind](bytes(2**24))
    tracemalloc.start()
    with pytest.raises(ValueError, match="unpacks to more than the limit of 1 MB"):
        read(bomb, "--target", "y")
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 2**23


def test_archives_that_are_refused(read):
    with pytest.raises(ValueError, match=r"2 data files \(train.csv, test.csv\)"):
        read(zipped({"train.csv": "", "test.csv": ""}), "--target", "y")
    with pytest.raises(ValueError, match="workbook"):
        read(zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "--target", "y")
    huge = bytearray(lzma.compress(b"a,y\n", preset=0))
    huge[16] = 40  # a dictionary of 4 GB
    huge[20:24] = zipfile.crc32(huge[12:20]).to_bytes(4, "little")
    with pytest.raises(ValueError, match="needs more than the limit of 80 MB"):
        read(bytes(huge), "--target", "y")


def test_the_suffix_under_the_compression(tmp_path):
    (tmp_path / "g.zip").write_bytes(zipped({"README": "", "inner/g.NET": ""}))
    assert [text.suffix(tmp_path / name) for name in ("g.GML.gz", "g.zip", "g.npz")] == [".gml", ".net", ".npz"]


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
def test_a_table_with_no_header_keeps_its_first_row(read, content, flags):
    found = read(content, *flags.split())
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
def test_a_header_is_no_row_and_a_name_wins_over_a_number(read, header, target):
    found = read(table(header, A, B, Y), "--target", target)
    np.testing.assert_array_equal(found.rows, CLEAN)
    assert found.names == header.split(",")[:2]


@pytest.mark.parametrize("header", ["", "sky,air,play"])
def test_a_table_of_words_alone(read, header):
    found = read(
        table(header, WIND, ["dry", "wet"] * 60, np.where(WIND == "west", "p", "e")), "--target", "3", *LOGISTIC
    )
    assert (len(found.rows), list(found.weights.values())) == (120, [0, 2, 0])


def test_a_first_row_that_may_be_either_is_refused_with_the_flag(read):
    content = table("1,2,3", *RNG.integers(0, 5, (3, 40)))
    with pytest.raises(ValueError, match=r"row 1: .*--header yes or --header no"):
        read(content, "--target", "3")
    assert [len(read(content, "--target", "3", "--header", way).rows) for way in ("yes", "no")] == [40, 41]
    with pytest.raises(ValueError, match="--header"):
        read(table("", changed(A, "oops", [0]), B, Y), "--target", "3")


def test_nodes_by_the_number_of_their_column(read):
    nodes = changed(np.arange(120) % 4, "", [0])
    found = read(table("", A, B, Y, nodes), "--target", "3", "--node", "4", "--drop-missing")
    np.testing.assert_array_equal(found.rows, np.vstack([CLEAN[i::4] for i in (4, 1, 2, 3)]))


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
def test_any_two_labels(read, no, yes):
    content = table("a,b,y", A, B, np.where(Y > 0, yes, no))
    found, turned = (read(content, "--target", "y", *LOGISTIC, *more) for more in ([], [f"--positive={no}"]))
    assert (found.classes, turned.classes) == ((no, yes), (yes, no))
    assert found.rows[:, -1].tolist() == SIGNS.tolist() == (-turned.rows[:, -1]).tolist()
    assert f"the positive class is {yes.strip(chr(39))!r} ({np.sum(Y > 0)} rows)" in found.said


def test_one_class_against_the_rest(read):
    content = table("a,y", A, WIND)
    with pytest.raises(ValueError, match=r"a third class.*--positive"):
        read(content, "--target", "y", *LOGISTIC)
    found = read(content, "--target", "y", *LOGISTIC, "--positive", "South")
    assert (found.classes, found.rows[:, -1].tolist()) == (("not south", "south"), [-1, 1, -1] * 40)
    assert read(content, "--target", "y", *LOGISTIC, "--drop-missing", "west").rows[:, -1].tolist() == [-1, 1] * 40


@pytest.mark.parametrize("gap", ["", "NA", "?", "nan", "-"])
@pytest.mark.parametrize("header", ["", "a,b,y"])
def test_missing_values_are_dropped_only_on_request(read, header, gap):
    content = table(header, changed(A, gap, [5, 9]), B, changed(Y, gap, [0, 9]))
    with pytest.raises(ValueError, match=rf"d.csv, row {1 + bool(header)}: missing value .*--drop-missing"):
        read(content, "--target", "3")
    found = read(content, "--target", "3", "--drop-missing")
    np.testing.assert_array_equal(found.rows, np.delete(CLEAN, [0, 5, 9], axis=0))
    assert "dropped 3 of 120 rows" in found.said


@pytest.mark.parametrize("mark", ["-200", "-999", "9999", "-99.9", "-9999.0", "999.9"])
def test_a_sentinel_is_named_with_the_flag_that_drops_it(read, mark):
    content, shown = table("a,b,y", changed(A, mark, range(0, 120, 10)), B, Y), mark.removesuffix(".0")
    said = read(content, "--target", "y").said
    assert "column 'a', in 12 of 120 rows" in said
    assert said.endswith(f"--drop-missing {shown}")
    assert read(content, "--target", "y", "--drop-missing", shown).weights == {"a": 2, "b": -1}


def test_minus_one_among_positive_numbers_is_a_sentinel(read):
    assert read(table("a,y", changed(20 + A, -1, [3, 4]), Y), "--target", "y").said.endswith("--drop-missing -1")


def test_ordinary_columns_get_no_notice(read):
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
    assert read(table("a,b,c,d,e,f,g,h,i,y", *columns, Y), "--target", "y").said == ""


def test_a_mark_among_the_features_may_be_a_class(read):
    found = read(table("a,y", changed(abs(A), -1, [3]), SIGNS), "--target", "y", *LOGISTIC, "--drop-missing", "-1")
    assert found.rows[:, -1].tolist() == np.delete(SIGNS, 3).tolist()


@pytest.mark.parametrize(
    ("levels", "names"),
    [
        (["north", "south", "west"], ["south", "west"]),
        (["2", "4", "more"], ["4", "more"]),
        (["'full'", "'half'", "none"], ["half", "none"]),
        (["f", "n", "y"], ["n", "y"]),
    ],
)
def test_a_text_column_becomes_indicators(read, levels, names):
    found = read(table("a,b,wind,y", A, B, levels * 40, Y + 3 * (WIND == "west")), "--target", "y")
    assert found.weights == {"a": 2, "b": -1, f"wind={names[0]}": 0, f"wind={names[1]}": 3}
    assert "(40 rows)" in found.said


def test_row_numbers_are_pointed_out_and_stay(read):
    found = read(table("No,a,y", range(1, 121), A, Y), "--target", "y")
    assert found.names == ["No", "a"]
    assert "'No' looks like row numbers, and is used as a feature; --ignore" in found.said


def test_names_stay_distinct_and_stay_text(read, tmp_path):
    found = read(table("node,(intercept),=w,'=w=west,y", A, B, WIND, A * B, Y), "--target", "y")
    path = write_csv(tmp_path / "m.csv", ["node", *found.names, "(intercept)"], [["a\r=1+1"]])
    with path.open(newline="") as file:
        assert list(csv.reader(file)) == [
            ["node", "node (2)", "(intercept) (2)", "'=w=south", "'=w=west", "'=w=west (2)", "(intercept)"],
            ["a\n=1+1"],
        ]


@pytest.mark.parametrize("flags", [[], ["--target", "y"], ["--target", "label"], ["--target", "1"]])
@pytest.mark.parametrize(("no", "yes"), [("-1", "+1"), ("1", "2")])
def test_libsvm(read, flags, no, yes):
    rows = [f"{yes if y > 0 else no} {f'1:{a} ' * bool(a > 0)}2:{b} # seen" for a, b, y in CLEAN]
    found = read("\r\n".join(["# made up", *rows]), *LOGISTIC, *flags, name="a1a")
    np.testing.assert_array_equal(found.rows, np.column_stack([np.maximum(A, 0), B, SIGNS]))
    assert (found.names, "120 rows in LIBSVM" in found.said) == (["feature 1", "feature 2"], True)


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
def test_bad_tables_get_the_file_and_the_cause(read, content, flags, message):
    with pytest.raises(ValueError, match=f"d.csv.*{message}"):
        read(content, *flags.split())


def test_indicators_count_towards_the_limits(read, monkeypatch):
    words = [f"w{i % 60}" for i in range(120)]
    with pytest.raises(ValueError, match=r"531 feature columns, past the limit of 500.*--ignore"):
        read(table("a,b,c,d,e,f,g,h,i,y", *[words] * 9, Y), "--target", "y")
    monkeypatch.setattr(samples, "MAX_CELLS", 5000)
    with pytest.raises(ValueError, match="5,000 cells in 120 rows"):
        read(table("a,y", words, Y), "--target", "y")


def on_ranks(given, ranks):
    """Each rank as a thread, which sees the others only through its pool."""
    barrier, board = threading.Barrier(len(ranks), timeout=30), {}

    def rank(own):
        def pool(items):
            board.update(zip(own, items, strict=True))
            barrier.wait()
            pooled = [board[i] for i in range(4)]
            barrier.wait()
            return pooled

        return node_rows(given, RING, own, pool, print, 0.1)

    with ThreadPoolExecutor(len(ranks)) as threads:
        return list(threads.map(rank, ranks))


@pytest.mark.parametrize("ranks", [[[0, 1, 2, 3]], [[0], [1, 2, 3]], [[0], [1], [2], [3]]])
def test_files_of_nodes_agree_however_they_are_spread(tmp_path, ranks):
    doors, labels = [["2", "4"], ["more"], ["4", "More"], ["2"]], [["M"], ["B"], ["B", "M"], ["M"]]
    for i in range(4):
        columns = {"a": A, "doors": doors[i] * 120, "site": [f"s{i}"] * 120, "void": ["NA"] * 120, "y": labels[i] * 120}
        names = sorted(columns, reverse=i == 2)
        content = table(",".join(names), *(columns[name][:20] for name in names)).encode()
        (tmp_path / f"{i}.csv{'.gz' * (i == 3)}").write_bytes(gzip.compress(content) if i == 3 else content)
    parts = on_ranks(options(tmp_path, "--target", "y", *LOGISTIC), ranks)
    assert {(*part.names, part.classes) for part in parts} == {("a", "doors=4", "doors=more", ("B", "M"))}
    assert [rows[:2, 1:].tolist() for part in parts for rows in part.tables] == [
        [[0, 0, 1], [1, 0, 1]],
        [[0, 1, -1], [0, 1, -1]],
        [[1, 0, -1], [0, 1, 1]],
        [[0, 0, 1], [0, 0, 1]],
    ]


def test_each_node_may_spell_yes_and_no_in_its_own_way(tmp_path):
    for i, (flags, labels) in enumerate([("01", "01"), ("ny", (-1, 1)), ("ft", ("no", "YES")), ("01", "FT")]):
        (tmp_path / f"{i}.csv").write_text(table("open,y", flags, labels))
    assert Read(tmp_path, "--target", "y", *LOGISTIC).rows.tolist() == [[0, -1], [1, 1]] * 4


def test_libsvm_files_of_nodes_share_their_features(tmp_path):
    for i in range(4):
        (tmp_path / f"{i}.svm").write_text(f"{i} {i + 1}:5\n" * 3)
    parts = on_ranks(options(tmp_path), [[0, 1], [2, 3]])
    firsts = [rows[0] for part in parts for rows in part.tables]
    np.testing.assert_array_equal(firsts, np.column_stack([5 * np.eye(4), range(4)]))


def test_files_of_nodes_with_other_columns_are_refused(tmp_path):
    for i in range(4):
        (tmp_path / f"{i}.csv").write_text(table("a,c,y" if i == 2 else "a,b,y", A, B, Y))
    with pytest.raises(ValueError, match=r"0.csv: has the features \['a', 'b'\], but .*2.csv has \['a', 'c'\]"):
        Read(tmp_path, "--target", "y")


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
