"""Run each notebook twice in one kernel, as a reader does who chooses Run All again. Both runs must say the same.

The sizes are those of --quick. Usage: run_twice.py FOLDER, which takes the doubled notebooks and their results.
"""

import subprocess
import sys
from pathlib import Path

import nbformat

from ggtlib.runner import notebooks

ROOT = Path(__file__).resolve().parents[1]


def doubled(notebook):
    """Its code cells, twice. The runner would give only one parameters cell the quick sizes, so both get them here."""
    sizes = [f"{name} = {value!r}" for name, value in notebook.parameters({}, quick=True).items()]
    content = nbformat.read(notebook.path, 4)
    sources = []
    for cell in content.cells:
        if cell.cell_type == "code":
            sources.append("\n".join([cell.source, *sizes]) if notebooks.has_tag(cell, "parameters") else cell.source)
    content.cells = [nbformat.v4.new_code_cell(source) for source in sources * 2]
    return content


def prose(cells):
    """The computed Markdown of each cell."""
    return [[output.get("data", {}).get("text/markdown") for output in cell.outputs] for cell in cells]


def main():
    folder = Path(sys.argv[1])
    found = notebooks.find(ROOT / "notebooks")
    for notebook in found:
        target = folder / "doubled" / f"{notebook.name}.ipynb"
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(doubled(notebook), target)
    flags = ["--strict", "--offline", "--notebooks", folder / "doubled", "--out", folder / "results"]
    subprocess.run([sys.executable, "-m", "ggtlib", "reproduce", *flags], check=True)

    for notebook in found:
        cells = nbformat.read(folder / "results" / "notebooks" / f"{notebook.name}.ipynb", 4).cells
        half = len(cells) // 2
        if prose(cells[:half]) != prose(cells[half:]):
            sys.exit(f"{notebook.name} says something else when it is run again")
    print(f"Each of the {len(found)} notebooks says the same when it is run again.")


if __name__ == "__main__":
    main()
