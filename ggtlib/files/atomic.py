"""Writing files whole or not at all."""

import csv
import io
import math
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one of these
IN_USE = "it is probably open in another program, such as Excel, or else it is read-only"

# The messages that `going_past_files_in_use` holds back, or None outside it.
_postponed: ContextVar[list[str] | None] = ContextVar("postponed", default=None)


def write_atomic(path: str | Path, content: bytes | str) -> Path:
    """Replace `path` in one step, so that a crash leaves the old file or the new one.

    Windows cannot replace a file that is open. The content is then kept beside it, and a PermissionError says where.
    """
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        _replace(path, partial)
    finally:
        partial.unlink(missing_ok=True)
    return path


def _replace(path: Path, partial: Path) -> None:
    try:
        partial.replace(path)
    except PermissionError:
        if not path.is_file():
            raise
        # With this ending, nothing that looks for tables or notebooks takes it for one.
        kept = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.new")
        partial.replace(kept)
        _refuse(f"cannot replace {path}: {IN_USE}. Close it, and rename {kept.name}, which has the new content, to it")


def mark_as_old(path: Path) -> None:
    """Give a file the further ending .old."""
    try:
        path.replace(path.with_name(f"{path.name}.old"))
    except PermissionError:
        _refuse(f"cannot rename {path}, which is left from an earlier run: {IN_USE}")


def _refuse(message: str) -> None:
    postponed = _postponed.get()
    if postponed is None:
        raise PermissionError(message)
    postponed.append(message)


@contextmanager
def going_past_files_in_use() -> Iterator[None]:
    """Raise for files in use only at the end, so that one open table does not cost a run its other results."""
    messages: list[str] = []
    token = _postponed.set(messages)
    try:
        yield
    finally:
        _postponed.reset(token)
    if messages:
        raise PermissionError("\n".join(messages))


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
