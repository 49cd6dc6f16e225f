"""Certificates on changing networks beside the same inequalities in cvxpy, and the cost of a step there."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import peers
from scipy import sparse
from timing import row, seconds, timed

import ggtlib as ggt

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from helpers import changing_lmi, schedules

PEER = "bisection on the same LMI in cvxpy"
STEPS = 500


def beside_cvxpy(work, method, curvature, holds):
    ours, certificate = timed(partial(ggt.certify, method, curvature))
    theirs, rho = timed(partial(peers.least_rate, holds))
    row(work, ours, PEER, theirs, f"ρ {certificate.rho:.5f} and {rho:.5f}")


def certificates():
    print("\n| Work | Time | Beside | Its time | Times faster | Results |\n" + "| --- " * 6 + "|")
    rng = np.random.default_rng(0)
    mu = rng.uniform(0.8, 1.2, 10)
    L = rng.uniform(8, 12, 10)
    graphs = schedules.matchings(10)
    step = 0.06  # so long that the floor is not the rate, and `certify` must bisect too
    method = ggt.variant("d-nids", ggt.Network.changing(graphs), step)
    holds = partial(changing_lmi.cycle_holds, "d-nids", graphs, step, mu, L)
    beside_cvxpy("`certify` d-nids, ring:10 in two matchings", method, ggt.Curvature(mu, L), holds)

    network = ggt.Network.changing(["ring:5", "complete:5"], order="any")
    holds = partial(changing_lmi.any_order_holds, "d-atc-gt", 0.03, 1, 10, *network.mixing)
    beside_cvxpy("`certify` d-atc-gt, any order", ggt.variant("d-atc-gt", network, 0.03), ggt.Curvature(1, 10), holds)


def gossip(n):
    """A ring as two matchings, in sparse matrices."""
    pairs = sparse.kron(sparse.eye_array(n // 2), np.full((2, 2), 0.5), format="csr")
    shifted = np.roll(np.arange(n), 1)
    return ggt.Network.changing([pairs, pairs[shifted][:, shifted]])


def steps():
    print("\n| A step of gossip, d = 6 | Edges in a step | Time | Against the whole ring |\n" + "| --- " * 4 + "|")
    for n in (100, 1000, 10_000):
        rng = np.random.default_rng(0)
        problem = ggt.LeastSquares(np.eye(6) + 0.1 * rng.normal(size=(n, 6, 6)), rng.normal(size=(STEPS + 1, n, 6)))
        times = []
        for network in (gossip(n), ggt.read_network(f"ring:{n}")):
            method = ggt.variant("d-nids", network, 0.002)
            time, _ = timed(partial(ggt.simulate, method, problem, keep_x=False, regret=False))
            times.append(time / STEPS)
        print(f"| d-nids, {n:,} nodes | {n // 2:,} | {seconds(times[0])} | {times[0] / times[1]:.1f} times |")


def main():
    certificates()
    steps()
