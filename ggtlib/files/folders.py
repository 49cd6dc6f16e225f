"""Where the checkout and the bundled files lie."""

import os
from pathlib import Path


def checkout() -> Path | None:
    """The checkout that this package runs from. An installed copy has none."""
    root = Path(__file__).resolve().parents[2]
    return root if (root / "run_all.sh").is_file() else None


def project_root() -> Path:
    """The checkout that this package or the working folder lies in, or else the working folder."""
    here = Path.cwd()
    return checkout() or next((folder for folder in (here, *here.parents) if (folder / "run_all.sh").is_file()), here)


def folder_from(given: str | Path | None, variable: str, default: str) -> Path:
    """A folder named by the caller, by an environment variable, or by its place in the checkout."""
    return Path(given or os.environ.get(variable) or project_root() / default).expanduser()


def bundled(name: str) -> Path:
    """The committed `notebooks`, `figures`, `study` or `examples`: in the checkout, or as a wheel carries them."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" / name if (package / "bundled").is_dir() else package.parent / name
