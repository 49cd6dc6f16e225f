"""Keep what users hold of this release in tests/stored/: its notebooks, and a pickle of each kind of public object.

Run it once, on the commit of a release. tests/project/test_old_pickles.py and test_old_notebooks.py read the result.
"""

import json
import pickle
import sys
from pathlib import Path

import ggtlib as ggt

ROOT = Path(__file__).resolve().parents[1]
STORED = ROOT / "tests" / "stored"


def freeze_notebooks(folder):
    """Without their outputs, which are no part of the program."""
    for source in sorted((ROOT / "notebooks").rglob("*.ipynb")):
        content = json.loads(source.read_bytes())
        for cell in content["cells"]:
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
        target = folder / source.relative_to(ROOT / "notebooks")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n", encoding="utf-8")


def freeze_objects(folder):
    """Each object, and what it does: a later release must get the same from the pickle."""
    sys.path.insert(0, str(ROOT / "tests"))
    from helpers.public_objects import behaviour, public_objects

    folder.mkdir()
    expected = {}
    for name, value in public_objects().items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
        expected[name] = behaviour(value)
    lines = [f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in expected.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main():
    release = ggt.__version__.rpartition(".")[0]
    if (STORED / f"pickles-{release}").exists():
        sys.exit(f"release {release} is frozen already")
    freeze_objects(STORED / f"pickles-{release}")
    freeze_notebooks(STORED / f"notebooks-{release}")


if __name__ == "__main__":
    main()
