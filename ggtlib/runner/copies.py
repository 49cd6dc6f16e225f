"""Copies of the notebooks for editing. Nothing overwrites them."""

from collections.abc import Sequence
from pathlib import Path

from ..files.atomic import write_atomic
from ..files.folders import bundled, is_checkout
from . import notebooks

MARK = ".ggt-copies"  # a file that marks a folder of copies


def copy_out(folder: Path, only: Sequence[str]) -> str:
    """Copy the notebooks that `folder` lacks, and say what was done."""
    if folder.resolve().is_relative_to(bundled("notebooks").resolve()):
        raise ValueError(f"{folder} is where the notebooks come from; name another folder")
    chosen = notebooks.find(bundled("notebooks"), only)
    kept = []
    for notebook in chosen:
        target = folder / f"{notebook.name}.ipynb"
        if target.exists():
            kept.append(notebook.name)
        else:
            write_atomic(target, notebook.path.read_bytes())
    write_atomic(folder / MARK, "`ggt reproduce --out` refuses to write over the notebooks beside this file.\n")

    lines = [f"Copied {len(chosen) - len(kept)} of {len(chosen)} notebooks to {folder}."]
    if kept:
        lines.append(f"Kept as they are, since they exist: {', '.join(kept)}.")
    lines.append("Edit them in JupyterLab (the `lab` extra), and run them with `ggt reproduce --notebooks DIR`.")
    return "\n".join(lines)


def protect(out: Path, source: Path) -> None:
    """Refuse an --out whose executed notebooks would replace the ones that someone edits."""
    target = (out / "notebooks").resolve()
    if is_checkout(out):
        raise ValueError("--out must not be the checkout itself: only a default run rewrites the committed files")
    if target in (source.resolve(), bundled("notebooks").resolve()) or (target / MARK).exists():
        raise ValueError(f"--out would write over the notebooks in {out / 'notebooks'}; name another folder")
