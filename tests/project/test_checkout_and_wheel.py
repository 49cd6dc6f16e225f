"""What the package knows of its own files, in a checkout and as a wheel installs it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT

from ggtlib.files import cache

FOLDERS = ("ggtlib", "notebooks", "figures", "study", "examples")
FILES = ("run_all.sh", "setup.py", "pyproject.toml", "MANIFEST.in", "README.md", "LICENSE")
NEW_MODULES = ("new_room/__init__.py", "new_room/inner/__init__.py", "new_room/inner/cli.py")
ASK = """
import json
from ggtlib.files import cache, folders

places = {name: folders.bundled(name) for name in ("notebooks", "figures", "study", "examples")}
places |= {"package": folders.PACKAGE, "checkout": folders.checkout(), "root": folders.project_root()}
print(json.dumps({"version": cache.code_version(), **places}, default=str))
"""


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of this checkout, whose package has gained a folder with a folder inside."""
    root = tmp_path_factory.mktemp("checkout").resolve()
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in FILES:
        shutil.copy(ROOT / file, root)
    for module in NEW_MODULES:
        (root / "ggtlib" / module).parent.mkdir(exist_ok=True)
        (root / "ggtlib" / module).write_text("NUMBER = 1\n")
    return root


@pytest.fixture(scope="module")
def installed(checkout, tmp_path_factory):
    """The folder into which that checkout's wheel is unpacked."""
    pytest.importorskip("setuptools", minversion="77")
    dist = tmp_path_factory.mktemp("dist")
    build = "import sys; from setuptools import build_meta; build_meta.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, dist], cwd=checkout, capture_output=True, check=True)
    (wheel,) = dist.glob("*.whl")
    site = tmp_path_factory.mktemp("site").resolve()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    return site


def ask(site, working_folder):
    """What the package in `site` says, in a process of its own."""
    environment = os.environ | {"PYTHONPATH": str(site)}
    command = [sys.executable, "-P", "-c", ASK]
    done = subprocess.run(command, cwd=working_folder, env=environment, capture_output=True, text=True, check=True)
    answers = json.loads(done.stdout)
    assert answers["package"] == str(site / "ggtlib")
    return answers


def test_a_checkout_finds_its_own_files_from_anywhere(checkout, tmp_path):
    answers = ask(checkout, tmp_path)
    assert answers["checkout"] == answers["root"] == str(checkout)
    for name in ("notebooks", "figures", "study", "examples"):
        assert answers[name] == str(checkout / name)


def test_a_wheel_carries_the_files_and_is_no_checkout(checkout, installed, tmp_path):
    answers = ask(installed, tmp_path)
    assert answers["checkout"] is None
    assert answers["root"] == str(tmp_path.resolve())
    for name, pattern in {"notebooks": "*.ipynb", "figures": "*.csv", "study": "*.csv", "examples": "*.csv"}.items():
        carried = Path(answers[name])
        assert carried.is_relative_to(installed)
        expected = {path.relative_to(checkout / name) for path in (checkout / name).rglob(pattern)}
        expected = {path for path in expected if ".ipynb_checkpoints" not in path.parts}
        assert {path.relative_to(carried) for path in carried.rglob(pattern)} == expected != set()


def test_a_wheel_carries_the_default_parameters(checkout, installed):
    carried = installed / "ggtlib" / "bundled" / "figures" / "parameters.json"
    assert carried.read_bytes() == (checkout / "figures" / "parameters.json").read_bytes()


def test_a_wheel_used_inside_a_checkout_shares_its_folders_and_its_cache(checkout, installed):
    answers = ask(installed, checkout / "notebooks")
    assert answers["checkout"] is None
    assert answers["root"] == str(checkout)
    assert answers["version"] == ask(checkout, checkout)["version"]  # so the wheel lacks no module


@pytest.mark.parametrize("site", ["checkout", "installed"])
def test_every_file_but_those_of_the_front_ends_changes_the_version(site, request, monkeypatch):
    """Notebook 07, for one, caches what distributed.traffic counts."""
    package = request.getfixturevalue(site) / "ggtlib"
    monkeypatch.setattr(cache, "PACKAGE", package)
    monkeypatch.setattr(cache, "version", lambda library: "1")  # looking them up is the slow part
    version = cache.code_version.__wrapped__
    before = version()
    counted = set()
    for path in sorted(package.rglob("*.*")):
        place = path.relative_to(package)
        if {"__pycache__", "bundled", "py.typed"} & set(place.parts):
            continue
        content = path.read_bytes()
        path.write_bytes(content + b"\n")
        changed = version() != before
        path.write_bytes(content)
        assert changed == (place.parts[0] not in ("cli", "runner")), place
        if changed:
            counted.add(place.as_posix())
    assert counted >= {*NEW_MODULES, "distributed/__init__.py"}


@pytest.mark.parametrize("library", ["numpy", "scipy", "pandas", "networkx", "scikit-learn", "bayesian-optimization"])
def test_a_numerical_library_changes_the_version(library, monkeypatch):
    before = cache.code_version.__wrapped__()
    installed_version = cache.version
    monkeypatch.setattr(cache, "version", lambda name: "0" if name == library else installed_version(name))
    assert cache.code_version.__wrapped__() != before
