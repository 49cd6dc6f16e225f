"""A switch back to the searches of releases 1.0 to 1.2, in which rounding broke the ties.

Their MPI checkpoints hold only a digest of the tuned steps, so resuming one means finding those very steps again.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_use = ContextVar("old_searches", default=False)


def old_searches_in_use() -> bool:
    return _in_use.get()


@contextmanager
def old_searches() -> Iterator[None]:
    token = _in_use.set(True)
    try:
        yield
    finally:
        _in_use.reset(token)
