"""Long sweeps are measured under `--study`, and read from study/ in every other run."""

import os
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from ..files.atomic import write_csv
from ..files.folders import bundled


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
