"""Run one large case in a process of its own, and print its peak memory in MB (Linux only).

    python benchmarks/memory.py wide|long|certify
    python benchmarks/memory.py tables [MB [SHAPE ...]]

The second form writes a table of each shape, of 256 MB unless you say otherwise, and gives it to `ggt run` under a cap
of 3 GB on the address space.
"""

import gzip
import re
import resource
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

import ggtlib as ggt
from ggtlib.cli import main
from ggtlib.files.text.decoding import MAX_BYTES
from ggtlib.problems import target_signal, target_tracking
from ggtlib.topologies import named

CASES = {"wide": (10_000, 1_000), "long": (10, 1_000_000)}
CAP = 3 * 10**9
NODES = 400  # many, so that the pass has few steps
DISTINCT_ROWS = 4000  # a table repeats so many
# For each shape, the number of features and how a cell is written.
SHAPES = {
    "short": (2, "{:.3f}".format),
    "digits": (20, lambda value: str(int(abs(value)))),
    "short-digits": (1, lambda value: str(int(abs(value)))),
    "wide": (499, "{:.3f}".format),
    "words": (6, lambda value: ("northern", "southern", "western")[int(abs(value)) % 3]),
    "sites": (8, "{:.2f}".format),  # with a column of nodes, gaps, and a total
    "gzip": (8, "{:.4f}".format),
}


def tracking_on(network, steps):
    C = np.eye(6) + 0.1 * np.random.default_rng(0).normal(size=(network.n, 6, 6))
    return target_tracking(C, target_signal([0.6, 0.7, 0.5], [0.3, 1.5, 2.5], 4 * np.pi, steps))


def write_table(path, shape, size):
    """Return the flags that it needs."""
    width, write_cell = SHAPES[shape]
    values = np.random.default_rng(0).normal(size=(DISTINCT_ROWS, width + 1))
    write_target = "{:.2f}".format if shape == "words" else write_cell
    rows = [[*map(write_cell, row[1:]), write_target(row[0] + row[1])] for row in values]
    header = [*(f"x{j}" for j in range(width)), "y"]
    footer = ""
    flags = []
    if shape == "sites":
        rows[7][0] = "nv"
        rows = [[str(i % NODES), *row] for i, row in enumerate(rows)]
        header.insert(0, "site")
        footer = "Total" + ",1e9" * (width + 1) + "\n"
        flags = ["--node", "site", "--drop-missing", "nv"]
    block = "".join(",".join(row) + "\n" for row in rows)
    top = ",".join(header) + "\n"
    copies, rest = divmod(size - len(top) - len(footer), len(block))
    with gzip.open(path, "wt", compresslevel=1) if shape == "gzip" else path.open("w") as file:
        file.writelines([top, *[block] * copies, block[: block.rfind("\n", 0, rest) + 1], footer])
    return flags


def measure_tables(size, shapes):
    print("| Table | Exit code | Peak memory | Peak address space | CPU time |\n| --- | --- | --- | --- | --- |")
    for shape in shapes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "table")
            flags = ["--data", path, "--target", "y", "--out", Path(folder, "out"), *write_table(path, shape, size)]
            child = subprocess.run([sys.executable, __file__, "run", *flags], capture_output=True, text=True)
        refusal = re.findall("^ggt: .*", child.stderr, re.MULTILINE)
        print(f"| {shape} | {child.stdout.strip() or child.stderr} |", *refusal, flush=True)


def run_under_cap(flags):
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    method = ["--network", f"torus:{NODES}", "--loss", "least-squares", "--method", "d-nids", "--no-regret"]
    with redirect_stdout(sys.stderr):
        code = main(["run", *method, *flags])
    seconds = resource.getrusage(resource.RUSAGE_SELF).ru_utime
    print(f"{code} | {peak('VmHWM'):.0f} MB | {peak('VmPeak'):.0f} MB | {seconds:.0f} s")


def peak(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def run_case(case):
    if case == "certify":
        ggt.certify(ggt.variant("d-nids", named("random:1000:0.02"), 0.1), ggt.Curvature(1, 10))
    else:
        n, steps = CASES[case]
        network = named(f"grid:{n}")
        run = ggt.simulate(ggt.variant("d-nids", network, 0.2), tracking_on(network, steps), keep_x=False)
        assert np.isfinite(run.regret[-1])
    print(peak("VmHWM"))


if __name__ == "__main__":
    _, command, *rest = sys.argv
    if command == "tables":
        measure_tables(int(rest[0]) * 2**20 if rest else MAX_BYTES, rest[1:] or SHAPES)
    elif command == "run":
        run_under_cap(rest)
    else:
        run_case(command)
