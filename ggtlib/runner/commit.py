"""The commit that the code came from. setup.py runs this file too, so it imports nothing of the package."""

import subprocess
from pathlib import Path


def commit(root: Path) -> str:
    """From git in a checkout, or from the file COMMIT that a build leaves; "" if neither knows."""
    if not (root / ".git").exists():
        return (root / "COMMIT").read_text(encoding="utf-8") if (root / "COMMIT").is_file() else ""
    describe = ["git", "describe", "--always", "--abbrev=12", "--exclude=*", "--dirty= with local changes"]
    try:
        return subprocess.run(describe, cwd=root, capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""
