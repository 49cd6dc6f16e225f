"""Long sweeps are measured under `--study`, and read from study/ in every other run."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from joblib import Parallel, delayed
from tqdm import tqdm

from ..files.atomic import write_csv
from ..files.cache import cached
from ..files.folders import bundled
from .display import progress

WORKERS = 2  # the cores that docs/evaluators.md asks for


class Job(NamedTuple):
    """One trial of a sweep."""

    measure: partial[list[dict[str, Any]]]  # gives rows of the table
    inputs: object = None  # what else decides them, beside the notebook's code and the positional arguments


def stored(name: str) -> pd.DataFrame:
    """The committed table study/`name`."""
    return pd.read_csv(bundled("study") / name)


def sweep(name: str, measure: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """The table study/`name`. The runner asks for it to be measured anew by naming a folder in GGT_STUDY_DIR."""
    folder = os.environ.get("GGT_STUDY_DIR")
    if not folder:
        return stored(name)
    frame = measure()
    path = write_csv(Path(folder, name), list(frame.columns), frame.itertuples(index=False))
    return pd.read_csv(path)  # with the file's rounding, so that later runs show the same numbers


def run_jobs(jobs: Sequence[Job], notebook: Mapping[str, object]) -> list[dict[str, Any]]:
    """The rows of all jobs. Each job is cached under the code in `notebook`, which is a notebook's `globals()`."""
    code = _recipe(notebook)
    tasks = []
    for measure, inputs in jobs:
        key = [code, measure.func.__name__, measure.args, inputs]
        tasks.append(delayed(cached)(key, measure))
    results = Parallel(n_jobs=WORKERS, return_as="generator")(tasks)
    path = os.environ.get("GGT_PROGRESS_FILE")  # where the runner watches, as it cannot see a cell's output
    if not path:
        return [row for rows in progress(results, "study", len(jobs)) for row in rows]
    with open(path, "a", encoding="utf-8") as file:
        return [row for rows in tqdm(results, "study", len(jobs), file=file, unit="trial") for row in rows]


def _recipe(notebook: Mapping[str, object]) -> list[object]:
    """The source of each function that the notebook has defined so far, and the value of each constant."""
    sources = {}
    constants = {}
    for name, value in notebook.items():
        if inspect.isfunction(value) and value.__globals__ is notebook:
            sources[name] = inspect.getsource(value)
        elif name.isupper():
            constants[name] = repr(value)
    return [sources, constants]
