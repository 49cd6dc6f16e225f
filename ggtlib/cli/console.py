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
        for line in [*(f"note: {notice}" for notice in dict.fromkeys(self.notices)), *filter(None, [message])]:
            print(line, file=sys.stderr, flush=True)
        self.notices.clear()

    def result(self, facts: dict[str, Any], text: str) -> None:
        self.progress()
        print(json.dumps(facts, allow_nan=False) if self.as_json else text, flush=True)
