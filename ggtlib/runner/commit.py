"""The commit that the code came from. setup.py runs this file too, so it imports nothing of the package."""

import json
import os
import subprocess
from pathlib import Path


def commit(root: Path) -> str:
    """From git in a checkout, or from the file COMMIT that a build leaves; "" if neither knows."""
    if (root / ".git").exists():
        try:
            return _ask_git(root)
        except (OSError, subprocess.CalledProcessError):  # git is not installed, or knows no commit here
            return ""
    recorded = root / "COMMIT"
    return recorded.read_text(encoding="utf-8") if recorded.is_file() else ""


def _ask_git(root: Path) -> str:
    revision = _git(root, "rev-parse", "--short=12", "HEAD").decode().strip()
    listing = _git(root, "diff", "--name-only", "--no-renames", "-z", "HEAD", "--")
    differing = [os.fsdecode(name) for name in listing.split(b"\0") if name]
    if all(_is_only_saved_again(root, name) for name in differing):
        return revision
    return f"{revision} with local changes"


def _git(root: Path, *arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=root, capture_output=True, check=True).stdout


def _is_only_saved_again(root: Path, name: str) -> bool:
    """Whether this file is a notebook that was opened or run, but not edited."""
    if not name.endswith(".ipynb"):
        return False
    try:
        return has_same_cells(_git(root, "show", f"HEAD:{name}"), (root / name).read_bytes())
    except (OSError, subprocess.CalledProcessError):  # it is deleted, or new
        return False


def has_same_cells(first: bytes, second: bytes) -> bool:
    """Whether two notebooks agree in what a person wrote. JupyterLab rewrites metadata and outputs by itself."""
    try:
        return _written_cells(first) == _written_cells(second)
    except (ValueError, KeyError, TypeError, AttributeError):  # one of them is damaged
        return first == second


def _written_cells(notebook: bytes) -> list[tuple[str, str, list[str]]]:
    """The kind, the text and the tags of each cell."""
    written = []
    for cell in json.loads(notebook)["cells"]:
        text = "".join(cell["source"])
        if text.strip():  # running the last cell adds an empty one
            written.append((cell["cell_type"], text, cell["metadata"].get("tags", [])))
    return written
