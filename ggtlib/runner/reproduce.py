"""One run of `ggt reproduce`: which notebooks, on what data, and where the results go."""

import logging
import os
import signal
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..files.folders import bundled, checkout, project_root
from ..paper.occupancy import HOW_TO_GET, NoData, load_occupancy
from . import check, copies, notebooks, report
from .commit import commit
from .execute import Outcome, deliver, execute, prepare, progress, stop_kernels
from .notebooks import Notebook

WORKERS = 2


def reproduce(options: Namespace) -> int:
    if options.copy_notebooks:
        others = ("quick", "p", "out", "data", "strict", "check", "study", "notebooks")
        if any(getattr(options, flag) for flag in others):
            raise ValueError("--copy-notebooks only copies; run the copies afterwards with --notebooks")
        print(copies.copy_out(options.copy_notebooks, options.only))
        return 0
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(options)
    except KeyboardInterrupt:
        print("\nggt: interrupted", file=sys.stderr)
        raise


def _chosen(options: Namespace) -> list[Notebook]:
    source = options.notebooks or bundled("notebooks")
    if options.quick and (options.check or options.study):
        raise ValueError("--check and --study belong to the full run, so they cannot go with --quick")
    if options.out:
        copies.protect(options.out, source)
    chosen = notebooks.find(source, options.only)
    if options.quick and not options.only:
        return [each for each in chosen if "/" not in each.name] or chosen
    if options.study and not any(each.sweeps for each in chosen):
        if not (sweeping := [each for each in notebooks.find(source) if each.sweeps]):
            raise ValueError(f"--study has nothing to measure: no notebook in {source} calls paper.sweep")
        return chosen + sweeping
    return chosen


def _data(options: Namespace, chosen: Sequence[Notebook], given: dict[str, Any]) -> str:
    """Tell the kernels where the occupancy data is. Returns its checksum, if it is needed and real."""
    if options.data:
        if not Path(options.data).is_dir():
            raise ValueError(f"the data folder {options.data} does not exist")
        os.environ["GGT_DATA_DIR"] = options.data
    os.environ.update({f"GGT_{flag.upper()}": "1" for flag in ("offline", "strict") if getattr(options, flag)})
    if given.get("offline"):
        os.environ["GGT_OFFLINE"] = "1"
    needed = options.study or (any("data_dir" in each.defaults for each in chosen) and "data_dir" not in given)
    checksum = _real_data() if needed else ""
    if options.study and not checksum:
        raise ValueError(f"--study needs the real occupancy data. {HOW_TO_GET}")
    return checksum


def _real_data() -> str:
    """The data's checksum, or "". Looking once spares the notebooks a second download or time-out."""
    try:
        return load_occupancy(notify=lambda message: print(message, file=sys.stderr)).checksum
    except NoData:
        os.environ["GGT_OFFLINE"] = "1"
        return ""
    except ValueError:  # damaged files: the notebook that needs them fails and says why
        return ""


def _executed(
    chosen: Sequence[Notebook], given: dict[str, Any], options: Namespace, stage: Path
) -> Generator[Outcome, None, None]:
    """Each notebook's outcome as it finishes. No kernel outlives this, so `stage` can then be removed."""
    prepare(stage)
    # The last of the paper's notebooks does the most work. Those in subfolders then fill both cores.
    queue = sorted(chosen, key=lambda each: ("/" not in each.name, each.name), reverse=True)
    print(f"Running {len(queue)} notebook{'s' * (len(queue) > 1)}, {WORKERS} at a time", file=sys.stderr)
    pool, said = ThreadPoolExecutor(WORKERS), set[str]()
    jobs = {pool.submit(execute, each, each.parameters(given, options.quick), stage, options.study) for each in queue}
    try:
        while jobs:
            done, jobs = wait(jobs, timeout=10, return_when=FIRST_COMPLETED)
            yield from (job.result() for job in done)
            for line in sorted(progress(stage) - said):
                tqdm.write(line, file=sys.stderr)
                said.add(line)
    finally:
        previous = signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C must not cut the tidying short
        logging.disable(logging.CRITICAL)  # Jupyter would report each kernel that is ended here
        jobs = {job for job in jobs if not job.cancel()}
        while jobs:  # again and again, since a kernel may be just starting
            stop_kernels()
            jobs = wait(jobs, timeout=0.2).not_done
        logging.disable(logging.NOTSET)
        signal.signal(signal.SIGINT, previous)


def _run(options: Namespace) -> int:
    started, chosen = time.monotonic(), _chosen(options)
    given = notebooks.parse(options.p, chosen)
    checksum, revision = _data(options, chosen, given), commit(bundled("notebooks").parent)
    whole = not (options.only or options.notebooks)
    default = checksum and whole and not (options.quick or given or options.out or options.check)
    aside = options.out or project_root() / "runs" / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
    destination = (checkout() if default else None) or aside
    destination.mkdir(parents=True, exist_ok=True)
    outcomes: list[Outcome] = []
    try:
        with tempfile.TemporaryDirectory(prefix="ggtlib-", ignore_cleanup_errors=True) as stage:
            with closing(_executed(chosen, given, options, Path(stage))) as running:
                for outcome in tqdm(running, total=len(chosen), unit="notebook", disable=None, leave=False):
                    outcomes.append(outcome)
                    deliver(outcome, aside if outcome.error else destination)
                    status = f"{outcome.notebook.name}: {outcome.status}, {outcome.seconds:.0f} s"
                    tqdm.write(f"[{len(outcomes)}/{len(chosen)}] {status}", file=sys.stderr)
            outcomes.sort(key=lambda outcome: outcome.notebook.name)
            complete = ["figures", *["study"] * options.study] if whole else []
            made = [file for outcome in outcomes for file in outcome.files]
            differences = check.compare(made, complete) if options.check else {}
            run = report.Run(options.arguments, revision, options.quick, checksum, time.monotonic() - started)
            report.write(destination, outcomes, run, differences)
    finally:
        if not options.out:
            with suppress(OSError):
                aside.rmdir()  # only if an interruption left it empty
    if options.check:
        print(f"\nCheck ({check.STATED}):")
        for name, difference in differences.items():
            print(f"  {name}: {f'DIFFERS: {difference}' if difference else 'matches'}")
    _summary(outcomes, destination, aside, time.monotonic() - started)
    return int(any(differences.values()) or any(outcome.error for outcome in outcomes))


def _summary(outcomes: Sequence[Outcome], destination: Path, aside: Path, seconds: float) -> None:
    rows = [("notebook", "status", "time", "files")]
    for outcome in outcomes:
        stems = dict.fromkeys(file.stem for file in outcome.files)
        files = [f"{stem}.{'/'.join(f.suffix[1:] for f in outcome.files if f.stem == stem)}" for stem in stems]
        rows.append((outcome.notebook.name, outcome.status, f"{outcome.seconds:.0f} s", ", ".join(files)))
    first, second = (max(len(row[i]) for row in rows) for i in (0, 1))
    print()
    for name, status, taken, listed in rows:
        print(f"{name:{first}}  {status:{second}}  {taken:>5}  {listed}".rstrip())
    print(f"\n{seconds:.0f} s in all. Results are in {destination}; open report.html there.")
    for outcome in outcomes:
        if outcome.error:
            print(f"\n{outcome.notebook.name} failed: {outcome.error}\nIts output is in {aside / 'notebooks'}")
    if any(outcome.simulated for outcome in outcomes):
        print(f"\nThe occupancy figures show simulated data, and say nothing about the paper. {HOW_TO_GET}")
