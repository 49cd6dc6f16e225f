"""Small instances that many tests share."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np

import ggtlib as ggt

ROOT = Path(__file__).resolve().parents[2]
MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
LOOPBACK = ["-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]


def network(n=5, seed=0):
    return ggt.Network.random(n, 0.6, seed, weights="metropolis")


def least_squares(n=5, d=3, steps=30, seed=0, fixed=False):
    rng = np.random.default_rng(seed)
    C, v = np.eye(d) + 0.25 * rng.normal(size=(n, d, d)), rng.normal(size=(steps + 1, n, d))
    return ggt.LeastSquares(C, np.repeat(v[:1], steps + 1, axis=0) if fixed else v)


def unequal(n, seed=0):
    rng = np.random.default_rng(seed)
    return ggt.Curvature(rng.uniform(0.05, 0.3, n), rng.uniform(0.6, 1.4, n))


def method(name, net, step):
    """A variant with the overall step `step`."""
    return ggt.variant(name, net, (0.6 * step, 1.4 * step, 0.2, 0.3) if name == "oggt" else step)
