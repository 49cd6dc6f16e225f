"""The `ggt` command. Exit 0 on success, 1 for no certificate, 2 for bad input."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence

from .console import Console
from .parser import parser


def _command(options: Namespace) -> Callable[[Namespace, Console], int]:
    """Imported only now: help should be prompt, and only --mpi may start MPI."""
    if options.command != "run":
        from .certify import certify, tune, verify

        return {"certify": certify, "tune": tune, "verify": verify}[options.command]
    if options.mpi:
        from .mpi import run
    else:
        from .run import run
    return run


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    # The matrices are small, and ranks share cores: more threads only get in the way.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        return _command(options)(options, Console(options.json))
    except (ValueError, OSError, MemoryError) as error:
        print(f"ggt: {error or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
