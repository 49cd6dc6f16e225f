"""Running one notebook through papermill, in a kernel and a folder of its own."""

import hashlib
import json
import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager

from ..files.atomic import write_atomic
from ..files.folders import checkout
from .notebooks import Notebook

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@dataclass(frozen=True)
class Outcome:
    notebook: Notebook
    parameters: dict[str, Any]
    seconds: float
    executed: Path
    files: list[Path]  # each in a folder called figures or study
    error: str = ""

    @property
    def simulated(self) -> bool:
        return any("_simulated" in file.name for file in self.files)

    @property
    def status(self) -> str:
        return "FAILED" if self.error else "ok, simulated data" if self.simulated else "ok"


_started: list[AsyncKernelManager] = []


class _Manager(AsyncKernelManager):
    """papermill keeps its kernels to itself, and Ctrl-C does not reach them."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        _started.append(self)


def stop_kernels() -> None:
    """End every kernel that this run started, with its workers."""
    for manager in _started:
        if (process := getattr(manager.provisioner, "process", None)) and process.poll() is None:
            with suppress(ProcessLookupError):
                if hasattr(os, "killpg"):
                    os.killpg(process.pid, signal.SIGTERM)  # Jupyter gives each kernel a process group of its own
                else:
                    process.terminate()


def prepare(stage: Path) -> None:
    """Make kernels use this interpreter, this package and one thread, whatever Jupyter has registered."""
    if root := checkout():
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(root), os.environ.get("PYTHONPATH")]))
    os.environ.update(dict.fromkeys(THREADS, "1"))
    os.environ.update(JUPYTER_PATH=str(stage), IPYTHONDIR=str(stage / "ipython"), GGT_HEADLESS="1")
    for variable in ("GGT_STUDY_DIR", "GGT_PROGRESS_FILE"):  # only --study sets them, for each kernel
        os.environ.pop(variable, None)


def progress(stage: Path) -> set[str]:
    """The last line that each notebook's sweep has written of its progress."""
    texts = (file.read_text("utf-8", errors="replace").strip() for file in stage.glob("kernels/*/progress.txt"))
    return {text.splitlines()[-1] for text in texts if text}


def execute(notebook: Notebook, parameters: dict[str, Any], stage: Path, study: bool) -> Outcome:
    # JupyterLab brings this parser of addresses. jsonschema would spend seconds loading it, and no notebook needs it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import papermill

    kernel = "ggtlib-" + hashlib.sha256(notebook.name.encode()).hexdigest()[:12]
    folder, started, error = stage / "kernels" / kernel, time.monotonic(), ""
    places = {"GGT_FIGURES_DIR": "figures"}
    if study:
        places |= {"GGT_STUDY_DIR": "study", "GGT_PROGRESS_FILE": "progress.txt"}
    specification = {
        # Jupyter reads "python" as its own interpreter, and "$$" as a dollar sign.
        "argv": ["python", "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"],
        "env": {variable: str(folder / name).replace("$", "$$") for variable, name in places.items()},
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
            kernel_manager_class=_Manager,
            autosave_cell_every=0,
        )
    except papermill.PapermillExecutionError as failure:
        error = f"{failure.ename}: {failure.evalue}"
    except Exception as failure:  # a damaged notebook, or a kernel that died
        error = f"{type(failure).__name__}: {failure}"
    if executed.exists():
        _tidy(executed, error)
    files = [] if error else [file for kind in ("figures", "study") for file in sorted(folder.glob(f"{kind}/*.*"))]
    return Outcome(notebook, parameters, time.monotonic() - started, executed, files, error)


def _tidy(path: Path, error: str) -> None:
    """Drop times, paths and the kernel's name, so that equal results give equal files."""
    content = json.loads(path.read_bytes())
    code = [cell for cell in content["cells"] if cell["cell_type"] == "code"]
    begun = [cell for cell in code if cell["metadata"].get("papermill", {}).get("start_time")]
    if error and begun and not any(out["output_type"] == "error" for out in begun[-1]["outputs"]):
        name, _, text = error.partition(": ")  # a kernel that dies leaves no traceback to mark the cell
        begun[-1]["outputs"].append({"output_type": "error", "ename": name, "evalue": text, "traceback": [error]})
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    content["metadata"] = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for cell in content["cells"]:
        cell["metadata"] = {"tags": tags} if (tags := cell["metadata"].get("tags")) else {}
    write_atomic(path, json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n")


def deliver(outcome: Outcome, destination: Path) -> None:
    """Copy what a notebook made into the folders notebooks, figures and study of `destination`."""
    for file in outcome.files:
        write_atomic(destination / file.parent.name / file.name, file.read_bytes())
    if outcome.executed.exists():
        ending = ".failed.ipynb" if outcome.error else ".ipynb"
        write_atomic(destination / "notebooks" / (outcome.notebook.name + ending), outcome.executed.read_bytes())
