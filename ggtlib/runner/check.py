"""--check: fresh CSVs against the committed ones."""

from pathlib import Path

import numpy as np
import pandas as pd

# Another processor rounds differently, and a search may then stop at a slightly different step.
RATE_TOLERANCE = 2e-4  # absolute, for columns whose name starts with "rho"
GAP_TOLERANCE = 0.1  # relative, for 1 - rho: near 1e-6, the margin that a witness needs takes a few percent of it
TOLERANCE = 0.02  # relative, for all other numbers
STATED = (
    f"rates within {RATE_TOLERANCE:g}, 1 - rho within {GAP_TOLERANCE:.0%}, margins within {TOLERANCE:g}, "
    f"other numbers within {TOLERANCE:.0%}"
)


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
    for column in new.columns.drop("explanation", errors="ignore"):  # prose that repeats the numbers
        a, b = new[column], old[column]
        if a.dtype.kind == "f" and b.dtype.kind in "fi":
            relative, absolute = (0, RATE_TOLERANCE) if column.startswith("rho") else (TOLERANCE, 1e-12)
            absolute = TOLERANCE if column.startswith("margin") else absolute
            relative = GAP_TOLERANCE if column == "one_less_rho" else relative
            same = np.isclose(a, b, rtol=relative, atol=absolute, equal_nan=True)
        else:
            same = ((a.astype(object) == b.astype(object)) | (a.isna() & b.isna())).to_numpy()
        if not same.all():
            row = int(np.argmin(same))
            return f"row {row + 2}, {column}: {a[row]} against the committed {b[row]} ({np.sum(~same)} rows differ)"
    return ""
