"""Print `--only NAME` for each notebook in a release's folder whose code is not that of today's notebook of its name.

Users have copies of the old notebooks, so they must keep running. CI runs today's anyway, and adds only these.
"""

import json
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def code(path):
    """All that decides what a notebook does when it is run: its code cells, with their tags."""
    cells = json.loads(path.read_bytes())["cells"]
    code_cells = [cell for cell in cells if cell["cell_type"] == "code"]
    return [("".join(cell["source"]), cell["metadata"].get("tags", [])) for cell in code_cells]


def main():
    stored = Path(sys.argv[1])
    for old in sorted(stored.rglob("*.ipynb")):
        current = ROOT / "notebooks" / old.relative_to(stored)
        if not current.is_file() or code(current) != code(old):
            print("--only", old.stem)


if __name__ == "__main__":
    main()
