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


def checkout() -> Path | None:
    """The checkout that this package runs from. An installed copy has none."""
    root = Path(__file__).resolve().parents[2]
    return root if (root / "run_all.sh").is_file() else None


def project_root() -> Path:
    """The checkout that this package or the working folder lies in, or else the working folder."""
    here = Path.cwd()
    return checkout() or next((folder for folder in (here, *here.parents) if (folder / "run_all.sh").is_file()), here)


def folder_from(given: str | Path | None, variable: str, default: str) -> Path:
    """A folder named by the caller, by an environment variable, or by its place in the checkout."""
    return Path(given or os.environ.get(variable) or project_root() / default).expanduser()


def bundled(name: str) -> Path:
    """The committed `notebooks`, `figures`, `study` or `examples`: in the checkout, or as a wheel carries them."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" / name if (package / "bundled").is_dir() else package.parent / name
