"""Every route to the occupancy data, with a loopback server standing in for the archive."""

import gc
import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from ggtlib.paper import occupancy
from ggtlib.paper.download import PARTS

API, TABLE, ZIP = "/api/dataset?id=357", "/data.csv", "/static/public/357/occupancy+detection.zip"


@pytest.fixture(scope="module")
def real(data_dir):
    return occupancy.load_occupancy(data_dir, offline=True)


@pytest.fixture(autouse=True)
def home(monkeypatch, tmp_path):
    monkeypatch.setattr(occupancy, "project_root", lambda: tmp_path)
    return tmp_path / "data"


@pytest.fixture
def archive(monkeypatch, data_dir):
    """The pages served, by path. A page that is None never answers."""
    pages, released = {}, threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path not in pages:
                self.send_error(503)
            elif pages[self.path] is None:
                released.wait()
                self.send_error(503)
            else:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(pages[self.path])

        def handle(self):
            try:
                super().handle()
            except OSError:  # the client has given up
                return

        def log_message(self, *args):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    url = f"http://127.0.0.1:{server.server_port}"
    texts = {part: (data_dir / f"{part}.txt").read_text() for part in PARTS}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        for part, text in texts.items():
            file.writestr(f"{part}.txt", text)
    # As ucimlrepo serves it: one header, and the other two files' headers left in, a column to the left.
    lines = "".join(texts[part] for part in sorted(PARTS)).replace('"', "").splitlines()
    variables = [{"name": name, "role": "Feature"} for name in occupancy.COLUMNS]
    about = {"name": "x", "data_url": url + TABLE, "variables": variables, "additional_info": None, "intro_paper": None}
    pages[API] = json.dumps({"status": 200, "data": about}).encode()
    pages[TABLE], pages[ZIP] = ("id," + "\n".join(lines)).encode(), packed.getvalue()
    monkeypatch.setenv("GGT_UCI_URL", url)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("GGT_OFFLINE")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield pages
    released.set()
    server.shutdown()
    server.server_close()
    gc.collect()  # ucimlrepo leaves its sockets open; let them warn here, where that is expected


def assert_same(data, real):
    for key in ("dates", "features", "labels"):
        np.testing.assert_array_equal(getattr(data, key), getattr(real, key))


def test_the_files(real):
    assert real.features.shape == (20_560, 5)
    assert np.sum(real.labels == 1) == 4_750
    assert np.all(np.diff(real.dates) > np.timedelta64(0, "s"))


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("fault", "route"), [("none", "ucimlrepo"), ("outage", "zip"), ("cut off", "zip"), ("silence", "zip")]
)
def test_downloads_give_the_same_rows_and_are_kept(archive, real, fault, route):
    if fault == "outage":
        del archive[TABLE]
    elif fault == "cut off":
        archive[TABLE] = archive[TABLE][:900_000].rpartition(b"\n")[0]
    elif fault == "silence":
        archive[API] = None
    notes = []
    assert_same(occupancy.load_occupancy(timeout=3 if fault == "silence" else 60, notify=notes.append), real)
    assert route in notes[-1]
    assert_same(occupancy.load_occupancy(offline=True), real)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_cut_off_zip_leaves_nothing_behind(archive, home):
    del archive[API]
    archive[ZIP] = archive[ZIP][:500_000]
    with pytest.raises(occupancy.NoData, match=r"cut off.*Download"):
        occupancy.load_occupancy()
    assert not home.exists()


def test_offline_asks_no_server(archive):
    with pytest.raises(occupancy.NoData):
        occupancy.load_occupancy(offline=True)


def test_the_data_folder_comes_after_the_named_one(data_dir, real, home, tmp_path, monkeypatch):
    named = tmp_path / "named"
    for folder in (home, named):
        folder.mkdir()
        for part in PARTS:
            (folder / f"{part}.txt").write_bytes((data_dir / f"{part}.txt").read_bytes())
    assert_same(occupancy.load_occupancy(), real)
    (named / "datatest2.txt").write_text("\n".join((named / "datatest2.txt").read_text().splitlines()[:-1]))
    monkeypatch.setenv("GGT_DATA_DIR", str(named))
    with pytest.raises(ValueError, match="20,559 rows"):
        occupancy.load_occupancy()
