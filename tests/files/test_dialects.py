"""Edge lists, curvatures and data tables, as people really save them."""

import re

import pytest
from helpers.network_files import put

import ggtlib as ggt
from ggtlib.files import read_curvature
from ggtlib.files.tables.layout import Layout
from ggtlib.files.tables.reader import read_samples
from ggtlib.paper.download import PARTS
from ggtlib.paper.occupancy import load_occupancy

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the readers' notices
EDGES = "source,target\nBonn,Köln\nKöln,Zürich\n"
CURVATURE = "node,mu,L\nZürich,0.5,4\nBonn,1.25,2\nKöln,0,3.5\n"
DATA = "date,site,x,größe,y\n2015-02-02 14:19,Bonn,0.5,1,yes\n14:20,Zürich,-1.25,2,no\n2015-02-03,Köln,1e-3,3,yes\n"


def german(content):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", content.replace(",", ";"))


SAVED = {
    "BOM": lambda s: s.encode("utf-8-sig"),
    "UTF-16": lambda s: s.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a BOM": lambda s: s.encode("utf-16-be"),
    "code page": lambda s: german(s).encode("cp1252"),
    "old Mac": lambda s: s.replace("\n", "\r").encode(),
    "empty rows": lambda s: ("\n" + s.replace("\n", "\n,,\n\n")).encode(),
    "title": lambda s: ("Export of May, draft\n\n" + s).encode(),
    "padded title": lambda s: ("Export;;\n" + german(s)).encode(),
    "upper-case header": lambda s: (s[: s.index("\n")].upper() + s[s.index("\n") :]).encode(),
    "spaces": lambda s: s.replace(",", " , ").rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_table_reads_like_its_clean_form(tmp_path, way):
    network = ggt.read_network(put(tmp_path, "e.csv", SAVED[way](EDGES)))
    assert network.labels == ("Bonn", "Köln", "Zürich")
    assert network.degrees.tolist() == [1, 2, 1]
    curvature = read_curvature(put(tmp_path, "c.csv", SAVED[way](CURVATURE)), network)
    assert (curvature.mu.tolist(), curvature.L.tolist()) == ([1.25, 0, 0.5], [2, 3.5, 4])
    samples = read_samples(put(tmp_path, "d.csv", SAVED[way](DATA)), Layout("y", True, "site"), network.labels, print)
    assert samples.rows.tolist() == [[0.5, 1, 1], [-1.25, 2, -1], [1e-3, 3, 1]]
    assert samples.nodes.tolist() == [0, 2, 1]


@pytest.mark.parametrize("way", ["UTF-16", "code page", "title", "upper-case header", "empty rows"])
def test_so_do_the_occupancy_files(tmp_path, data_dir, way):
    for part in PARTS:
        put(tmp_path, f"{part}.txt", SAVED[way]((data_dir / f"{part}.txt").read_text()))
    assert load_occupancy(tmp_path).checksum == load_occupancy(data_dir).checksum


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("1", "-1"), ("TRUE", "False"), ("Yes", "NO"), ("1.0", "0.0")])
def test_label_spellings(tmp_path, yes, no):
    path = put(tmp_path, "d.csv", f"x,y\n1,{yes}\n2,{no}\n")
    assert read_samples(path, Layout("y", True), [0], print).rows[:, -1].tolist() == [1, -1]


def test_another_code_page(tmp_path):
    path = put(tmp_path, "e.csv", "Москва,Тула\n".encode("cp1251"))
    assert ggt.read_network(path, encoding="cp1251").labels == ("Москва", "Тула")
