"""Results go to standard output, and everything else to standard error."""

import io
import json
import sys
from typing import Any, TypeAlias

# The exit codes.
SUCCESS = 0
FAILURE = 1  # no certificate, a diverged run or a failed notebook
BAD_INPUT = 2
INTERRUPTED = 130  # what shells report for Ctrl-C

Facts: TypeAlias = dict[str, Any]  # a result as --json prints it


class Console:
    """Notices wait until the input has proved good, so that bad input gets one message alone."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.notices: list[str] = []
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's code page

    def notify(self, message: str) -> None:
        """Keep a notice for the next `progress` or `result`."""
        self.notices.append(message)

    def progress(self, message: str = "") -> None:
        """Print the waiting notices, and then the message if there is one."""
        for notice in _merged(self.notices):
            print(f"note: {notice}", file=sys.stderr)
        self.notices.clear()
        if message:
            print(message, file=sys.stderr, flush=True)

    def result(self, facts: Facts, text: str) -> None:
        """Print the waiting notices, and then the result in the form that was asked for."""
        self.progress()
        print(json.dumps(facts, allow_nan=False) if self.as_json else text, flush=True)


def _merged(notices: list[str]) -> list[str]:
    """One line for all notices "FILE: remark" with the same remark, which one file per node would repeat for each."""
    by_remark: dict[str, list[str]] = {}
    for notice in dict.fromkeys(notices):
        _, _, remark = notice.partition(": ")
        by_remark.setdefault(remark or notice, []).append(notice)
    lines = []
    for first, *others in by_remark.values():
        lines.append(f"{first} (and so in {len(others)} more)" if others else first)
    return lines
