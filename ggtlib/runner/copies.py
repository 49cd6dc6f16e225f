"""Copies of the notebooks for editing. Nothing overwrites them."""

from pathlib import Path

from ..files.atomic import write_atomic
from ..files.folders import bundled
from . import notebooks

MARK = ".ggt-copies"


def copy_out(folder: Path, only: list[str]) -> str:
    """Copy the notebooks that `folder` lacks, and say what was done."""
    if folder.resolve().is_relative_to(bundled("notebooks").resolve()):
        raise ValueError(f"{folder} is where the notebooks come from; name another folder")
    chosen, kept = notebooks.find(bundled("notebooks"), only), []
    for notebook in chosen:
        if (target := folder / f"{notebook.name}.ipynb").exists():
            kept.append(notebook.name)
        else:
            write_atomic(target, notebook.path.read_bytes())
    write_atomic(folder / MARK, "`ggt reproduce --out` refuses to write over the notebooks beside this file.\n")
    return (
        f"Copied {len(chosen) - len(kept)} of {len(chosen)} notebooks to {folder}.\n"
        + (f"Kept as they are, since they exist: {', '.join(kept)}.\n" if kept else "")
        + "Edit them in JupyterLab (the `lab` extra), and run them with `ggt reproduce --notebooks DIR`."
    )


def protect(out: Path, source: Path) -> None:
    """Refuse an --out whose executed notebooks would replace the ones that someone edits."""
    target = (out / "notebooks").resolve()
    if (out / "run_all.sh").is_file():
        raise ValueError("--out must not be the checkout itself: only a default run rewrites the committed files")
    if target in (source.resolve(), bundled("notebooks").resolve()) or (target / MARK).exists():
        raise ValueError(f"--out would write over the notebooks in {out / 'notebooks'}; name another folder")
