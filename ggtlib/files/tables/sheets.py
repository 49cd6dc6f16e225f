"""One data file as columns: which is the target, which names the nodes, and which may be features."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._wording import Notify
from ..text.decoding import decode, read_bytes, suffix
from ..text.labels import nodes_of
from ..text.table import Table, fold, is_number, parse_table
from . import libsvm
from .columns import Column, is_date, key, read_column, unquoted
from .headers import has_header, position

MAX_FEATURES = 500
MAX_CELLS = 40_000_000  # where a small file stands for a large matrix: LIBSVM, and indicator columns
_FIELD = re.compile(r'"[^"]*"|\S+')


@dataclass(frozen=True)
class Layout:
    """What the user said about the table."""

    target: str | None
    classes: bool
    node: str | None = None
    ignore: Sequence[str] = ()
    encoding: str | None = None
    header: bool | None = None
    positive: str | None = None
    missing: Sequence[str] | None = None  # further marks of a missing value; None forbids dropping rows


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    lines: Any  # of each row in the file
    features: list[Column]
    target: Column
    nodes: Column | None = None  # each row's node, by its index
    sparse: bool = False  # a feature that the file never mentions is zero

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"{self.file}, row {self.lines[row]}: {cause}")


def read_sheet(path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify) -> Sheet:
    name = str(path)
    text = decode(read_bytes(path), name, layout.encoding, notify)
    if suffix(path) in libsvm.SUFFIXES or libsvm.recognised(text):
        sheet = _sparse(text, name, layout, notify)
    elif layout.target is None:
        raise ValueError(f"{name}: --target must say which column to predict, by its name or its number")
    else:
        # A column's number may occur in any row, so it does not show where the header is.
        expect = [] if layout.header is False or 0 < position(layout.target) <= MAX_FEATURES else [layout.target]
        table = parse_table(_aligned(_past_declarations(text)), name, expect, notify, blanks=True)
        del text
        sheet = _dense(_headed(table, layout.target, layout.header, notify), layout.target, layout, labels)
    if marks := {key(mark) for mark in layout.missing or ()}:
        target = sheet.target if layout.classes else sheet.target.without(marks)
        features = [column.without(marks) for column in sheet.features]
        return Sheet(name, sheet.lines, features, target, sheet.nodes, sheet.sparse)
    return sheet


def _past_declarations(text: str) -> str:
    """Below its @data line, an ARFF file is a table with no header. The rows keep their line numbers."""
    if not (start := re.search(r"(?im)^@data[ \t\r]*$", text[:1_000_000])):
        return text
    return "\n" * text.count("\n", 0, start.end()) + re.sub(r"(?m)^%.*", "", text[start.end() :])


def _aligned(text: str) -> str:
    """Numbers that were lined up with any mix of tabs and spaces, with spaces alone."""
    head = text[:100_000].splitlines()[:200]
    rows = [_FIELD.findall(line) for line in head[:-1] if line.strip()]
    numbers = all(is_number(cell) or cell[0] in '?"' for row in rows for cell in row)
    if numbers and len(set(map(len, rows))) == 1 and all(is_number(row[0]) and len(row) > 2 for row in rows):
        return text.replace("\t", " ") if re.search(r"\t\t|\S  +\S|\.\d+ \S", text[:100_000]) else text
    return text


def _headed(table: Table, target: str, header: bool | None, notify: Notify) -> Table:
    if not (has_header(table, target) if header is None else header):
        if header is None:
            notify(
                f"{table.name}: has no header, so all {len(table.rows):,} rows are data; --header yes overrules this"
            )
        return table
    table = table.headed()
    if header is None and is_number(target) and any(map(is_number, table.header)):
        notify(f"{table.name}: took the row above {len(table.rows):,} others for a header; --header no overrules this")
    return table


def _pick(table: Table, flag: str, wanted: str) -> int | None:
    """The column with this name, or else this number. None if that column is empty."""
    if (found := table.find(wanted, f"'{wanted}'")) is not None:
        return found
    number = position(wanted if table.header else fold(wanted).removeprefix("column"))
    if number in table.places:
        return table.places.index(number)
    if flag == "--ignore" and 0 < number < table.places[-1]:
        return None
    has = f"the header has {', '.join(table.header)[:300]}" if table.header else "the table has no header"
    if 0 < number < table.places[-1]:
        raise ValueError(f"{table.name}: column {number} is empty, so it cannot be the {flag}")
    raise ValueError(f"{table.name}: no column {wanted!r}; {has}; {flag} takes a number from 1 to {table.places[-1]}")


def _dense(table: Table, wanted: str, layout: Layout, labels: Sequence[Hashable]) -> Sheet:
    target = _pick(table, "--target", wanted)
    assert target is not None
    node = None if layout.node is None else _pick(table, "--node", layout.node)
    if target == node:
        raise ValueError(f"{table.name}: --target and --node name the same column")
    skipped = {target, node, *(_pick(table, "--ignore", name) for name in layout.ignore)}
    kept = [j for j in range(table.width) if j not in skipped]
    if len(kept) > 2 * MAX_FEATURES:  # the exact count comes later, when some are left out
        raise ValueError(f"{table.name}: has {len(kept)} feature columns, past the limit of {MAX_FEATURES}")
    names = table.header or [f"column {place}" for place in table.places]
    features = [
        Column(names[j], table.title(j), np.empty(0), aside=why)
        if (why := _aside(table, j, names[j]))
        else read_column(table, j, names[j])
        for j in kept
    ]
    nodes = None
    if node is not None:
        filled = [i for i, row in enumerate(table.rows) if row[node]]
        nodes = Column(names[node], table.title(node), np.full(len(table.rows), np.nan))
        nodes.values[filled] = nodes_of(table.keeping(filled), node, labels)
    return Sheet(
        table.name, np.array(table.lines), features, read_column(table, target, names[target], layout.classes), nodes
    )


def _aside(table: Table, j: int, name: str) -> str:
    cells = [unquoted(row[j]) for row in table.rows[:200]]
    if sum(map(is_date, cells)) > len(cells) / 2 or fold(name) in ("date", "datetime", "timestamp"):
        return "holds dates or times; rows are used in the order of the file"
    return "has no name, so it was taken for row numbers" if j == 0 and fold(name) in ("", "unnamed:0") else ""


def _sparse(text: str, name: str, layout: Layout, notify: Notify) -> Sheet:
    if layout.node is not None or fold(layout.target or "y") not in ("y", "label", "target", "class", "0", "1"):
        raise ValueError(
            f"{name}: is in LIBSVM format, whose rows start with the target; leave out --target and --node"
        )
    ignored = [fold(each).removeprefix("feature") for each in layout.ignore]
    if not all(each.isdecimal() for each in ignored):
        raise ValueError(f"{name}: is in LIBSVM format, so --ignore takes the indices of features")
    lines, features, target = libsvm.parse(text, name, MAX_FEATURES, MAX_CELLS)
    notify(f"{name}: read {len(lines):,} rows in LIBSVM format")
    columns = [
        Column(f"feature {i}", f"feature {i}", values) for i, values in features.items() if str(i) not in ignored
    ]
    return Sheet(name, lines, columns, Column("label", "the label", target), sparse=True)
