"""The `ggt` command: flags in, text out.

`parser` declares the flags, with `table_flags` and `run_flags` for those of `ggt run`. `main`, below, hands them to the
file that is named after the command: `certify`, `tune`, `verify`, `run` (or `mpi`) and `reproduce`. These read their
`inputs`, call the library, and print to the `console`, with `certificate_text` for what they say of a certificate.
`ggt run` keeps its longer parts in the files `run_*`. `spelling` turns the arguments that the library names in its
messages into flags, and `errors` an exception into a line.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence

from .._wording import arguments_spelled_by
from ..runner.settings import THREAD_VARIABLES
from .console import BAD_INPUT, INTERRUPTED, Console
from .errors import EXPECTED, cause
from .parser import parser
from .reproduce import reproduce
from .spelling import as_flag


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `ggt` with these arguments, or with those of the process, and return its exit code."""
    if arguments is None:
        arguments = sys.argv[1:]
    options = parser().parse_args(arguments, Namespace(arguments=arguments))
    # The matrices are small, and ranks share cores: more threads only get in the way.
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    try:
        if options.command == "reproduce":
            return reproduce(options)
        with arguments_spelled_by(as_flag):
            command = _load_command(options)
            return command(options, Console(options.json))
    except EXPECTED as error:
        print(f"ggt: {cause(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _load_command(options: Namespace) -> Callable[[Namespace, Console], int]:
    """A command is imported only once it is chosen: help should be prompt, and only --mpi may start MPI."""
    if options.command == "certify":
        from .certify import certify as command
    elif options.command == "tune":
        from .tune import tune as command
    elif options.command == "verify":
        from .verify import verify as command
    elif options.mpi:
        from .mpi import run as command
    else:
        from .run import run as command
    return command
