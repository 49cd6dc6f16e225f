"""The `ggt` command. Exit 0 on success, 1 for no certificate or a failed notebook, 2 for bad input."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from importlib.util import find_spec

from .._wording import arguments_spelled_by
from .console import Console
from .parser import parser
from .spelling import as_flag

# What the `notebooks` extra brings. Some are imported only by the kernels, where their lack would show late.
NOTEBOOK_MODULES = (
    *("clarabel", "cvxpy", "filelock", "ipykernel", "ipywidgets", "jinja2", "joblib", "jupyter_client"),
    *("latex2mathml", "markdown_it", "mdit_py_plugins", "papermill", "pygments", "ucimlrepo"),
)


def _reproduce(options: Namespace) -> int:
    if missing := [name for name in NOTEBOOK_MODULES if not find_spec(name)]:
        raise ValueError(
            f"reproduce needs the `notebooks` extra (missing: {', '.join(missing)}). Install it as you did ggtlib: "
            'pip install ".[notebooks]" in a clone, "FILE.whl[notebooks]", or "ggtlib[notebooks] @ git+URL"'
        )
    from ..runner.reproduce import reproduce

    return reproduce(options)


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
    arguments = sys.argv[1:] if arguments is None else arguments
    options = parser().parse_args(arguments, Namespace(arguments=arguments))
    # The matrices are small, and ranks share cores: more threads only get in the way.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        if options.command == "reproduce":
            return _reproduce(options)
        with arguments_spelled_by(as_flag):
            return _command(options)(options, Console(options.json))
    except (ValueError, OSError, MemoryError) as error:
        print(f"ggt: {error or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
