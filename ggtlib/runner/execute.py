"""Running one notebook through papermill, in a kernel and a folder of its own."""

import json
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..files.output import write_atomic
from .notebooks import Notebook

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@dataclass(frozen=True)
class Outcome:
    notebook: Notebook
    parameters: dict[str, Any]
    seconds: float
    executed: Path
    files: list[Path]
    error: str = ""

    @property
    def simulated(self) -> bool:
        return any("_simulated" in file.name for file in self.files)

    @property
    def status(self) -> str:
        return "FAILED" if self.error else "ok, simulated data" if self.simulated else "ok"


def prepare(stage: Path) -> None:
    """Make kernels use this interpreter, this checkout and one thread, whatever Jupyter has registered."""
    search = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    os.environ.update(dict.fromkeys(THREADS, "1"), PYTHONPATH=os.pathsep.join(search))
    os.environ.update(JUPYTER_PATH=str(stage), IPYTHONDIR=str(stage / "ipython"), GGT_HEADLESS="1")


def execute(notebook: Notebook, parameters: dict[str, Any], stage: Path) -> Outcome:
    import papermill

    kernel = "ggtlib-" + re.sub(r"[^a-z0-9]", "-", notebook.name.lower())
    folder, started, error = stage / "kernels" / kernel, time.monotonic(), ""
    specification = {
        # Jupyter reads "python" as its own interpreter, and "$$" as a dollar sign.
        "argv": ["python", "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"],
        "env": {"GGT_FIGURES_DIR": str(folder / "figures").replace("$", "$$")},
        "language": "python",
        "display_name": "Python 3",
    }
    write_atomic(folder / "kernel.json", json.dumps(specification))
    executed = folder / notebook.path.name
    # papermill treats paths as format strings.
    source, target = (str(path).replace("{", "{{").replace("}", "}}") for path in (notebook.path, executed))
    try:
        papermill.execute_notebook(
            source,
            target,
            parameters,
            kernel_name=kernel,
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as failure:
        error = f"{failure.ename}: {failure.evalue}"
    except Exception as failure:  # a damaged notebook, or a kernel that died
        error = f"{type(failure).__name__}: {failure}"
    if executed.exists():
        _tidy(executed)
    files = [] if error else sorted((folder / "figures").glob("*"))
    return Outcome(notebook, parameters, time.monotonic() - started, executed, files, error)


def _tidy(path: Path) -> None:
    """Drop times, paths and the kernel's name, so that equal results give equal files."""
    content = json.loads(path.read_bytes())
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    content["metadata"] = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for cell in content["cells"]:
        cell["metadata"] = {"tags": tags} if (tags := cell["metadata"].get("tags")) else {}
    write_atomic(path, json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n")


def deliver(outcome: Outcome, destination: Path) -> None:
    """Copy what a notebook made into destination/notebooks and destination/figures."""
    for file in outcome.files:
        write_atomic(destination / "figures" / file.name, file.read_bytes())
    if outcome.executed.exists():
        ending = ".failed.ipynb" if outcome.error else ".ipynb"
        write_atomic(destination / "notebooks" / (outcome.notebook.name + ending), outcome.executed.read_bytes())
