"""Finding the notebooks, and the parameters that each one takes."""

import ast
import difflib
import json
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from .. import paper

Cell: TypeAlias = dict[str, Any]  # as a notebook's JSON holds it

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
    "competitors": ["dog"],
}
SIZES = ("n", "horizon")  # --quick never enlarges a notebook in which these are small already


@dataclass(frozen=True)
class Notebook:
    path: Path
    name: str  # its path below notebooks/, without the suffix
    defaults: dict[str, Any]  # of its parameters
    content: bytes = field(repr=False)  # the file as it was found. This is what runs, whatever is saved later.

    @property
    def is_main(self) -> bool:
        """Whether it is one of the paper's, and not in a subfolder such as extras/."""
        return "/" not in self.name

    @property
    def has_sweeps(self) -> bool:
        """Whether --study has anything to measure in it."""
        return b"sweep(" in self.content

    @property
    def gives_verdicts(self) -> bool:
        return "claims" in self.path.stem

    def parameters(self, given: dict[str, Any], quick: bool) -> dict[str, Any]:
        """The values to set in this notebook: those of --quick, unless `given` has others."""
        values = self._quick_values() if quick else {}
        return {name: value for name, value in (values | given).items() if name in self.defaults}

    def _quick_values(self) -> dict[str, Any]:
        values = dict(QUICK)
        for name in SIZES:
            if self.defaults.get(name):  # a formula's size is not known
                values[name] = min(QUICK[name], self.defaults[name])
        return values


def find(folder: Path, only: Sequence[str] = ()) -> list[Notebook]:
    """All notebooks, or those that `only` names by number, name or path."""
    paths = _notebook_paths(folder)
    if not paths:
        raise ValueError(f"there are no notebooks in {folder}")
    chosen = set() if only else set(paths)
    for text in only:
        chosen |= _named_by(text, paths)
    return [_read(path, name) for name, path in paths.items() if name in chosen]


def _read(path: Path, name: str) -> Notebook:
    content = path.read_bytes()
    return Notebook(path, name, _defaults(content), content)


def _notebook_paths(folder: Path) -> dict[str, Path]:
    """By name. Neither Jupyter's checkpoints nor the results of earlier runs are sources."""
    paths = {}
    for path in sorted(folder.rglob("*.ipynb")):
        place = path.relative_to(folder).with_suffix("")
        is_hidden = any(part.startswith(".") for part in place.parts)
        is_result = "runs" in place.parent.parts
        if not (is_hidden or is_result):
            paths[place.as_posix()] = path
    return paths


def _named_by(text: str, paths: dict[str, Path]) -> set[str]:
    """The notebooks that one --only means."""
    word = Path(text).name.removesuffix(".ipynb")
    matches = {name for name, path in paths.items() if _answers_to(path, word)}
    if matches:
        return matches
    close = difflib.get_close_matches(word, [path.stem for path in paths.values()], n=1)
    hint = f"did you mean {close[0]!r}? Choose" if close else "choose"
    raise ValueError(f"no notebook is called {text!r}; {hint} from {', '.join(paths)}")


def _answers_to(path: Path, word: str) -> bool:
    """06_claims answers to "06_claims", "06", "6" and "claims", and to the name of its folder."""
    halves = path.stem.split("_", maxsplit=1)
    return word in (path.stem, path.parent.name, *halves) or path.stem.startswith(f"0{word}_")


def source_of(cell: Cell) -> str:
    return "".join(cell["source"])


def has_tag(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", ())


def is_folded(cell: Cell) -> bool:
    """Whether JupyterLab hides the cell's code until it is clicked."""
    return bool(cell["metadata"].get("jupyter", {}).get("source_hidden"))


def parameters_source(cells: Sequence[Cell]) -> str:
    """The code of the cell tagged "parameters"."""
    return "\n".join(source_of(cell) for cell in cells if has_tag(cell, "parameters"))


def parameter_statements(content: bytes) -> list[ast.stmt] | None:
    """The statements that set a notebook's parameters, or None if they cannot be read."""
    try:
        cells = json.loads(content)["cells"]
        # A notebook that was copied back from a run keeps that run's values in a cell of papermill's.
        injected = [source_of(cell) for cell in cells if has_tag(cell, "injected-parameters")]
        return ast.parse("\n".join([parameters_source(cells), *injected])).body
    except (ValueError, KeyError, TypeError, SyntaxError):
        return None


def _defaults(content: bytes) -> dict[str, Any]:
    statements = parameter_statements(content)
    if statements is None:
        return {}  # running it reports the damage, and the other notebooks still run
    defaults = {}
    for statement in statements:
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            defaults[statement.targets[0].id] = _default(statement.value)
    return defaults


def _default(expression: ast.expr) -> Any:
    """The value of a literal. Of a formula such as 4 * np.pi only the kind is kept, as [] or 0.0."""
    try:
        return ast.literal_eval(expression)
    except ValueError:
        return [] if isinstance(expression, ast.List) else 0.0


def parse(pairs: Sequence[Sequence[str]], notebooks: Sequence[Notebook]) -> dict[str, Any]:
    """The values of `-p NAME VALUE`, each read as the kind of thing that its default is, and checked."""
    defaults: dict[str, Any] = {}
    for notebook in notebooks:
        defaults |= notebook.defaults
    given = {}
    for name, text in pairs:
        if name == "figures_dir":
            raise ValueError("use --out, not -p figures_dir, to choose where files go")
        if name not in defaults:
            close = difflib.get_close_matches(name, defaults, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"they take {', '.join(sorted(defaults))}"
            raise ValueError(f"no selected notebook has a parameter {name!r}; {hint}")
        given[name] = _read_like(defaults[name], name, text)
    paper.check(given)
    return given


def _read_like(default: object, name: str, text: str) -> object:
    if isinstance(default, str):
        return text
    value = _literal(text)
    if isinstance(default, bool):
        kind = "true or false"
        fits = isinstance(value, bool)
    elif isinstance(default, list):
        kind = "a list such as '[1, 2]'"
        fits = isinstance(value, list)
    elif isinstance(default, int):
        kind = "a whole number"
        fits = type(value) is int  # to isinstance, True is an int too
    else:
        kind = "a finite number"
        fits = type(value) in (int, float) and math.isfinite(value)
    if not fits:
        raise ValueError(f"the parameter {name} must be {kind}, got {text!r}")
    return value


def _literal(text: str) -> Any:
    """Text read as JSON, or else as Python, or else left as it is."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    with suppress(ValueError):
        return json.loads(text)
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text)
    return text
