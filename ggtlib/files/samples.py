"""A user's data table as numbers: which columns are features, and which rows belong to which node."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Array
from .labels import finder, nodes_of
from .table import CLASSES, MISSING, Table, fold, is_number, read_table
from .text import Notify

MAX_FEATURES = 500
_CLOCK = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?(Z| ?[+-]\d\d:?\d\d| UTC)?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?, \d{4}"
)
_DATE = re.compile(rf"({_DAY})([ T,]+{_CLOCK})?|{_CLOCK}", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """What the user said about the table."""

    target: str
    classes: bool
    node: str | None = None
    ignore: Sequence[str] = ()
    encoding: str | None = None


@dataclass(frozen=True, eq=False)
class Samples:
    file: str
    names: list[str]
    rows: Array  # the features, then the target
    nodes: Array | None


def read_samples(path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify) -> Samples:
    table = read_table(path, [layout.target], layout.encoding, notify).headed()
    target, node = table.column(layout.target), None if layout.node is None else table.column(layout.node)
    if target == node:
        raise ValueError(f"{path}: --target and --node name the same column")
    skipped = {target, node, *map(table.column, layout.ignore)}
    features = [j for j in range(table.width) if j not in skipped and _is_feature(table, j, notify)]
    if len(features) > MAX_FEATURES:
        raise ValueError(f"{path}: has {len(features)} feature columns, past the limit of {MAX_FEATURES}")
    for j in features:
        table.column(table.header[j])  # a name that occurs twice is ambiguous
    columns = [_feature(table, j, notify) for j in features]
    columns.append(table.classes(target) if layout.classes else table.numbers(target))
    rows = np.column_stack(columns)
    for i, j in np.argwhere(abs(rows) > 1e100)[:1]:
        raise table.error(i, f"{rows[i, j]:g} in {table.title([*features, target][j])} is too large to compute with")
    nodes = None if node is None else np.array(nodes_of(table, node, labels))
    return Samples(str(path), [table.header[j] for j in features], rows, nodes)


def _is_feature(table: Table, j: int, notify: Notify) -> bool:
    cells = [row[j] for row in table.rows]
    dates = sum(_DATE.fullmatch(cell) is not None for cell in cells[:200]) > len(cells[:200]) / 2
    if dates or fold(table.header[j]) in ("date", "datetime", "timestamp"):
        reason = "holds dates or times; rows are used in the order of the file"
    elif j == 0 and fold(table.header[0]) in ("", "unnamed:0"):
        reason = "has no name, so it was taken for row numbers"
    elif len(set(cells)) == 1 and not is_number(cells[0]) and cells[0].casefold() not in (*MISSING, *CLASSES):
        reason = "is constant"
    else:
        return True
    notify(f"{table.name}: left out {table.title(j)}, which {reason}")
    return False


def _feature(table: Table, j: int, notify: Notify) -> Array:
    if not table.header[j]:
        raise ValueError(f"{table.name}: {table.title(j)} has values but no name")
    if all(row[j].casefold() in CLASSES for row in table.rows):
        notify(f"{table.name}: read {table.title(j)} as 1 for yes and 0 for no")
        return np.maximum(table.classes(j), 0)
    try:
        return table.numbers(j)
    except ValueError as error:
        words = not any(is_number(row[j]) for row in table.rows)
        raise ValueError(f"{error}{'; --ignore leaves a column out' * words}") from None


def node_files(source: str, labels: Sequence[Hashable]) -> list[Path] | None:
    """One file per node, from a folder of LABEL.csv or a pattern with {node}. None for a single file."""
    if Path(source).is_dir():
        find, files = finder(labels), {}
        for path in sorted(Path(source).iterdir()):
            if path.suffix.lower() in (".csv", ".tsv", ".txt") and not path.name.startswith("."):
                if (node := find(path.stem)) is None or node in files:
                    raise ValueError(f"{path}: is named after an unknown node, or after one that has a file already")
                files[node] = path
        return [files.get(i, Path(source, f"{label}.csv")) for i, label in enumerate(labels)]
    if "{node}" in source and not Path(source).exists():
        return [Path(source.replace("{node}", str(label))) for label in labels]
    return None
