"""Run one large case in a process of its own, and print its peak memory in MB (Linux only)."""

import re
import sys
from pathlib import Path

import numpy as np

import ggtlib as ggt
from ggtlib.problems import target_signal, target_tracking
from ggtlib.topologies import named

CASES = {"wide": (10_000, 1_000), "long": (10, 1_000_000)}


def tracking_on(network, steps):
    C = np.eye(6) + 0.1 * np.random.default_rng(0).normal(size=(network.n, 6, 6))
    return target_tracking(C, target_signal([0.6, 0.7, 0.5], [0.3, 1.5, 2.5], 4 * np.pi, steps))


if __name__ == "__main__":
    if sys.argv[1] == "certify":
        ggt.certify(ggt.variant("d-nids", named("random:1000:0.02"), 0.1), ggt.Curvature(1, 10))
    else:
        n, steps = CASES[sys.argv[1]]
        network = named(f"grid:{n}")
        run = ggt.simulate(ggt.variant("d-nids", network, 0.2), tracking_on(network, steps), keep_x=False)
        assert np.isfinite(run.regret[-1])
    print(int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6)
