"""The ways to an environment: scripts/environment.sh with no package index, environment.yml, and JupyterLab."""

import json
import os
import re
import runpy
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from contextlib import closing
from http.client import HTTPConnection

import pytest
import yaml
from helpers import ROOT

# A package that comes only as source. Like setuptools, its build fails where the environment's path has braces.
BUILD_SYSTEM = "[build-system]\nrequires = []\nbuild-backend = 'backend'\nbackend-path = ['.']"
BACKEND = r"""
import sys, zipfile

def build_wheel(folder, config_settings=None, metadata_directory=None):
    sys.prefix.format()
    with zipfile.ZipFile(f"{folder}/peer-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("peer.py", "def main(): print('peer')")
        wheel.writestr("peer-1.dist-info/entry_points.txt", "[console_scripts]\npeer = peer:main")
        wheel.writestr("peer-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: peer\nVersion: 1")
        wheel.writestr("peer-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("peer-1.dist-info/RECORD", "")
    return "peer-1-py3-none-any.whl"
"""


def test_a_fresh_environment_is_built_under_an_awkward_path(tmp_path):
    root, scratch = tmp_path / "a b {c} $HOME", tmp_path / "scratch"
    scratch.mkdir()
    shutil.copytree(ROOT / "scripts", root / "scripts")
    files = {
        "ggtlib/__main__.py": "import sys; print(sys.argv[1:])",
        "pyproject.toml": "[project]\ndependencies = []\noptional-dependencies.extra = ['peer']",
        "peer/pyproject.toml": BUILD_SYSTEM,
        "peer/backend.py": BACKEND,
        "small.lock": "./peer",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    script = """set -e; root="$PWD"; (. scripts/environment.sh; environment small.lock extra)
        cd ..; */.venv/bin/ggt "x y"; */.venv/bin/python -c "import peer; peer.main()"
    """
    given = {"PYTHON": sys.executable, "PYTHONPATH": "", "PIP_NO_INDEX": "1", "TMPDIR": str(scratch)}
    done = subprocess.run(["bash", "-c", script], cwd=root, env=os.environ | given, capture_output=True, text=True)
    assert done.stdout == "['x y']\npeer\n", done.stderr
    assert str(root) in (root / ".venv" / "bin" / "peer").read_text()  # not the link, which is gone
    assert not list(scratch.iterdir())
    assert "Notice" not in done.stderr

    # A lock that cannot be installed gives way to the ranges, which only a folder of wheels can meet here.
    backend = {}
    exec(BACKEND.replace("sys.prefix.format()", "").replace("'peer'", "'from the ranges'"), backend)
    backend["build_wheel"](tmp_path)
    (root / "small.lock").write_text("peer==2")
    given |= {"PIP_FIND_LINKS": str(tmp_path), "PIP_FORCE_REINSTALL": "1"}
    done = subprocess.run(["bash", "-c", script], cwd=root, env=os.environ | given, capture_output=True, text=True)
    assert done.stdout == "['x y']\nfrom the ranges\n", done.stderr
    assert "the ranges in pyproject.toml are used" in done.stderr


def write_wheel(folder, name, version, needs=""):
    metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    if needs:
        metadata += f"Requires-Dist: {needs}\n"
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}-{version}.dist-info/METADATA", metadata)
        wheel.writestr(f"{name}-{version}.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr(f"{name}-{version}.dist-info/RECORD", "")


def test_the_ranges_take_older_wheels_before_they_build_anything(tmp_path):
    """The newest `top` needs `peer`, which comes only as source. The one before it needs nothing."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    project = "[project]\ndependencies = []\noptional-dependencies.extra = ['top']"
    (tmp_path / "pyproject.toml").write_text(project)
    (tmp_path / "small.lock").write_text("top==3")
    index = tmp_path / "index"
    index.mkdir()
    write_wheel(index, "top", 1)
    write_wheel(index, "top", 2, needs="peer")
    with zipfile.ZipFile(index / "peer-1.zip", "w") as source:
        source.writestr("peer-1/pyproject.toml", BUILD_SYSTEM)
        source.writestr("peer-1/backend.py", BACKEND)

    def installed():
        script = 'set -e; root="$PWD"; . scripts/environment.sh; environment small.lock extra; "$python" -m pip freeze'
        given = {"PYTHON": sys.executable, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(index), "PIP_NO_CACHE_DIR": "1"}
        command = ["bash", "-c", script]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | given, capture_output=True, text=True)
        return set(done.stdout.split()) & {"top==1", "top==2", "peer==1"}

    assert installed() == {"top==1"}
    shutil.rmtree(tmp_path / ".venv")
    (index / "top-1-py3-none-any.whl").unlink()
    assert installed() == {"top==2", "peer==1"}


@pytest.mark.parametrize(
    ("flags", "expected"),
    [(["--help"], "--copy-notebooks"), (["--quick", "-h"], "--copy-notebooks"), (["--lab", "-h"], "open JupyterLab")],
)
def test_help_needs_no_package_and_installs_none(tmp_path, flags, expected):
    root = tmp_path / "checkout"
    for folder in ("ggtlib", "scripts"):
        shutil.copytree(ROOT / folder, root / folder)
    for file in ("run_all.sh", "pyproject.toml"):
        shutil.copy(ROOT / file, root)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    given = {"PYTHON": str(tmp_path / "bare" / "bin" / "python"), "PYTHONPATH": "", "PIP_NO_INDEX": "1"}
    command = [root / "run_all.sh", *flags]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | given, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert expected in done.stdout
    assert not (root / ".venv").exists()


def requirements(*extras):
    return runpy.run_path(str(ROOT / "scripts" / "is_ready.py"))["requirements"](extras)


def test_every_package_for_users_has_a_lower_bound():
    """CI installs each at that bound."""
    for line in requirements("docs", "lab", "mosek", "mpi"):
        assert re.fullmatch(r"[a-z0-9-]+>=[\d.]+", line)


def test_the_conda_file_has_the_ranges_of_pyproject():
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    lines = {line.replace("_", "-").replace("matplotlib-base", "matplotlib") for line in from_conda + from_pip["pip"]}
    assert lines == {"python=3.11", "pip", "-e .", *requirements("lab", "mosek")}


def announced_server(runtime_folder, lab, port):
    """What JupyterLab has written about itself. It writes that before it listens."""
    for _ in range(1200):
        assert lab.poll() is None, lab.communicate()[0]
        with socket.socket() as probe:
            listens = probe.connect_ex(("127.0.0.1", port)) == 0
        if listens and any(runtime_folder.glob("jpserver-*.html")):
            return json.loads(next(runtime_folder.glob("jpserver-*.json")).read_text())
        time.sleep(0.1)
    pytest.fail("JupyterLab did not start")


def test_lab_serves_the_notebooks_on_loopback(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    given = {name: str(tmp_path) for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    command = [ROOT / "run_all.sh", "--offline", "--lab", "--no-browser", "--port", str(port)]
    environment = os.environ | given | {"PYTHON": sys.executable}
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, **output) as lab:
        try:
            server = announced_server(tmp_path, lab, port)
            assert (server["hostname"], server["port"]) == ("localhost", port)

            def get(path):
                with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
                    connection.request("GET", path)
                    return connection.getresponse()

            start = get("/").getheader("Location").rstrip("?")
            assert start.startswith("/lab/tree/notebooks/")
            notebook = start.replace("/lab/tree/", "/api/contents/") + "?content=0"
            assert get(notebook).status == 403
            assert get(f"{notebook}&token={server['token']}").status == 200
        finally:
            lab.kill()
