"""Timing a call, and printing it beside a peer."""

import time

import numpy as np


def timed(work, budget=2.0):
    """The median time of as many calls as fit the budget, and the last result."""
    times = []
    while sum(times) < budget:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def seconds(value):
    return next(
        f"{value / size:.3g} {unit}"
        for size, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
        if value >= size
    )


def row(work, ours, peer, theirs, note=""):
    ratio = theirs / ours
    shown = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2g}"
    print(f"| {work} | {seconds(ours)} | {peer} | {seconds(theirs)} | {shown} | {note} |", flush=True)
