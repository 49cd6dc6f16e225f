"""Slow results, stored as JSON under a hash of their inputs and of the code."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .atomic import write_atomic
from .folders import PACKAGE, folder_from

FORMAT = 1
KEY_DIGITS = 32  # of the key name an entry's file; the checksum inside covers the whole key
# Nothing else in the package imports these folders. Any other, a new one too, may be called by a cached function.
FRONT_ENDS = ("cli", "runner")
LIBRARIES = ("numpy", "scipy", "pandas", "networkx", "scikit-learn", "bayesian-optimization")


@cache
def code_version() -> str:
    """Changes with any source file that can change a number, and with the numerical libraries."""
    sources = {}
    for path in PACKAGE.rglob("*.py"):
        place = path.relative_to(PACKAGE)
        if place.parts[0] not in FRONT_ENDS:
            sources[place.as_posix()] = path.read_text(encoding="utf-8")
    return digest([sources, [version(name) for name in LIBRARIES]])


def digest(value: object) -> str:
    """The SHA-256 of anything that JSON can hold, with arrays allowed inside."""
    text = json.dumps(value, default=_array_digest, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _array_digest(array: ArrayLike) -> list[object]:
    numbers = np.ascontiguousarray(array, dtype=float)
    return [np.shape(array), hashlib.sha256(numbers.data).hexdigest()]


def cached(inputs: object, compute: Callable[[], object]) -> Any:
    """`compute()`, or its stored result. An entry that is stale or damaged is computed again."""
    from filelock import FileLock

    key = digest([FORMAT, code_version(), inputs])
    # A folder of its own: outside a checkout, .cache may be the one in the user's home.
    folder = folder_from(None, "GGT_CACHE_DIR", ".cache/ggtlib")
    path = folder / f"{key[:KEY_DIGITS]}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Notebooks run side by side and often want the same entry.
        lock = FileLock(path.with_suffix(".lock")).acquire()
    except OSError:  # a read-only checkout still works, only without a cache
        return _as_stored(compute())
    with lock:
        entry = _read_entry(path, key)
        if entry is None:
            value = _as_stored(compute())
            entry = {"format": FORMAT, "checksum": digest([key, value]), "value": value}
            write_atomic(path, json.dumps(entry))
        return entry["value"]


def _as_stored(value: object) -> Any:
    """The value as JSON gives it back, with lists for tuples, so that a first call returns what later ones do."""
    return json.loads(json.dumps(value))


def _read_entry(path: Path, key: str) -> dict[str, Any] | None:
    """The entry for `key`, or None if it is absent or damaged."""
    try:
        entry: dict[str, Any] = json.loads(path.read_bytes())
        intact = entry["checksum"] == digest([key, entry["value"]])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return entry if intact else None
