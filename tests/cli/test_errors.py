"""What `ggt` says when memory runs out."""

import numpy as np
import pytest
from helpers.flags import run_on

TOO_MANY_BYTES = 2**62  # more than any processor can address


@pytest.mark.parametrize(
    ("allocate", "line"),
    [
        (bytearray, "ggt: out of memory\n"),
        (lambda size: np.empty(size, np.uint8), "ggt: out of memory: Unable to allocate 4.00 EiB"),
    ],
    ids=["python", "numpy"],
)
def test_a_lack_of_memory_is_named(call, monkeypatch, allocate, line):
    monkeypatch.setattr("ggtlib.cli.run.run", lambda options, console: allocate(TOO_MANY_BYTES))
    code, _, err = call(*run_on())
    assert code == 2
    assert err.startswith(line)
