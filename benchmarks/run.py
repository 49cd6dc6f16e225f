"""Time ggtlib beside its peers in one run, and print the ratios. benchmarks/run.sh starts it."""

import argparse
import os
import shutil
import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path

import changing
import design
import memory
import models
import numpy as np
import pandas as pd
import peers
import seaborn as sns
from timing import row, seconds, timed

import ggtlib as ggt
from ggtlib import paper, plotting
from ggtlib.analysis import least_condition
from ggtlib.files.atomic import write_atomic
from ggtlib.paper import reference
from ggtlib.plotting.style import canvas, legend
from ggtlib.topologies import named

HERE = Path(__file__).resolve().parent


def unequal(n):
    rng = np.random.default_rng(0)
    curvature = ggt.Curvature(rng.uniform(0.02, 0.05, n), rng.uniform(0.8, 1.2, n))
    return ggt.Network.random(n, min(0.6, 15 / n), 0, "metropolis"), curvature


def certificates():
    network, curvature = unequal(10)
    # Below the best step one eigenvalue problem gives the rate; past it, D-GT needs a full bisection.
    best = ggt.tune("d-gt", network, curvature).eta
    for where, eta in (("", 0.8 * best), (", past the best step", 1.02 * best)):
        method = ggt.variant("d-gt", network, eta)
        ours, certificate = timed(lambda method=method: ggt.certify(method, curvature))
        theirs, rho = timed(lambda method=method: reference.lmi_rate(method, curvature, 1e-6))
        note = f"ρ {certificate.rho:.6f} and {rho:.6f}"
        row(f"`certify`, n = 10{where}", ours, "bisection with cvxpy and Clarabel", theirs, note)

    method = ggt.variant("d-gt", network, 0.8 * best)
    rho = ggt.certify(method, curvature).rho + 0.002
    ours, tuned = timed(lambda: ggt.tune("oggt", network, curvature), 6)
    theirs, _ = timed(lambda: reference.solve_lmi(method, curvature, rho), 10)
    row("`tune` oGGT for `rate`, n = 10", ours, "one cvxpy and Clarabel solve", theirs, f"ρ {tuned.value:.6f}")
    ours, certificate = timed(lambda: least_condition(method, curvature, rho))
    theirs, cond = timed(lambda: peers.least_condition(method, curvature, rho))
    row("least cond(P), n = 10", ours, "cvxpy and Clarabel", theirs, f"{certificate.cond:.5g} and {cond:.5g}")
    ours, _ = timed(lambda: ggt.certify_regret(method, curvature))
    row("`certify_regret`, n = 10", ours, "one cvxpy and Clarabel solve for cond(P)", theirs)

    network, curvature = unequal(100)
    best = ggt.tune("d-gt", network, curvature).eta
    for where, eta in (("", 0.8 * best), (", past the best step", 1.02 * best)):
        method = ggt.variant("d-gt", network, eta)
        ours, certificate = timed(lambda method=method: ggt.certify(method, curvature))
        theirs, rho = timed(lambda method=method: peers.riccati_bisection(method, curvature))
        note = f"ρ {certificate.rho:.6f} and {rho:.6f}"
        row(f"`certify`, n = 100{where}", ours, "plain Riccati bisection", theirs, note)

    W = unequal(1000)[0].W
    ours, _ = timed(lambda: certify_afresh(W))
    row("`certify`, n = 1000, equal nodes", ours, "one `eigh` of W", timed(lambda: np.linalg.eigh(W))[0])


def certify_afresh(W):
    """From the bare matrix, so that no eigenvalue is cached."""
    return ggt.certify(ggt.variant("d-nids", ggt.Network(W), 1.0), ggt.Curvature(0.03, 1))


def tuning():
    print("\n| Work | Time | Beside | Its time | Times as long | Results |\n" + "| --- " * 6 + "|")

    def costs(work, ours, unit, its, rho):
        cells = work, seconds(ours), unit, seconds(its), f"{ours / its:.1f}", f"ρ {rho:.6f}"
        print(f"| {' | '.join(cells)} |", flush=True)

    ggt.tune("oggt", *unequal(3))  # imports the optimisers
    for title, W in (("random graph", unequal(1000)[0].W), ("ring", named("ring:1000").W)):
        ours, tuned = timed(lambda W=W: ggt.tune("full", ggt.Network(W), ggt.Curvature(0.03, 1)))
        its, _ = timed(lambda W=W: np.linalg.eigh(W))
        costs(f"`tune` full, 1,000 equal nodes, {title}", ours, "one `eigh` of W", its, tuned.value)

    network, curvature = unequal(100)
    for name in ("d-nids", "d-pgpda", "d-gt", "oggt", "full"):
        ours, tuned = timed(lambda name=name: ggt.tune(name, network, curvature))
        its, _ = timed(lambda method=tuned.method: ggt.certify(method, curvature))
        costs(f"`tune` {name}, 100 unequal nodes", ours, "`certify` of the result", its, tuned.value)


def lossy_certificates():
    sys.path.append(str(HERE.parent / "tests"))
    from helpers import patterns

    print("\n| Work | Time | Beside | Its time | Times faster | Results |\n" + "| --- " * 6 + "|")
    certify, curvature = partial(ggt.certify, link_failure=0.3), unequal(10)[1]
    for name, eta in (("d-nids", 1.0), ("d-atc-gt", 0.15)):
        method = ggt.variant(name, named("ring:10"), eta)
        ours, certificate = timed(partial(certify, method, curvature))
        stages = patterns.outcomes(method, 0.3, count=False)
        theirs, rho = timed(partial(peers.bisection, patterns.lmi_holds, method, curvature, *stages))
        note = f"ρ {certificate.rho:.5f} and {rho:.5f}"
        row(f"`certify` {name}, ring:10", ours, "bisection on the same LMI in cvxpy", theirs, note)
    for n in (6, 10):
        method, hessians = ggt.variant("d-nids", named(f"ring:{n}"), 1.0), unequal(n)[1].L / 4
        ours, certificate = timed(partial(certify, method, ggt.Curvature(hessians, hessians)))
        theirs, rho = timed(partial(patterns.counted_rate, method, hessians, 0.3))
        note = f"ρ {certificate.rho:.5f} and {rho:.5f}"
        row(f"`certify` d-nids, ring:{n}, fixed quadratics", ours, f"all {2**n:,} patterns", theirs, note)
    for network, curvature in map(unequal, (50, 100)):
        ours, certificate = timed(partial(certify, ggt.variant("d-nids", network, 1.5), curvature))
        work = f"`certify` d-nids, {network.n} nodes, {network.adjacency.nnz // 2} edges"
        print(f"| {work} | {seconds(ours)} | | | | ρ {certificate.rho:.5f} |")


def lossy_steps():
    print("\n| A step at 1,000 nodes | Edges | Perfect links | Both ways | One way, healed |\n" + "| --- " * 5 + "|")
    baselines = {"dog": ggt.methods.DOG, "gtadam": ggt.methods.GTAdam}
    for d, graph, name in product((6, 1), ("ring:1000", "random:1000:0.015"), ("d-nids", "d-atc-gt", *baselines)):
        rng, network = np.random.default_rng(0), named(graph)
        problem = ggt.LeastSquares(np.eye(d) + 0.1 * rng.normal(size=(1000, d, d)), rng.normal(size=(501, 1000, d)))
        method = baselines.get(name, partial(ggt.variant, name))(network, 0.002)
        run = partial(ggt.simulate, ggt.methods.healing(method), problem, keep_x=False, regret=False)
        plain, *lossy = (
            timed(partial(run, links=each))[0] / 500 for each in (None, ggt.Links(0.1), ggt.Links(0.1, True))
        )
        ratios = " | ".join(f"{each / plain:.1f} times" for each in lossy)
        edges = network.adjacency.nnz // 2
        print(f"| {name}, {graph}, d = {d} | {edges:,} | {seconds(plain)} | {ratios} |")


def steps():
    instance, count = paper.tracking(), 2000
    problem, eta = instance.problem(horizon=count), 1 / instance.curvature.mean_L
    theirs = timed(peers.tvopt_nids(instance.network, problem, eta, count))[0] / count
    batch = [ggt.variant("d-nids", instance.network, eta * share) for share in np.linspace(0.5, 1, 64)]
    for methods, title in ((batch[-1:], "one step, n = 10, d = 6"), (batch, "per run in a batch of 64")):
        for regret in (False, True):
            ours, _ = timed(lambda m=methods, r=regret: ggt.simulate_many(m, problem, keep_x=False, regret=r))
            work = f"{title}, with regret" if regret else title
            row(work, ours / count / len(methods), "tvopt, which computes no regret", theirs)


def growth():
    print(
        "\n| Simulation with regret | Edges | Steps | Time | Against the row above |\n| --- | --- | --- | --- | --- |"
    )
    for sizes in (((10, 10_000), (10, 100_000), (10, 1_000_000)), ((100, 1000), (1000, 1000), (10_000, 1000))):
        before = None
        for n, count in sizes:
            network = named(f"torus:{n}" if n > 10 else "grid:10")
            method, problem = ggt.variant("d-nids", network, 0.2), memory.tracking_on(network, count)
            now, _ = timed(lambda m=method, p=problem: ggt.simulate(m, p, keep_x=False))
            ratio = f"{now / before:.1f} times" if before else ""
            print(
                f"| {n:,} nodes | {network.adjacency.nnz // 2:,} | {count:,} | {seconds(now)} | {ratio} |", flush=True
            )
            before = now
    if sys.platform == "linux":
        print("\n| Case | Peak memory |\n| --- | --- |")
        titles = {
            "wide": "10,000 nodes, 1,000 steps",
            "long": "10 nodes, 1,000,000 steps",
            "certify": "`certify`, n = 1000",
        }
        for case, title in titles.items():
            peak = subprocess.run([sys.executable, HERE / "memory.py", case], capture_output=True, check=True).stdout
            print(f"| {title} | {float(peak):.0f} MB |", flush=True)


def separate_nodes():
    if not (mpiexec := shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")):
        print("\nmpiexec is not installed, so the step on separate nodes is not timed.")
        return
    local = ["-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
    print(flush=True)
    subprocess.run([mpiexec, *local, "-n", "2", sys.executable, HERE / "exchange.py"], check=True)


def against_n(path):
    rows = []
    for n in (3, 5, 10, 20, 50, 100, 150, 300, 1000, 3000):
        network, curvature = unequal(n)
        method = ggt.variant("d-nids", network, 1.0)
        rho = ggt.certify(method, curvature).rho + 0.002 if n <= 10 else None
        works = {
            "certify, equal nodes": (3000, lambda W=network.sparse: certify_afresh(W)),
            "certify, unequal nodes": (150, lambda m=method, c=curvature: ggt.certify(m, c)),
            "Riccati bisection": (50, lambda m=method, c=curvature: peers.riccati_bisection(m, c)),
            "one Clarabel solve": (10, lambda m=method, c=curvature, r=rho: reference.solve_lmi(m, c, r)),
        }
        rows += [(name, n, timed(work, 0.5)[0]) for name, (limit, work) in works.items() if n <= limit]
    with canvas() as (figure, (axes,)):
        frame = pd.DataFrame(rows, columns=["work", "nodes n", "seconds"])
        sns.lineplot(
            frame, x="nodes n", y="seconds", hue="work", style="work", markers=True, palette="colorblind", ax=axes
        )
        axes.set(xscale="log", yscale="log", title="Time for one certificate of D-NIDS")
        axes.legend().remove()
        legend(figure, 2)
    write_atomic(path, plotting.render(figure))
    print(f"\nWrote {path}")


if __name__ == "__main__":
    parts = ("certificates", "steps", "tuning", "growth", "mpi", "plot", "models", "lossy-certificates", "lossy-steps")
    parts += ("design", "changing")
    parser = argparse.ArgumentParser(prog="benchmarks/run.sh", description=__doc__)
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("--plot", type=Path, default=HERE.parent / "runs" / "time_against_n.png")
    options = parser.parse_args()
    chosen = options.only or parts
    if {"certificates", "steps"} & set(chosen):
        print("| Work | Time | Beside | Its time | Times faster | Results |\n" + "| --- " * 6 + "|")
    works = certificates, steps, tuning, growth, separate_nodes, lambda: against_n(options.plot), models.main
    works += lossy_certificates, lossy_steps, design.main, changing.main
    for part, work in zip(parts, works, strict=True):
        if part in chosen:
            work()
