"""A user's data files as rows of numbers, with the same columns in each."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Array
from ..._wording import Notify
from ..atomic import as_text
from ..text import archives
from ..text.labels import finder
from . import libsvm
from .columns import Column, key
from .features import Feature, Gather, choose_features, slots
from .meanings import Meanings, two_classes
from .sheets import MAX_CELLS, MAX_FEATURES, Layout, Sheet, read_sheet
from .suspects import point_out

_TABLES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True, eq=False)
class Samples:
    file: str
    names: list[str]
    rows: Array  # the features, then the target
    nodes: Any  # of each row, if a column names them
    classes: tuple[str, str] | None  # the labels that became -1 and 1


def read_samples(path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify) -> Samples:
    """One file with the rows of all nodes."""
    return samples_of([read_sheet(path, layout, labels, notify)], layout, list, str(path), notify)[0]


def samples_of(sheets: Sequence[Sheet], layout: Layout, pool: Gather, where: str, notify: Notify) -> list[Samples]:
    """The files held here. `pool` brings summaries of the others; all who do not fail call it equally often."""
    features = choose_features(sheets, pool, where, notify)
    names = _distinct([name for feature in features for name in feature.names])
    totals = pool([(len(s.lines), s.sparse, s.target.title, bool(s.target.is_word().any())) for s in sheets])
    lengths, sparse, titles, words = zip(*totals, strict=True)
    grown = any(sparse) or any(feature.indicators for feature in features)
    if len(names) > MAX_FEATURES or (grown and sum(lengths) * len(names) > MAX_CELLS):
        limit = MAX_FEATURES if len(names) > MAX_FEATURES else f"{MAX_CELLS:,} cells in {sum(lengths):,} rows"
        widest = max(features, key=lambda feature: len(feature.names)).names
        advice = f"; {len(widest)} are indicators like {widest[0]!r}" * (len(widest) > 1)
        raise ValueError(
            f"{where}: has {len(names)} feature columns, past the limit of {limit}{advice}; --ignore leaves some out"
        )
    signs, classes = None, None
    if layout.classes:
        labels = pool([sheet.target.levels(sheet.file, sheet.lines, any(words)) for sheet in sheets])
        gaps = {key(mark) for mark in layout.missing or ()}
        try:
            signs, classes = two_classes(labels, layout.positive, gaps, where, titles[0], notify)
        except ValueError as error:
            if not str(error).startswith((f"{where}: ", *(f"{sheet.file}, " for sheet in sheets))):
                pool([None] * len(sheets))  # leaves the report to the rank that holds the faulty file
            raise
    elif layout.positive is not None:
        raise ValueError("--positive needs --loss logistic")
    read = [_rows(sheet, features, signs, layout.missing is not None, notify) for sheet in sheets]
    return [Samples(sheet.file, names, *each, classes) for sheet, each in zip(sheets, read, strict=True)]


def _distinct(names: list[str]) -> list[str]:
    """Names that a table of models can tell from each other, and from its own two columns."""
    taken, result = {"node", "(intercept)"}, []
    for name in names:
        tries = (name if i == 1 else f"{name} ({i})" for i in range(1, len(names) + 3))
        result.append(next(each for each in tries if as_text(each) not in taken))
        taken.add(as_text(result[-1]))
    return result


def _values(sheet: Sheet, column: Column, meanings: Meanings | None) -> Array:
    if meanings is not None:
        return column.mapped(meanings)
    for i in np.flatnonzero(column.is_word())[:1]:
        advice = "if it marks a missing value, give it to --drop-missing"
        if column is not sheet.target:
            advice += ", or leave the column out with --ignore"
        elif np.isnan(column.values).all():
            advice = "classes need --loss logistic"
        word = column.words[column.codes[i]]
        raise sheet.error(i, f"text {word[:60]!r} where a number belongs, in {column.title}; {advice}")
    for i in np.flatnonzero(abs(column.values) > 1e100)[:1]:
        raise sheet.error(i, f"{column.values[i]:g} in {column.title} is too large to compute with")
    return column.values


def _rows(
    sheet: Sheet, features: list[Feature], signs: Meanings | None, drop: bool, notify: Notify
) -> tuple[Array, Any]:
    """The complete rows, and their nodes."""
    own, zero = slots(sheet), Column("", "", np.zeros(len(sheet.lines)))
    used = [(own.get(feature.slot, zero), feature.meanings) for feature in features]
    numeric = [column for column, meanings in used if meanings is None]
    used += [(sheet.target, signs), *([(sheet.nodes, None)] if sheet.nodes else [])]
    values = [_values(sheet, column, meanings) for column, meanings in used]
    kept = _complete(sheet, [column for column, _ in used], values, drop, notify)
    point_out(sheet.file, numeric, None if signs else sheet.target, notify)
    blocks = [
        each[kept, None] == np.arange(1, len(feature.names) + 1) if feature.indicators else each[kept]
        for feature, each in zip(features, values, strict=False)
    ]
    return np.column_stack([*blocks, values[len(features)][kept]]), values[-1][kept].astype(
        int
    ) if sheet.nodes else None


def _complete(sheet: Sheet, columns: list[Column], values: list[Array], drop: bool, notify: Notify) -> Any:
    """An index of the rows with no missing value."""
    gaps = np.isnan(values)
    if not (lost := gaps.any(axis=0)).any():
        return slice(None)
    worst = Counter({column.title: int(n) for column, n in zip(columns, gaps.sum(axis=1), strict=True) if n})
    counts = ", ".join(f"{n:,} in {title}" for title, n in worst.most_common(3)) + ", ..." * (len(worst) > 3)
    amount = f"{lost.sum():,} of {len(sheet.lines):,} rows"
    advice = "; --ignore leaves a column out, and keeps its rows" * bool(lost.mean() > 0.2)
    if not drop:
        i = int(lost.argmax())
        title = columns[gaps[:, i].argmax()].title
        raise sheet.error(i, f"missing value in {title}; --drop-missing drops such rows, {amount} ({counts}){advice}")
    if lost.all():
        raise ValueError(f"{sheet.file}: every row has a missing value ({counts}){advice}")
    notify(f"{sheet.file}: dropped {amount} for missing values ({counts}){advice}")
    return ~lost


def node_files(source: str, labels: Sequence[Hashable]) -> list[Path] | None:
    """One file per node, from a folder of LABEL.csv or a pattern with {node}. None for a single file."""
    if Path(source).is_dir():
        find, files, others = finder(labels), {}, {}
        for path in sorted(path for path in Path(source).iterdir() if not path.name.startswith(".")):
            inner = Path(path.stem) if path.suffix.lower() in archives.SUFFIXES else path
            if path.suffix.lower() in _TABLES:
                if (node := find(path.stem)) is None or node in files:
                    raise ValueError(f"{path}: is named after an unknown node, or after one that has a file already")
                files[node] = path
            elif inner.suffix.lower() in (*_TABLES, ".data", ".dat", *libsvm.SUFFIXES):
                others[find(inner.stem)] = path  # these may be backups, so they only fill in
        return [files.get(i) or others.get(i) or Path(source, f"{label}.csv") for i, label in enumerate(labels)]
    if "{node}" in source and not Path(source).exists():
        return [Path(source.replace("{node}", str(label))) for label in labels]
    return None
