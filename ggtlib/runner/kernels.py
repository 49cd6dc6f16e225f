"""The Jupyter kernels of a run. Each notebook has its own, which writes into its own folder below the run's `stage`."""

import hashlib
import json
import os
import signal
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager

from ..files.atomic import write_atomic
from ..files.folders import checkout
from .settings import THREAD_VARIABLES

PROGRESS_FILE = "progress.txt"

# The environment variables that tell a notebook where to write, and those places in its kernel's folder.
PLACES = {"GGT_FIGURES_DIR": "figures"}
STUDY_PLACES = {"GGT_STUDY_DIR": "study", "GGT_PROGRESS_FILE": PROGRESS_FILE}


def prepare_environment(stage: Path) -> None:
    """Make kernels use this package and one thread, whatever Jupyter has registered."""
    root = checkout()
    if root:
        inherited = os.environ.get("PYTHONPATH")
        os.environ["PYTHONPATH"] = f"{root}{os.pathsep}{inherited}" if inherited else str(root)
    for variable in THREAD_VARIABLES:
        os.environ[variable] = "1"
    os.environ["JUPYTER_PATH"] = str(stage)
    os.environ["IPYTHONDIR"] = str(stage / "ipython")
    os.environ["GGT_HEADLESS"] = "1"
    for variable in STUDY_PLACES:  # only --study sets them, for each kernel
        os.environ.pop(variable, None)


def register(notebook_name: str, stage: Path, study: bool) -> Path:
    """Describe a notebook's kernel to Jupyter. Returns the kernel's folder, whose name is the kernel's."""
    # A kernel's name allows fewer characters than a notebook's.
    folder = stage / "kernels" / f"ggtlib-{hashlib.sha256(notebook_name.encode()).hexdigest()[:12]}"
    places = PLACES | STUDY_PLACES if study else PLACES
    specification = {
        # Jupyter reads "python" as its own interpreter, and "$$" as a dollar sign.
        "argv": ["python", "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"],
        "env": {variable: str(folder / place).replace("$", "$$") for variable, place in places.items()},
        "language": "python",
        "display_name": "Python 3",
    }
    write_atomic(folder / "kernel.json", json.dumps(specification))
    return folder


def progress_lines(stage: Path) -> set[str]:
    """The last line that each notebook's sweep has written of its progress."""
    lines = set()
    for file in stage.glob(f"kernels/*/{PROGRESS_FILE}"):
        text = file.read_text("utf-8", errors="replace").strip()
        if text:
            lines.add(text.splitlines()[-1])
    return lines


_started: list[AsyncKernelManager] = []


class RememberedManager(AsyncKernelManager):
    """A manager that `stop_all` can find: papermill keeps its kernels to itself, and Ctrl-C does not reach them."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        _started.append(self)


def stop_all() -> None:
    """End every kernel that this run started, with its workers."""
    for manager in _started:
        process = getattr(manager.provisioner, "process", None)
        if process is None or process.poll() is not None:
            continue
        with suppress(ProcessLookupError):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGTERM)  # Jupyter gives each kernel a process group of its own
            else:
                process.terminate()
