"""--check: fresh CSVs against the committed ones. docs/evaluators.md gives the reason for each tolerance."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .._arrays import Array
from ..files.folders import bundled

# A lead is 1e-5 in rate or 1% in regret. Two numbers that each move by less than half of that cannot make one.
SHARE = 0.4
RATE = SHARE * 1e-5
RELATIVE = SHARE * 0.01
ACCURACY = 1e-4  # two rows of the occupancy data
GAP = 0.1  # relative, for 1 - rho: near 1e-6, the margin that a witness needs takes a few percent of it
ROUNDING = 1e-12  # absolute, for numbers that are zero but for rounding
STATED = (
    f"rates within {RATE:g}, 1 - rho within {GAP:.0%}, accuracies within {ACCURACY:g}, margins within {SHARE:g} of "
    f"their claim's threshold and on the same side of it, other numbers within {RELATIVE:.1%}"
)
FIRST_ROW = 2  # as an editor counts the lines of a CSV, after its header
# Only notebook 07 of release 1.1 makes these. They are shipped so that copies of it still run.
FOR_OLD_NOTEBOOKS = ("beyond-cases-v1.csv", "beyond-seeds-v1.csv")


def compare(made: Iterable[Path], complete: Sequence[str]) -> dict[str, str]:
    """Each CSV's name and its difference. In the folders named `complete`, every committed CSV must be among them."""
    differences = {}
    for file in made:
        if file.suffix == ".csv":
            differences[file.name] = difference(file, bundled(file.parent.name) / file.name)
    for folder in complete:
        for committed in sorted(bundled(folder).glob("*.csv")):
            if committed.name not in FOR_OLD_NOTEBOOKS:
                differences.setdefault(committed.name, "is committed, but this run did not make it")
    return differences or {"no file": "these notebooks made no CSV, so nothing was compared"}


def difference(fresh: Path, committed: Path) -> str:
    """The first difference beyond the tolerances, or "" if there is none."""
    if not committed.is_file():
        return "there is no committed file of this name"
    try:
        new = pd.read_csv(fresh)
        old = pd.read_csv(committed)
    except ValueError as error:
        return f"cannot be read: {error}"
    if list(new.columns) != list(old.columns) or len(new) != len(old):
        return f"has {len(new)} rows of {list(new)}; committed are {len(old)} rows of {list(old)}"
    if new.empty:
        return "has no rows to compare"
    for column in new.columns.drop("explanation", errors="ignore"):  # prose that repeats the numbers
        agrees = _agreement(column, new, old, committed.parent)
        if not agrees.all():
            return _describe_first(column, new, old, agrees)
    return ""


def _agreement(column: str, new: pd.DataFrame, old: pd.DataFrame, folder: Path) -> Array:
    """For each row, whether the column agrees. Counts and names must be equal, and other numbers close."""
    if not _holds_floats(new[column], old[column]):
        equal = new[column].astype(object) == old[column].astype(object)
        both_empty = new[column].isna() & old[column].isna()
        return (equal | both_empty).to_numpy()
    fresh = new[column].to_numpy(float)
    committed = old[column].to_numpy(float)
    size = np.nan_to_num(np.abs(committed), posinf=0)
    if column.startswith("margin") and "claim" in old:
        threshold = _thresholds(old["claim"], folder / "claims.csv")
        allowed = SHARE * np.abs(threshold) * np.maximum(size, 1)
        same_side = (fresh > threshold) == (committed > threshold)
        return np.asarray(_within(allowed, fresh, committed) & same_side)
    return _within(_tolerance(column, size), fresh, committed)


def _holds_floats(new: pd.Series, old: pd.Series) -> bool:
    """Floats that happen to be whole in one of the files are read from it as integers."""
    kinds = {new.dtype.kind, old.dtype.kind}
    return kinds in ({"f"}, {"f", "i"})


def _thresholds(claims: pd.Series, table: Path) -> Array:
    """The threshold of each row's claim. One that the table lacks gets 0, so that its margin may not move."""
    listed = pd.read_csv(table).to_dict("records") if table.is_file() else []
    known = {row["claim"]: row.get("threshold", 0) for row in listed}
    return np.array([known.get(claim, 0) for claim in claims], dtype=float)


def _tolerance(column: str, size: Array) -> Array:
    """How far each number of this size may move. The column's name says what kind of number it is."""
    if column.startswith(("rho", "radius", "margin")):
        return np.asarray(RATE * np.maximum(size, 1))
    if column.startswith("accuracy"):
        return np.full(len(size), ACCURACY)
    if column == "one_less_rho":
        return GAP * size + ROUNDING
    return RELATIVE * size + ROUNDING


def _within(allowed: Array, fresh: Array, committed: Array) -> Array:
    return np.isclose(fresh, committed, rtol=0, atol=allowed, equal_nan=True)


def _describe_first(column: str, new: pd.DataFrame, old: pd.DataFrame, agrees: Array) -> str:
    row = int(np.argmin(agrees))
    place = f"row {row + FIRST_ROW}, {column}"
    if "claim" in old and column != "claim":
        place += f' of "{old["claim"][row]}"'
    values = f"{new[column][row]} against the committed {old[column][row]}"
    return f"{place}: {values} ({np.sum(~agrees)} of {len(agrees)} rows differ)"
