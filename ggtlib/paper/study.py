"""The many-seed study. Each finished trial is cached, so an interrupted study goes on where it stopped."""

from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

import pandas as pd

from ..files.cache import cached
from ..files.occupancy import load_occupancy
from ..files.output import folder_from, write_csv
from .protocols import PROTOCOLS
from .tracking import tracking
from .trials import COLUMNS, SHAPES, Rows, Setup, occupancy_trial, table, tracking_trial

FILE = "trials-v1.csv"
SEEDS = range(20)
OBJECTIVES = ("authors", "rate", "regret")


def stored(folder: str | Path = "") -> pd.DataFrame:
    """The committed results, or none if the file is absent."""
    path = folder_from(folder, "GGT_STUDY_DIR", "study") / FILE
    if not path.is_file():
        return table([])
    frame = pd.read_csv(path)
    if list(frame.columns) != COLUMNS:
        raise ValueError(f"{path}: is not a table of trials in format 1; ./run_all.sh --study writes it anew")
    return frame


def save(frame: pd.DataFrame, folder: Path) -> Path:
    return write_csv(folder / FILE, COLUMNS, frame.itertuples(index=False))


def _trial(experiment: str, setup: Setup, graph: str, seed: int, objectives: Sequence[str], folder: str) -> Rows:
    def measure() -> Rows:
        if experiment == "occupancy":
            return occupancy_trial(setup, graph, seed, objectives, strict=True)
        return tracking_trial(setup, graph, seed, objectives, folder)

    source: Any = load_occupancy().checksum if experiment == "occupancy" else None
    if folder:
        source = [(instance := tracking(authors_dir=folder)).network.W, instance.C]
    return list(cached(["trial", experiment, astuple(setup), graph, seed, objectives, source], measure))


def run(
    setup: Setup, authors_dir: str = "", seeds: Sequence[int] = SEEDS, objectives: Sequence[str] = OBJECTIVES
) -> pd.DataFrame:
    """Both experiments on each seed's random graph and on SHAPES. It needs the real occupancy data."""
    from joblib import Parallel, delayed
    from tqdm import tqdm

    cases = [*(("random", seed) for seed in seeds), *((shape, 0) for shape in SHAPES)]
    jobs = [(experiment, setup, *case, objectives, "") for experiment in ("tracking", "occupancy") for case in cases]
    if authors_dir:
        jobs.insert(0, ("tracking", setup, "authors", 0, PROTOCOLS, authors_dir))
    results = Parallel(n_jobs=2, return_as="generator")(delayed(_trial)(*job) for job in jobs)
    return table([row for rows in tqdm(results, "study", len(jobs), unit="trial", mininterval=5) for row in rows])
