"""Running notebooks side by side, and ending their kernels whatever happens."""

import logging
import signal
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from tqdm import tqdm

from . import kernels
from .execute import Outcome, execute
from .notebooks import Notebook
from .settings import Settings

WORKERS = 2  # the cores that docs/evaluators.md asks for
PROGRESS_SECONDS = 10  # between looks at how far the sweeps have come
STOP_SECONDS = 0.2  # between attempts to end the kernels


def outcomes_as_they_finish(
    chosen: Sequence[Notebook], given: dict[str, Any], settings: Settings, stage: Path
) -> Generator[Outcome, None, None]:
    """Run the notebooks in the scratch folder `stage`. No kernel outlives this, so `stage` can then be removed."""
    kernels.prepare_environment(stage)
    # The last of the paper's notebooks does the most work. Those in subfolders then fill both cores.
    queue = sorted(chosen, key=lambda notebook: (notebook.is_main, notebook.name), reverse=True)
    noun = "notebook" if len(queue) == 1 else "notebooks"
    print(f"Running {len(queue)} {noun}, {WORKERS} at a time", file=sys.stderr)

    pool = ThreadPoolExecutor(WORKERS)
    pending: set[Future[Outcome]] = set()
    reported: set[str] = set()
    try:
        for notebook in queue:
            parameters = notebook.parameters(given, settings.quick)
            pending.add(pool.submit(execute, notebook, parameters, stage, settings.study))
        while pending:
            done, pending = wait(pending, timeout=PROGRESS_SECONDS, return_when=FIRST_COMPLETED)
            for job in done:
                yield job.result()
            for line in sorted(kernels.progress_lines(stage) - reported):
                tqdm.write(line, file=sys.stderr)
                reported.add(line)
    finally:
        _abandon(pending)


def _abandon(jobs: set[Future[Outcome]]) -> None:
    """Cancel the jobs that wait, and end the kernels of those that run."""
    previous_handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C must not cut the tidying short
    logging.disable(logging.CRITICAL)  # Jupyter would report each kernel that is ended here
    for job in jobs:
        job.cancel()
    running = {job for job in jobs if not job.cancelled()}
    while running:  # again and again, since a kernel may be just starting
        kernels.stop_all()
        running = wait(running, timeout=STOP_SECONDS).not_done
    logging.disable(logging.NOTSET)
    signal.signal(signal.SIGINT, previous_handler)
