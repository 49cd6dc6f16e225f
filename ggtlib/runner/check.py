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
ROUNDING = 1e-12
STATED = (
    f"rates within {RATE:g}, 1 - rho within {GAP:.0%}, accuracies within {ACCURACY:g}, margins within {SHARE:g} of "
    f"their claim's threshold and on the same side of it, other numbers within {RELATIVE:.1%}"
)


def compare(made: Iterable[Path], complete: Sequence[str]) -> dict[str, str]:
    """Each CSV's name and its difference. In the folders named `complete`, every committed CSV must be among them."""
    found = {f.name: difference(f, bundled(f.parent.name) / f.name) for f in made if f.suffix == ".csv"}
    for folder in complete:
        for committed in sorted(bundled(folder).glob("*.csv")):
            found.setdefault(committed.name, "is committed, but this run did not make it")
    return found or {"no file": "these notebooks made no CSV, so nothing was compared"}


def difference(fresh: Path, committed: Path) -> str:
    """The first difference beyond the tolerances, or "" if there is none."""
    if not committed.is_file():
        return "there is no committed file of this name"
    try:
        new, old = (pd.read_csv(path) for path in (fresh, committed))
    except ValueError as error:
        return f"cannot be read: {error}"
    if list(new.columns) != list(old.columns) or len(new) != len(old):
        return f"has {len(new)} rows of {list(new)}; committed are {len(old)} rows of {list(old)}"
    if new.empty:
        return "has no rows to compare"
    for column in new.columns.drop("explanation", errors="ignore"):  # prose that repeats the numbers
        a, b = new[column], old[column]
        if a.dtype.kind + b.dtype.kind in ("ff", "fi", "if"):
            same = _close(column, a.to_numpy(float), old, committed.parent)
        else:
            same = ((a.astype(object) == b.astype(object)) | (a.isna() & b.isna())).to_numpy()
        if not same.all():
            row = int(np.argmin(same))
            claim = f' of "{old["claim"][row]}"' if "claim" in old and column != "claim" else ""
            values = f"{a[row]} against the committed {b[row]}"
            return f"row {row + 2}, {column}{claim}: {values} ({np.sum(~same)} of {len(same)} rows differ)"
    return ""


def _thresholds(claims: pd.Series, table: Path) -> Array:
    """The threshold of each row's claim. One that the table lacks gets 0, so that its margin may not move."""
    listed = pd.read_csv(table).to_dict("records") if table.is_file() else []
    known = {row["claim"]: row.get("threshold", 0) for row in listed}
    return np.array([known.get(claim, 0) for claim in claims], dtype=float)


def _close(column: str, new: Array, committed: pd.DataFrame, folder: Path) -> Array:
    old = committed[column].to_numpy(float)
    size, same_side = np.nan_to_num(np.abs(old), posinf=0), np.full(len(old), True)
    if column.startswith("margin") and "claim" in committed:
        threshold = _thresholds(committed["claim"], folder / "claims.csv")
        allowed = SHARE * np.abs(threshold) * np.maximum(size, 1)
        same_side = (new > threshold) == (old > threshold)
    elif column.startswith(("rho", "radius", "margin")):
        allowed = RATE * np.maximum(size, 1)
    elif column.startswith("accuracy"):
        allowed = np.full(len(old), ACCURACY)
    else:
        allowed = (GAP if column == "one_less_rho" else RELATIVE) * size + ROUNDING
    return np.asarray(np.isclose(new, old, rtol=0, atol=allowed, equal_nan=True) & same_side)
