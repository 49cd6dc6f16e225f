"""The commit that the code came from. setup.py runs this file too, so it imports nothing of the package."""

import subprocess
from pathlib import Path

# With every tag excluded, `git describe` gives the bare hash, and says whether the files differ from it.
DESCRIBE = ["git", "describe", "--always", "--abbrev=12", "--exclude=*", "--dirty= with local changes"]


def commit(root: Path) -> str:
    """From git in a checkout, or from the file COMMIT that a build leaves; "" if neither knows."""
    if (root / ".git").exists():
        try:
            return subprocess.run(DESCRIBE, cwd=root, capture_output=True, text=True).stdout.strip()
        except OSError:  # git is not installed
            return ""
    recorded = root / "COMMIT"
    return recorded.read_text(encoding="utf-8") if recorded.is_file() else ""
