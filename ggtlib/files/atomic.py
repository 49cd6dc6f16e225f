"""Writing files whole or not at all."""

import csv
import io
import os
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any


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


def as_text(text: str) -> str:
    """Text as a cell that no spreadsheet runs as a formula."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # csv may leave a lone \r unquoted, which starts a row
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _cell(value: Any, digits: int) -> Any:
    if isinstance(value, float):
        return "" if value != value else f"{value:.{digits}g}"
    return as_text(value) if isinstance(value, str) else value


def write_csv(path: str | Path, header: Sequence[Any], rows: Iterable[Sequence[Any]], digits: int = 9) -> Path:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([_cell(name, digits) for name in header])
    writer.writerows([_cell(value, digits) for value in row] for row in rows)
    return write_atomic(path, text.getvalue())
