"""The command line of ./run_all.sh."""

import argparse
import logging
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from ..files.occupancy import HOW_TO_GET, NoData, load_occupancy
from ..files.output import project_root, write_atomic
from . import check, notebooks, report
from .execute import Outcome, deliver, execute, prepare

WORKERS = 2
SLOWEST = ("extras/network_size",)  # started first, or one core would finish it alone


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="./run_all.sh",
        allow_abbrev=False,
        description="Run the notebooks. Only a default run on the real data rewrites notebooks/ and figures/; "
        "any other goes to --out, or to a new folder in runs/.",
    )
    add = parser.add_argument
    add("--quick", action="store_true", help="a trial: small problems, and no extras unless --only names them")
    add("--only", action="append", default=[], metavar="NOTEBOOK", help="a number, name or folder; may be repeated")
    add("-p", action="append", default=[], nargs=2, metavar=("NAME", "VALUE"), help="set a notebook parameter")
    add("--out", type=Path, metavar="DIR", help="write notebooks/ and figures/ into this folder")
    add("--data", metavar="DIR", help="the folder with the occupancy files (or set GGT_DATA_DIR)")
    add("--offline", action="store_true", help="never download the data")
    add("--strict", action="store_true", help="fail rather than use simulated data")
    add(
        "--check",
        action="store_true",
        help="compare with the committed CSVs: " + check.STATED.replace("%", "%%"),
    )
    add("--study", action="store_true", help="first run the many-seed study; it resumes after an interruption")
    return parser


def _real_data() -> str:
    """The data's checksum, or "". Looking once spares the notebooks a second download or time-out."""
    try:
        return load_occupancy(notify=lambda message: print(message, file=sys.stderr)).checksum
    except NoData:
        os.environ["GGT_OFFLINE"] = "1"
        return ""
    except ValueError:  # damaged files: the notebook that needs them fails and says why
        return ""


def _study(destination: Path, authors_dir: str) -> Path:
    from ..paper import study, trials

    frame = study.run(trials.Setup(), authors_dir)
    if not authors_dir:  # what cannot be measured here is not thrown away
        kept = study.stored()
        frame = pd.concat([kept[kept["graph"] == "authors"], frame])
    os.environ["GGT_STUDY_DIR"] = str(destination / "study")
    return study.save(frame, destination / "study")


def _run(options: argparse.Namespace) -> int:
    root, started = project_root(), time.monotonic()
    chosen = notebooks.find(root / "notebooks", options.only)
    if options.quick and not options.only:
        chosen = [each for each in chosen if "/" not in each.name]
    given = notebooks.parse(options.p, chosen)
    if options.quick and (options.check or options.study):
        raise ValueError("--check and --study belong to the full run, so they cannot go with --quick")
    if options.out and options.out.resolve() == root:
        raise ValueError("--out must not be the checkout itself: only a default run rewrites the committed files")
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
    default = checksum and not (options.quick or options.only or given or options.out or options.check)
    aside = options.out or root / "runs" / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
    destination = root if default else aside
    destination.mkdir(parents=True, exist_ok=True)
    compared = []
    if options.study:
        compared.append(_study(destination, given.get("authors_dir") or os.environ.get("GGT_AUTHORS_DIR", "")))

    stage = Path(tempfile.mkdtemp(prefix="ggtlib-"))
    try:
        prepare(stage)
        outcomes = []
        pool = ThreadPoolExecutor(WORKERS)
        queue = sorted(chosen, key=lambda each: each.name not in SLOWEST)
        jobs = [pool.submit(execute, each, each.parameters(given, options.quick), stage) for each in queue]
        print(f"Running {len(jobs)} notebooks, {WORKERS} at a time", file=sys.stderr)
        for job in tqdm(as_completed(jobs), total=len(jobs), unit="notebook", disable=None, leave=False):
            outcomes.append(outcome := job.result())
            deliver(outcome, aside if outcome.error else destination)
            done = f"[{len(outcomes)}/{len(jobs)}] {outcome.notebook.name}: {outcome.status}, {outcome.seconds:.0f} s"
            tqdm.write(done, file=sys.stderr)
        outcomes.sort(key=lambda outcome: outcome.notebook.name)
        compared += [destination / "figures" / f.name for each in outcomes for f in each.files if f.suffix == ".csv"]
        differences = {f.name: check.difference(f, root / f.parent.name / f.name) for f in compared if options.check}
        page = report.page(outcomes, sys.argv[1:], options.quick, checksum, differences, time.monotonic() - started)
        write_atomic(destination / "report.html", page)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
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


def main() -> int:
    options = _parser().parse_args()
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        return _run(options)
    except (ValueError, OSError) as error:
        print(f"run_all.sh: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nrun_all.sh: interrupted", file=sys.stderr, flush=True)
        os._exit(130)  # the kernels stop with their parent; waiting for the threads would take minutes


if __name__ == "__main__":
    sys.exit(main())
