import os
from pathlib import Path

import pytest

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
FOLDERS = {variable: os.environ.get(variable) for variable in ("GGT_DATA_DIR", "GGT_AUTHORS_DIR", "GGT_TABLES_DIR")}


def _folder(variable):
    if not FOLDERS[variable]:
        pytest.skip(f"{variable} is not set")
    return Path(FOLDERS[variable]).resolve()


@pytest.fixture(scope="session")
def data_dir():
    return _folder("GGT_DATA_DIR")


@pytest.fixture(scope="session")
def authors_dir():
    return _folder("GGT_AUTHORS_DIR")


@pytest.fixture(scope="session")
def tables_dir():
    return _folder("GGT_TABLES_DIR")


@pytest.fixture(scope="session")
def authors(authors_dir):
    from ggtlib import paper

    return paper.tracking(authors_dir=authors_dir)


@pytest.fixture(scope="session")
def expected(authors_dir):
    import json

    return json.loads((authors_dir / "reference.json").read_text())


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path_factory):
    """No test downloads anything, or touches the checkout's cache and figures."""
    for variable in ("GGT_DATA_DIR", "GGT_AUTHORS_DIR", "GGT_STRICT", "GGT_UCI_URL"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("GGT_OFFLINE", "1")
    monkeypatch.setenv("FI_TCP_IFACE", "lo")  # MPI stays on loopback and shared memory
    monkeypatch.setenv("UCX_TLS", "self,sm")
    monkeypatch.setenv("GGT_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("GGT_FIGURES_DIR", str(tmp_path_factory.mktemp("figures")))
