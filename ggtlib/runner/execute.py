"""Running one notebook through papermill, and delivering what it made."""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..files.atomic import write_atomic
from . import kernels
from .commit import has_same_cells
from .notebooks import Cell, Notebook

KEPT_CELL_METADATA = ("tags", "jupyter")  # the second says whether a cell is folded
PLAIN_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


@dataclass(frozen=True)
class Outcome:
    """What became of one notebook. Its files lie in the run's scratch folder until they are delivered."""

    notebook: Notebook
    parameters: dict[str, Any]
    seconds: float
    executed: Path  # absent if the notebook could not even be opened
    files: list[Path]  # each in a folder called figures or study
    error: str = ""

    @property
    def simulated(self) -> bool:
        return any("_simulated" in file.name for file in self.files)

    @property
    def status(self) -> str:
        if self.error:
            return "FAILED"
        return "ok, simulated data" if self.simulated else "ok"


class Failure(NamedTuple):
    name: str  # of the exception's class
    message: str

    def __str__(self) -> str:
        return f"{self.name}: {self.message}"


def execute(notebook: Notebook, parameters: dict[str, Any], stage: Path, study: bool) -> Outcome:
    """Run a notebook in a kernel and a folder of its own. A notebook that fails yields no figures or tables."""
    started = time.monotonic()
    folder = kernels.register(notebook.name, stage, study)
    executed = folder / notebook.path.name
    source = write_atomic(folder / "source" / notebook.path.name, notebook.content)
    failure = _run_papermill(source, executed, parameters, kernel=folder.name)
    if executed.exists():
        _tidy(executed, failure)
    seconds = time.monotonic() - started
    if failure is not None:
        return Outcome(notebook, parameters, seconds, executed, files=[], error=str(failure))
    files = sorted(folder.glob("figures/*.*")) + sorted(folder.glob("study/*.*"))
    return Outcome(notebook, parameters, seconds, executed, files)


def _run_papermill(source: Path, target: Path, parameters: dict[str, Any], kernel: str) -> Failure | None:
    # JupyterLab brings this parser of addresses. jsonschema would spend seconds loading it, and no notebook needs it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import papermill

    try:
        papermill.execute_notebook(
            _escape_braces(source),
            _escape_braces(target),
            parameters,
            kernel_name=kernel,
            progress_bar=False,
            kernel_manager_class=kernels.RememberedManager,
            autosave_cell_every=0,
        )
    except papermill.PapermillExecutionError as error:
        return Failure(error.ename, error.evalue)
    except Exception as error:  # a damaged notebook, or a kernel that died
        return Failure(type(error).__name__, str(error))
    return None


def _escape_braces(path: Path) -> str:
    """papermill treats paths as format strings."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _tidy(path: Path, failure: Failure | None) -> None:
    """Drop times, paths and the kernel's name, so that equal results give equal files."""
    content = json.loads(path.read_bytes())
    if failure is not None:
        _mark_failed_cell(content["cells"], failure)
    content["metadata"] = PLAIN_METADATA
    for cell in content["cells"]:
        cell["metadata"] = {key: cell["metadata"][key] for key in KEPT_CELL_METADATA if cell["metadata"].get(key)}
    write_atomic(path, json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n")


def _mark_failed_cell(cells: list[Cell], failure: Failure) -> None:
    """A kernel that dies leaves no traceback, so give one to the last cell that began."""
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    begun = [cell for cell in code if cell["metadata"].get("papermill", {}).get("start_time")]
    if not begun:
        return
    outputs = begun[-1]["outputs"]
    if not any(output["output_type"] == "error" for output in outputs):
        outputs.append(
            {"output_type": "error", "ename": failure.name, "evalue": failure.message, "traceback": [str(failure)]}
        )


def deliver(outcome: Outcome, destination: Path) -> None:
    """Copy what a notebook made into the folders notebooks, figures and study of `destination`."""
    for file in outcome.files:
        write_atomic(destination / file.parent.name / file.name, file.read_bytes())
    ending = ".failed.ipynb" if outcome.error else ".ipynb"
    target = destination / "notebooks" / (outcome.notebook.name + ending)
    if outcome.executed.exists() and not _holds_newer_edits(target, outcome.notebook):
        write_atomic(target, outcome.executed.read_bytes())


def _holds_newer_edits(target: Path, notebook: Notebook) -> bool:
    """Whether `target` is the notebook's own file, and someone has edited it since the run began."""
    if target != notebook.path or not target.exists():
        return False
    return not has_same_cells(target.read_bytes(), notebook.content)
