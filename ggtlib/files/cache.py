"""Slow results, stored as JSON under a hash of their inputs and of the code."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from .atomic import write_atomic
from .folders import folder_from

FORMAT = 1


@cache
def code_version() -> str:
    """Changes with any source file that can change a number, and with the numerical libraries."""
    package = Path(__file__).resolve().parents[1]
    skipped = {"runner", "cli", "distributed", "plotting"}
    sources = [p for p in sorted(package.rglob("*.py")) if p.relative_to(package).parts[0] not in skipped]
    libraries = [version(name) for name in ("numpy", "scipy", "scikit-learn", "bayesian-optimization")]
    return digest([[source.read_text(encoding="utf-8") for source in sources], libraries])


def digest(value: Any) -> str:
    def array(item: Any) -> Any:
        return [np.shape(item), hashlib.sha256(np.ascontiguousarray(item, dtype=float).data).hexdigest()]

    return hashlib.sha256(json.dumps(value, default=array, sort_keys=True).encode()).hexdigest()


def cached(inputs: Any, compute: Callable[[], Any]) -> Any:
    """`compute()`, or its stored result. An entry that is stale or damaged is computed again."""
    from filelock import FileLock

    key = digest([FORMAT, code_version(), inputs])
    # A folder of its own: outside a checkout, .cache may be the one in the user's home.
    path = folder_from(None, "GGT_CACHE_DIR", ".cache/ggtlib") / f"{key[:32]}.json"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Notebooks run side by side and often want the same entry.
        held = FileLock(path.with_suffix(".lock")).acquire()
    except OSError:  # a read-only checkout still works, only without a cache
        return json.loads(json.dumps(compute()))
    with held:
        try:
            entry = json.loads(path.read_bytes())
            if entry["checksum"] == digest([key, entry["value"]]):
                return entry["value"]
        except (OSError, ValueError, KeyError, TypeError):
            pass
        value = json.loads(json.dumps(compute()))
        write_atomic(path, json.dumps({"format": FORMAT, "checksum": digest([key, value]), "value": value}))
        return value
