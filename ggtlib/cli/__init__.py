"""The `ggt` command. Exit 0 on success, 1 for no certificate, 2 for bad input."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .console import Console
from .parser import parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    # The matrices are small, and ranks share cores: more threads only get in the way.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    module = "cli.certify" if options.command != "run" else "distributed.command" if options.mpi else "cli.run"
    try:
        return int(getattr(import_module(f"ggtlib.{module}"), options.command)(options, Console(options.json)))
    except (ValueError, OSError, MemoryError) as error:
        print(f"ggt: {error or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
