"""The UCI Occupancy Detection data (Candanedo and Feldheim, CC BY 4.0): finding and validating it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from .._arrays import Array
from .._wording import Notify, silent
from ..files.atomic import write_csv
from ..files.cache import digest
from ..files.folders import project_root
from ..files.text.table import Table, fold, read_table
from . import download

FEATURES = ("Temperature", "Humidity", "Light", "CO2", "HumidityRatio")
COLUMNS = ("date", *FEATURES, "Occupancy")
SAVED = "occupancy-v1.csv"  # a validated download: one header and COLUMNS, in time order
ROWS, OCCUPIED = 20_560, 4_750
MEANS = (20.906212268, 27.655924793, 130.7566222, 690.55327624, 0.0042283140899)
HOW_TO_GET = (
    "Download https://archive.ics.uci.edu/static/public/357/occupancy+detection.zip and put it, or its "
    "three .txt files, in data/ or in a folder named by --data or GGT_DATA_DIR."
)


class NoData(ValueError):
    """The real data is nowhere to be had."""


@dataclass(frozen=True, eq=False)
class Occupancy:
    """Readings in time order, with labels -1 (empty) and 1 (occupied)."""

    dates: Array
    features: Array
    labels: Array
    simulated: bool = False

    @property
    def checksum(self) -> str:
        return digest([self.features, self.labels])[:16]


def load_occupancy(
    folder: str | Path | None = None, offline: bool = False, timeout: float = 30, notify: Notify = silent
) -> Occupancy:
    """The real data: from `folder` or GGT_DATA_DIR, then data/, then ucimlrepo, then UCI's zip.

    Raises NoData if no route has it. A folder that was named and holds damaged files is an error.
    """
    if named := folder or os.environ.get("GGT_DATA_DIR"):
        if not Path(named).expanduser().is_dir():
            raise ValueError(f"the data folder {named} does not exist")
        if tables := _in_folder(Path(named).expanduser()):
            return _validated(tables)
        notify(f"{named} holds no occupancy files")
    home = project_root() / "data"
    routes: dict[str, Callable[[], list[Table]]] = {"data/": lambda: _in_folder(home)}
    if not (offline or os.environ.get("GGT_OFFLINE") == "1"):
        routes["ucimlrepo"] = lambda: download.within(timeout, download.through_ucimlrepo)
        routes["UCI's zip"] = lambda: download.within(timeout, lambda: download.official_zip(timeout))
    failures = []
    for route, fetch in routes.items():
        try:
            data = _validated(fetch())
        except Exception as error:  # ucimlrepo and http.client raise many unrelated classes
            failures.append(f"{route}: {error}")
            continue
        if route != "data/":
            rows = zip(map(str, data.dates), *data.features.T.tolist(), (data.labels > 0).astype(int), strict=True)
            write_csv(home / SAVED, COLUMNS, rows, digits=17)
            notify(f"downloaded the occupancy data through {route}")
        return data
    raise NoData(f"The occupancy data was not found ({'; '.join(failures)}). {HOW_TO_GET}")


def _in_folder(folder: Path) -> list[Table]:
    files = {path.name.casefold(): path for path in sorted(folder.glob("*"))}
    parts = [files.get(f"{part}.txt") or files.get(f"{part}.csv") for part in download.PARTS]
    if all(parts):
        return [read_table(path, COLUMNS) for path in parts if path]
    if SAVED in files:
        return [read_table(files[SAVED], COLUMNS)]
    for name, path in files.items():
        if name.startswith("occupancy") and name.endswith(".zip"):
            return download.unpack(path.read_bytes(), str(path))
    if any(parts):
        raise ValueError(f"{folder} lacks {download.PARTS[parts.index(None)]}.txt")
    return []


def _validated(tables: Sequence[Table]) -> Occupancy:
    if not tables:
        raise ValueError("no files")
    dates, features, labels = (np.concatenate(part) for part in zip(*map(_parsed, tables), strict=True))
    order = np.argsort(dates, kind="stable")
    source = ", ".join(table.name for table in tables)
    if (len(labels), int(np.sum(labels > 0))) != (ROWS, OCCUPIED):
        raise ValueError(
            f"{source}: {len(labels):,} rows with {np.sum(labels > 0):,} occupied, where the data set has "
            f"{ROWS:,} and {OCCUPIED:,}; a file is cut off or altered"
        )
    for name, mean, known in zip(FEATURES, features.mean(axis=0), MEANS, strict=True):
        if abs(mean / known - 1) > 1e-7:
            raise ValueError(f"{source}: the values of {name} differ from the published data")
    return Occupancy(dates[order], features[order], labels[order])


def _parsed(table: Table) -> tuple[Array, Array, Array]:
    table = table.headed()
    # ucimlrepo joins the three files and leaves their headers in as rows.
    table = table.keeping([i for i, row in enumerate(table.rows) if "temperature" not in map(fold, row[:3])])
    features = np.column_stack([table.numbers(table.column(name)) for name in FEATURES])
    labels, texts = table.classes(table.column("Occupancy")), table.texts(table.column("date"))
    # Every date lies in February 2015, which settles whether the day or the month comes first.
    for form, day_first in (("ISO8601", False), ("mixed", False), ("mixed", True)):
        dates = pd.to_datetime(texts, format=form, dayfirst=day_first, errors="coerce", utc=True)
        if (known := (dates.year == 2015) & (dates.month == 2)).all():
            return dates.tz_localize(None).to_numpy("datetime64[s]"), features, labels
    raise table.error(int(np.argmin(known)), f"{texts[np.argmin(known)]!r} is not a date in February 2015")
