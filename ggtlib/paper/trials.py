"""The measurements that the claims are judged on: one row per instance, objective and method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..methods import VARIANTS, Method
from ..network import Network
from ..problems import Problem
from ..simulation import simulate, simulate_many
from ..topologies import named
from .office import ORDERS, office
from .protocols import tuned_baselines, tuned_variants
from .steady import exact_steps, fixed_quadratics
from .tracking import tracking

FREQUENCIES = {"regret": 4.0, "regret_6.66pi": 6.66, "regret_5pi": 5.0, "regret_2pi": 2.0}  # omega over pi
KEYS = ["experiment", "graph", "seed", "order", "objective"]
COLUMNS = [*KEYS, "method", "rho", "rho_best", *FREQUENCIES, "accuracy", "gap", "certified"]
SHAPES = ("ring", "star", "grid")
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Setup:
    """The size of the experiments. The defaults are the paper's."""

    n: int = 10
    p: float = 0.6
    horizon: int = 10_000


def table(rows: Rows) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[len(KEYS) + 1 :], float))


def _shape(graph: str, n: int) -> Network:
    return named(f"grid:2x{(n + 1) // 2}" if graph == "grid" else f"{graph}:{n}")


def tracking_trial(setup: Setup, graph: str, seed: int, objectives: Sequence[str], authors_dir: str = "") -> Rows:
    """Target tracking on the graph "random", "authors", or one of SHAPES."""
    network = _shape(graph, setup.n) if graph in SHAPES else None
    instance = tracking(seed, network.n if network else setup.n, setup.p, authors_dir=authors_dir)
    network, curvature = network or instance.network, instance.curvature
    problems = {column: instance.problem(np.pi * omega, setup.horizon) for column, omega in FREQUENCIES.items()}
    baselines = tuned_baselines(network, instance.problem(horizon=setup.horizon, rehearsal=True))
    runs = simulate_many(list(baselines.values()), problems["regret"], keep_x=False)
    shared: dict[str, dict[str, float]] = {run.method.name: {"regret": float(run.regret[-1])} for run in runs}
    shared["dog"]["certified"] = exact_steps("dog", network, fixed_quadratics(instance.C, seed))
    names = [name for name in VARIANTS if network.n > 1 or name != "d-pgpda"]  # it divides by the degree
    fastest, rows = tuned_variants(network, curvature, "rate", seed, names), []
    for objective in objectives:
        tuned = tuned_variants(network, curvature, objective, seed, names)
        found = {name: {"rho": best.certificate.rho, "rho_best": fastest[name].value} for name, best in tuned.items()}
        for column, problem in problems.items():
            for run in simulate_many([best.method for best in tuned.values()], problem, keep_x=False):
                found[run.method.name][column] = float(run.regret[-1])
        if "d-gt" in tuned:
            eta = np.asarray(tuned["d-gt"].eta).item()
            found["d-gt"]["gap"] = gap_to_d_oco(tuned["d-gt"].method, eta, instance.problem(horizon=300))
        keys = dict(zip(KEYS, ("tracking", graph, seed, "time", objective), strict=True))
        rows += [{**keys, "method": name, **values} for name, values in (found | shared).items()]
    return rows


def occupancy_trial(setup: Setup, graph: str, seed: int, objectives: Sequence[str], **source: Any) -> Rows:
    """Room occupancy under each stream order. Simulated data is no evidence, so it gives no rows."""
    network, rows = _shape(graph, 5) if graph in SHAPES else None, []
    for order in ORDERS:
        case = office(seed, network.n if network else 5, order=order, horizon=setup.horizon, **source)
        if case.data.simulated:
            return []
        case = replace(case, network=network or case.network)
        baselines = list(tuned_baselines(case.network, case.rehearsal).values())
        for objective in objectives:
            tuned = tuned_variants(case.network, case.curvature, objective, seed)
            keys = dict(zip(KEYS, ("occupancy", graph, seed, order, objective), strict=True))
            for run in simulate_many([*(best.method for best in tuned.values()), *baselines], case.problem):
                accuracy = np.nan if run.diverged else case.problem.accuracy(run.x)
                rows.append({**keys, "method": run.method.name, "regret": float(run.regret[-1]), "accuracy": accuracy})
    return rows


def gap_to_d_oco(method: Method, eta: float, problem: Problem) -> float:
    """The largest relative difference between a method and D-OCO with step eta, run without the GGT recursion."""
    ours, W = simulate(method, problem).x, method.network.W
    x = [np.zeros((problem.n, problem.d))]
    tracker = gradient = problem.gradient(0, x[0])
    for k in range(1, problem.steps + 1):
        x.append(W @ (x[-1] - eta * tracker))
        previous, gradient = gradient, problem.gradient(k, x[-1])
        tracker = W @ tracker + gradient - previous
    return float(abs(ours - x).max() / abs(ours).max())
