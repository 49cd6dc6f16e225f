"""Writing files whole or not at all."""

import csv
import io
import math
import os
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path

FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one of these


def write_atomic(path: str | Path, content: bytes | str) -> Path:
    """Replace `path` in one step, so that a crash leaves the old file or the new one."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return path


def write_csv(path: str | Path, header: Sequence[object], rows: Iterable[Sequence[object]], digits: int = 9) -> Path:
    """Write a table atomically. Floats get `digits` significant digits, and NaN an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([_cell(name, digits) for name in header])
    for row in rows:
        writer.writerow([_cell(value, digits) for value in row])
    return write_atomic(path, text.getvalue())


def _cell(value: object, digits: int) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.{digits}g}"
    if isinstance(value, str):
        return as_text(value)
    return value


def as_text(text: str) -> str:
    """Text as a cell that no spreadsheet runs as a formula."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # csv may leave a lone \r unquoted, which starts a row
    if text.lstrip().startswith(FORMULA_STARTS):
        return "'" + text
    return text
