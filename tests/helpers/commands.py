"""Running `ggt` in this process or under mpiexec, and comparing what it wrote."""

import os
import subprocess
import sys

import pandas as pd

from ggtlib.cli import main
from helpers import LOOPBACK, MPIEXEC, ROOT


def launch(ranks, arguments, prelude=""):
    """Run ggt on each rank, after a prelude that may sabotage one of them."""
    script = (
        f"import os, sys\nrank = int(os.environ['PMI_RANK'])\n{prelude}\nfrom ggtlib.cli import main\nsys.exit(main())"
    )
    command = [MPIEXEC, *LOOPBACK, "-n", str(ranks)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    command += [sys.executable, "-c", script, *map(str, arguments), "--mpi"]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=240)


def rooms(out, *more, data=ROOT / "examples" / "readings.csv"):
    source = ["--network", ROOT / "examples" / "edges.csv", "--data", data, "--node", "room", "--target", "occupied"]
    return ["run", *source, "--loss", "logistic", "--out", out, "--json", *more]


def assert_same(ours, theirs, names=("regret.csv", "models.csv")):
    for name in names:
        a, b = (pd.read_csv(folder / name, index_col=0) for folder in (ours, theirs))
        pd.testing.assert_frame_equal(a, b, rtol=1e-10, atol=1e-10)


def alone(arguments):
    return main([str(argument) for argument in arguments])
