"""The UCI Occupancy Detection data (Candanedo and Feldheim, CC BY 4.0): finding and validating it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._arrays import Array
from .._wording import Notify, silent
from ..files.atomic import write_csv
from ..files.cache import digest
from ..files.folders import project_root
from ..files.text.cell_table import Table, fold
from ..files.text.table_parser import read_table
from . import download

FEATURES = ("Temperature", "Humidity", "Light", "CO2", "HumidityRatio")
COLUMNS = ("date", *FEATURES, "Occupancy")
SAVED = "occupancy-v1.csv"  # a validated download: one header and COLUMNS, in time order

# What the published data holds. Whatever is read must agree.
ROWS = 20_560
OCCUPIED = 4_750
YEAR = 2015
MONTH = 2
MEANS = (20.906212268, 27.655924793, 130.7566222, 690.55327624, 0.0042283140899)  # of FEATURES
MEAN_TOLERANCE = 1e-7  # relative: a copy may have rounded the last digits

# As (pandas' format, whether the day comes first). A spreadsheet may have rewritten the dates.
DATE_FORMS = (("ISO8601", False), ("mixed", False), ("mixed", True))
CHECKSUM_DIGITS = 16  # short enough to print in a sentence
HOW_TO_GET = (
    "Download https://archive.ics.uci.edu/static/public/357/occupancy+detection.zip and put it, or its "
    "three .txt files, in data/ or in a folder named by --data or GGT_DATA_DIR."
)


class NoData(ValueError):
    """The real data is nowhere to be had."""


@dataclass(frozen=True, eq=False)
class Occupancy:
    """Readings in time order, with labels -1 (empty) and 1 (occupied)."""

    dates: Array  # (rows,)
    features: Array  # (rows, 5), as in FEATURES
    labels: Array  # (rows,)
    simulated: bool = False

    @property
    def checksum(self) -> str:
        return digest([self.features, self.labels])[:CHECKSUM_DIGITS]


class _Readings(NamedTuple):
    """The rows of one file, not yet validated or sorted."""

    dates: Array
    features: Array
    labels: Array


def load_occupancy(
    folder: str | Path | None = None, offline: bool = False, timeout: float = 30, notify: Notify = silent
) -> Occupancy:
    """The real data: from `folder` or GGT_DATA_DIR, then data/, then ucimlrepo, then UCI's zip.

    Raises NoData if no route has it. A folder that was named and holds damaged files is an error.
    """
    named = folder or os.environ.get("GGT_DATA_DIR")
    if named:
        path = Path(named).expanduser()
        if not path.is_dir():
            raise ValueError(f"the data folder {named} does not exist")
        tables = _read_folder(path)
        if tables:
            return _validated(tables)
        notify(f"{named} holds no occupancy files")
    may_download = not offline and os.environ.get("GGT_OFFLINE") != "1"
    return _from_first_route(may_download, timeout, notify)


def _from_first_route(may_download: bool, timeout: float, notify: Notify) -> Occupancy:
    """Try data/ and then each download. What is downloaded is kept in data/."""
    home = project_root() / "data"
    routes: dict[str, Callable[[], list[Table]]] = {"data/": lambda: _read_folder(home)}
    if may_download:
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
            _save(data, home / SAVED)
            notify(f"downloaded the occupancy data through {route}")
        return data
    raise NoData(f"The occupancy data was not found ({'; '.join(failures)}). {HOW_TO_GET}")


def _save(data: Occupancy, path: Path) -> None:
    occupied = (data.labels > 0).astype(int)
    rows = zip(map(str, data.dates), *data.features.T.tolist(), occupied, strict=True)
    write_csv(path, COLUMNS, rows, digits=17)  # 17 digits give back every float exactly


def _read_folder(folder: Path) -> list[Table]:
    """The three published files, or else a saved download, or else the zip. Empty if there is none of these."""
    files = {path.name.casefold(): path for path in sorted(folder.glob("*"))}
    parts = {}
    for part in download.PARTS:
        path = files.get(f"{part}.txt") or files.get(f"{part}.csv")
        if path:
            parts[part] = path
    missing = [part for part in download.PARTS if part not in parts]
    zips = [path for name, path in files.items() if name.startswith("occupancy") and name.endswith(".zip")]

    if not missing:
        return [read_table(path, COLUMNS) for path in parts.values()]
    if SAVED in files:
        return [read_table(files[SAVED], COLUMNS)]
    if zips:
        return download.unpack(zips[0].read_bytes(), str(zips[0]))
    if parts:
        raise ValueError(f"{folder} lacks {missing[0]}.txt")
    return []


def _validated(tables: Sequence[Table]) -> Occupancy:
    """The tables' rows in time order, if their counts and means are those of the published data."""
    if not tables:
        raise ValueError("no files")
    parts = [_readings(table) for table in tables]
    dates = np.concatenate([part.dates for part in parts])
    features = np.concatenate([part.features for part in parts])
    labels = np.concatenate([part.labels for part in parts])

    source = ", ".join(table.name for table in tables)
    occupied = int(np.sum(labels > 0))
    if len(labels) != ROWS or occupied != OCCUPIED:
        raise ValueError(
            f"{source}: {len(labels):,} rows with {occupied:,} occupied, where the data set has "
            f"{ROWS:,} and {OCCUPIED:,}; a file is cut off or altered"
        )
    for name, mean, published in zip(FEATURES, features.mean(axis=0), MEANS, strict=True):
        if abs(mean / published - 1) > MEAN_TOLERANCE:
            raise ValueError(f"{source}: the values of {name} differ from the published data")

    order = np.argsort(dates, kind="stable")
    return Occupancy(dates[order], features[order], labels[order])


def _readings(table: Table) -> _Readings:
    table = table.headed()
    # ucimlrepo joins the three files and leaves their headers in as rows.
    table = table.keeping([i for i, row in enumerate(table.rows) if not _is_header(row)])
    features = np.column_stack([table.numbers(table.column(name)) for name in FEATURES])
    labels = table.classes(table.column("Occupancy"))
    return _Readings(_dates(table), features, labels)


def _is_header(row: Sequence[str]) -> bool:
    return "temperature" in map(fold, row[:3])  # only a row's number and the date come before it


def _dates(table: Table) -> Array:
    """Every date lies in one known month, which settles whether the day or the month comes first."""
    texts = table.texts(table.column("date"))
    for form, day_first in DATE_FORMS:
        dates = pd.to_datetime(texts, format=form, dayfirst=day_first, errors="coerce", utc=True)
        plausible = (dates.year == YEAR) & (dates.month == MONTH)
        if plausible.all():
            return dates.tz_localize(None).to_numpy("datetime64[s]")
    row = int(np.argmin(plausible))
    raise table.error(row, f"{texts[row]!r} is not a date in February 2015")
