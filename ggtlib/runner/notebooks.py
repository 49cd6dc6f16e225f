"""Finding the notebooks, and the parameters that each one takes."""

import ast
import difflib
import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import paper

# --quick: the same code on shorter runs and cheaper searches.
QUICK: dict[str, Any] = {
    "n": 5,
    "horizon": 600,
    "objective": "rate",
    "objectives": ["rate"],
    "sizes": [4, 16],
    "graphs": ["ring"],
    "grid": 0.1,
    "failures": [0.2],
    "lmi_methods": ["d-nids"],
}


@dataclass(frozen=True)
class Notebook:
    path: Path
    name: str  # its path below notebooks/, without the suffix
    defaults: dict[str, Any]

    @property
    def sweeps(self) -> bool:
        """Whether --study has anything to measure in it."""
        return b"sweep(" in self.path.read_bytes()

    def parameters(self, given: dict[str, Any], quick: bool) -> dict[str, Any]:
        small = {key: value for key, value in QUICK.items() if quick and key in self.defaults}
        # A trial never enlarges a notebook that is small already.
        small |= {key: min(small[key], self.defaults[key] or small[key]) for key in ("n", "horizon") if key in small}
        return small | {key: value for key, value in given.items() if key in self.defaults}


def find(folder: Path, only: Sequence[str] = ()) -> list[Notebook]:
    """All notebooks, or those that `only` names by number, name or path."""
    found = {path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.rglob("*.ipynb"))}
    # Neither Jupyter's checkpoints nor the results of earlier runs are sources.
    names = {name: path for name, path in found.items() if not re.search(r"(^|/)(\.|runs/)", name)}
    if not names:
        raise ValueError(f"there are no notebooks in {folder}")
    chosen = set() if only else set(names)
    for text in only:
        word = Path(text).name.removesuffix(".ipynb")
        matches = {
            name
            for name, path in names.items()
            if word in (path.stem, path.parent.name, *path.stem.split("_", 1)) or path.stem.startswith(f"0{word}_")
        }
        if not matches:
            close = difflib.get_close_matches(word, [path.stem for path in names.values()], 1)
            hint = f"did you mean {close[0]!r}? Choose" if close else "choose"
            raise ValueError(f"no notebook is called {text!r}; {hint} from {', '.join(names)}")
        chosen |= matches
    return [Notebook(path, name, _defaults(path)) for name, path in names.items() if name in chosen]


def _defaults(path: Path) -> dict[str, Any]:
    """The assignments in the cell tagged "parameters". Of a formula such as 4 * np.pi only the kind is kept."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        source = "\n".join("".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", ()))
        statements = ast.parse(source).body
    except (ValueError, KeyError, SyntaxError):
        return {}  # running it reports the damage, and the other notebooks still run
    return {
        statement.targets[0].id: _example(statement.value)
        for statement in statements
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name)
    }


def _example(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except ValueError:
        return [] if isinstance(node, ast.List) else 0.0


def parse(pairs: Sequence[Sequence[str]], notebooks: Sequence[Notebook]) -> dict[str, Any]:
    """The values of `-p NAME VALUE`, each read as the kind of thing that its default is, and checked."""
    known = {key: value for notebook in notebooks for key, value in notebook.defaults.items()}
    given = {}
    for name, text in pairs:
        if name == "figures_dir":
            raise ValueError("use --out, not -p figures_dir, to choose where files go")
        if name not in known:
            close = difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"they take {', '.join(sorted(known))}"
            raise ValueError(f"no selected notebook has a parameter {name!r}; {hint}")
        given[name] = _value(name, text, known[name])
    paper.check(given)
    return given


def _value(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    try:
        value = json.loads(text.lower() if text.lower() in ("true", "false") else text)
    except ValueError:
        try:
            value = ast.literal_eval(text)
        except (ValueError, SyntaxError):
            value = text
    if isinstance(default, bool):
        kind, fits = "true or false", isinstance(value, bool)
    elif isinstance(default, list):
        kind, fits = "a list such as '[1, 2]'", isinstance(value, list)
    elif isinstance(default, int):
        kind, fits = "a whole number", type(value) is int
    else:
        kind, fits = "a finite number", type(value) in (int, float) and math.isfinite(value)
    if not fits:
        raise ValueError(f"the parameter {name} must be {kind}, got {text!r}")
    return value
