"""One run of `ggt reproduce`: which notebooks, on what data, and where the results go."""

import logging
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from ..files.atomic import going_past_files_in_use
from ..files.folders import bundled, checkout, project_root
from ..paper.occupancy import HOW_TO_GET, NoData, load_occupancy
from . import check, copies, defaults, notebooks, report, summary
from .commit import commit
from .execute import Outcome, deliver
from .notebooks import Notebook
from .parallel import outcomes_as_they_finish
from .settings import Settings


class Folders(NamedTuple):
    """Where a run's files go. The two differ only in a default run, whose failures must not reach the checkout."""

    results: Path
    failures: Path


def run(settings: Settings) -> int:
    """Copy the notebooks or run them. Returns the exit code: 1 if a notebook or the check failed."""
    if settings.copy_notebooks:
        print(copies.copy_out(settings.copy_notebooks, settings.only))
        return 0
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as after Ctrl-C
    try:
        with going_past_files_in_use():
            return _run_notebooks(settings)
    except KeyboardInterrupt:
        print("\nggt: interrupted", file=sys.stderr)
        raise


def _run_notebooks(settings: Settings) -> int:
    started = time.monotonic()
    chosen = _choose_notebooks(settings)
    given = notebooks.parse(settings.parameters, chosen)
    changes = _changed_parameters(settings, chosen, given)
    _pass_on_data_flags(settings, given)
    checksum = _find_data(settings, chosen, given)
    revision = commit(bundled("notebooks").parent)  # before the run changes the checkout
    if changes:
        print(summary.changes_text(changes), file=sys.stderr)  # at once, since the run may take minutes

    with (
        _output_folders(settings, has_real_data=bool(checksum), has_changes=bool(changes)) as folders,
        tempfile.TemporaryDirectory(prefix="ggtlib-", ignore_cleanup_errors=True) as stage,
    ):
        outcomes = _execute_and_deliver(chosen, given, settings, Path(stage), folders)
        differences = _compare_with_committed(outcomes, settings) if settings.check else {}
        seconds = time.monotonic() - started
        about = report.Run(settings.arguments, revision, settings.quick, checksum, seconds, changes)
        report.write(folders.results, outcomes, about, differences)

    if settings.check:
        summary.print_check(differences)
    summary.print_outcomes(outcomes, folders.results, folders.failures, time.monotonic() - started)
    if changes:
        summary.print_changes(changes, settings.check)
    failed = any(differences.values()) or any(outcome.error for outcome in outcomes)
    return 1 if failed else 0


def _choose_notebooks(settings: Settings) -> list[Notebook]:
    source = settings.notebooks or bundled("notebooks")
    if settings.out:
        copies.protect(settings.out, source)
    chosen = notebooks.find(source, settings.only)
    if settings.quick and not settings.only:
        main = [notebook for notebook in chosen if notebook.is_main]
        return main or chosen
    if settings.study and not any(notebook.has_sweeps for notebook in chosen):
        with_sweeps = [notebook for notebook in notebooks.find(source) if notebook.has_sweeps]
        if not with_sweeps:
            raise ValueError(f"--study has nothing to measure: no notebook in {source} calls paper.sweep")
        return chosen + with_sweeps
    return chosen


def _changed_parameters(settings: Settings, chosen: Sequence[Notebook], given: dict[str, Any]) -> list[str]:
    """How this run's parameters differ from those of the committed figures."""
    record = defaults.read(bundled("figures") / defaults.FILE)
    if settings.notebooks:  # beside the copies, that folder may hold the user's own notebooks
        chosen = [notebook for notebook in chosen if notebook.name in record]
    return defaults.changes(chosen, given, record)


def _pass_on_data_flags(settings: Settings, given: dict[str, Any]) -> None:
    """The kernels inherit this process's environment."""
    if settings.data:
        if not Path(settings.data).is_dir():
            raise ValueError(f"the data folder {settings.data} does not exist")
        os.environ["GGT_DATA_DIR"] = settings.data
    if settings.offline or given.get("offline"):
        os.environ["GGT_OFFLINE"] = "1"
    if settings.strict:
        os.environ["GGT_STRICT"] = "1"


def _find_data(settings: Settings, chosen: Sequence[Notebook], given: dict[str, Any]) -> str:
    """The checksum of the occupancy data if it is needed and real, or else ""."""
    notebooks_will_look = "data_dir" not in given and any("data_dir" in notebook.defaults for notebook in chosen)
    if not (settings.study or notebooks_will_look):
        return ""
    try:
        return load_occupancy(notify=lambda message: print(message, file=sys.stderr)).checksum
    except NoData:
        os.environ["GGT_OFFLINE"] = "1"  # spare each notebook the same time-outs
    except ValueError:
        pass  # damaged files: the notebook that needs them fails and says why
    if settings.study:
        raise ValueError(f"--study needs the real occupancy data. {HOW_TO_GET}")
    return ""


@contextmanager
def _output_folders(settings: Settings, has_real_data: bool, has_changes: bool) -> Iterator[Folders]:
    """A default run on the real data rewrites the checkout. Any other goes to --out, or to a new folder in runs/."""
    aside = settings.out or project_root() / "runs" / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
    root = checkout()
    makes_committed_files = settings.is_default_run and has_real_data and not has_changes
    results = root if root and makes_committed_files else aside
    results.mkdir(parents=True, exist_ok=True)
    try:
        yield Folders(results, failures=aside)
    finally:
        if not settings.out:
            with suppress(OSError):
                aside.rmdir()  # only if an interruption left it empty


def _execute_and_deliver(
    chosen: Sequence[Notebook], given: dict[str, Any], settings: Settings, stage: Path, folders: Folders
) -> list[Outcome]:
    """Each notebook's files are delivered as it finishes, so that an interruption keeps them."""
    outcomes = []
    with closing(outcomes_as_they_finish(chosen, given, settings, stage)) as running:
        for outcome in tqdm(running, total=len(chosen), unit="notebook", disable=None, leave=False):
            outcomes.append(outcome)
            deliver(outcome, folders.failures if outcome.error else folders.results)
            status = f"{outcome.notebook.name}: {outcome.status}, {outcome.seconds:.0f} s"
            tqdm.write(f"[{len(outcomes)}/{len(chosen)}] {status}", file=sys.stderr)
    return sorted(outcomes, key=lambda outcome: outcome.notebook.name)


def _compare_with_committed(outcomes: Sequence[Outcome], settings: Settings) -> dict[str, str]:
    made = [file for outcome in outcomes for file in outcome.files]
    complete = []
    if settings.takes_all_notebooks:
        complete.append("figures")
        if settings.study:
            complete.append("study")
    return check.compare(made, complete)
