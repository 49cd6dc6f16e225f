"""Where the checkout and the bundled files lie."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]  # the folder ggtlib/


def is_checkout(folder: Path) -> bool:
    return (folder / "run_all.sh").is_file()


def checkout() -> Path | None:
    """The checkout that this package runs from. An installed copy has none."""
    return PACKAGE.parent if is_checkout(PACKAGE.parent) else None


def project_root() -> Path:
    """The checkout that this package or the working folder lies in, or else the working folder."""
    here = Path.cwd()
    for folder in (PACKAGE.parent, here, *here.parents):
        if is_checkout(folder):
            return folder
    return here


def folder_from(given: str | Path | None, variable: str, default: str) -> Path:
    """A folder named by the caller, by an environment variable, or by its place in the checkout."""
    folder = given or os.environ.get(variable) or project_root() / default
    return Path(folder).expanduser()


def bundled(name: str) -> Path:
    """The committed `notebooks`, `figures`, `study` or `examples`: in the checkout, or as a wheel carries them."""
    in_wheel = PACKAGE / "bundled"  # setup.py fills it
    if in_wheel.is_dir():
        return in_wheel / name
    return PACKAGE.parent / name
