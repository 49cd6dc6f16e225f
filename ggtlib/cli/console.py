"""Results go to standard output, and everything else to standard error."""

import io
import json
import sys
from typing import Any


class Console:
    """Notices wait until the input has proved good, so that bad input gets one message alone."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.notices: list[str] = []
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's code page

    def notify(self, message: str) -> None:
        self.notices.append(message)

    def progress(self, message: str = "") -> None:
        files: dict[str, list[str]] = {}  # one file per node would repeat each notice for every node
        for notice in dict.fromkeys(self.notices):
            files.setdefault(notice.partition(": ")[2] or notice, []).append(notice)
        for first, *same in files.values():
            print(f"note: {first}" + f" (and so in {len(same)} more)" * bool(same), file=sys.stderr)
        if message:
            print(message, file=sys.stderr, flush=True)
        self.notices.clear()

    def result(self, facts: dict[str, Any], text: str) -> None:
        self.progress()
        print(json.dumps(facts, allow_nan=False) if self.as_json else text, flush=True)
