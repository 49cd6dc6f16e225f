"""What `design` and the certificate of a predictor cost, as ratios of CPU times within one run."""

import time
from functools import partial

import numpy as np

import ggtlib as ggt
from ggtlib import paper
from ggtlib.problems import target_signal, target_tracking

KNOWN = 1.1  # each Hessian is known to within this factor
OMEGA = 4 * np.pi
STEPS = 10_000
REPEATS = 5  # of a certificate, whose least time counts
HEADER = "\n| Work | Time | Beside | Its time | Times as long | Results |\n" + "| --- " * 6 + "|"


def cpu_time(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def print_row(work, ours, unit, its, results):
    print(f"| {work} | {ours:.3g} s | {unit} | {its:.3g} s | {ours / its:.1f} | {results} |", flush=True)


def wide_tracking():
    """Ten targets, of whose 20 coordinates each of 10 nodes gets four readings."""
    rng = np.random.default_rng(0)
    sensors = rng.normal(size=(10, 4, 20))
    signal = target_signal(rng.uniform(0.4, 1, 10), rng.uniform(0, np.pi, 10), OMEGA, STEPS)
    return target_tracking(sensors, signal)


def logistic_stream():
    """Five nodes, 300 steps and five features, with the noisy labels of one fixed model."""
    rng = np.random.default_rng(0)
    features = rng.normal(size=(301, 5, 5))
    scores = features @ rng.normal(size=5) + rng.normal(size=(301, 5))
    return ggt.Logistic(features, np.sign(scores))


def designs():
    def timed(network, curvature, rehearsal, **options):
        seconds, best = cpu_time(partial(ggt.design, network, curvature, rehearsal, progress=False, **options))
        return seconds, f"ρ {best.certificate.rho:.4f}, Reg/K {best.value / rehearsal.steps:.3g}"

    instance = paper.tracking()
    tracking = instance.problem(OMEGA, STEPS, rehearsal=True)
    wide = wide_tracking()
    logistic = logistic_stream()
    cases = {
        "tracking, n = 10, d = 6": (instance.network, tracking.between(KNOWN), tracking),
        "tracking, n = 10, d = 20, four readings each": (instance.network, wide.between(KNOWN), wide),
        "`Logistic`, 5 nodes, 300 steps": (ggt.read_network("ring:5"), logistic.curvature, logistic),
    }
    unit, _ = timed(instance.network, tracking.between(KNOWN), tracking, predict=False)
    for title, arguments in cases.items():
        seconds, results = timed(*arguments)
        print_row(f"`design` on {title}", seconds, "the first, with `predict=False`", unit, results)


def certificates():
    def timed(build, curvature):
        """Each repeat gets a new method, so that nothing is remembered in it."""
        runs = [cpu_time(partial(ggt.certify, build(), curvature)) for _ in range(REPEATS)]
        return min(runs, key=lambda run: run[0])

    rng = np.random.default_rng(0)
    cases = {
        "10 unequal nodes": ("ring:10", ggt.Curvature(rng.uniform(0.2, 0.5, 10), rng.uniform(0.8, 1.2, 10))),
        "100 unequal nodes": ("torus:100", ggt.Curvature(rng.uniform(0.2, 0.5, 100), rng.uniform(0.8, 1.2, 100))),
        "1,000 equal nodes": ("random:1000:0.015", ggt.Curvature(0.2, 1)),
    }
    for title, (graph, curvature) in cases.items():
        plain = partial(ggt.variant, "d-nids", ggt.read_network(graph), 1.0)
        its, inner = timed(plain, curvature)
        predicting = partial(predicted, plain, inner.rho)
        ours, outer = timed(predicting, curvature)
        results = f"ρ {outer.rho:.4f} and {inner.rho:.4f}"
        print_row(f"`certify` predicted d-nids, {title}", ours, "`certify` d-nids", its, results)


def predicted(plain, rate):
    return ggt.methods.predicted(plain(), frequencies=[0.01 * OMEGA], rate=rate)


def main():
    print(HEADER)
    certificates()
    designs()
