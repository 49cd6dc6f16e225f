"""scripts/environment.sh on a small checkout, with no package index."""

import os
import shutil
import subprocess
import sys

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
