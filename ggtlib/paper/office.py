"""The room-occupancy experiment: the rows dealt to a network, as logistic losses."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Array
from .._checks import number, one_of, whole_number
from ..curvature import Curvature
from ..network import Network
from ..problems import Logistic
from .occupancy import HOW_TO_GET, NoData, Occupancy, load_occupancy
from .simulated_office import simulated_office

ORDERS = ("blocks", "round-robin", "shuffled")
SMOOTHNESS = ("paper", "per-sample")


@dataclass(frozen=True, eq=False)
class Office:
    """One instance of the experiment."""

    data: Occupancy
    network: Network
    problem: Logistic  # the stream that is reported
    rehearsal: Logistic  # the offline rows, for tuning by experiment
    curvature: Curvature  # what tuning assumes, which need not cover `problem`

    def describe(self) -> str:
        """Which data this is, and whether the certified rates cover it, in Markdown."""
        if self.data.simulated:
            source = f"**Simulated data** stands in for the real files. {HOW_TO_GET} It has"
        else:
            source = "The UCI data has"
        assumed = self.curvature.L
        reached = self.problem.curvature.L
        if np.all(assumed >= reached):
            cover = "The rates below are guarantees for this stream."
        else:
            cover = (
                f"Single samples reach L = {reached.max():.3g}, "
                "so the rates below are **no guarantee** for this stream."
            )
        return (
            f"{source} {len(self.data.labels):,} rows (checksum `{self.data.checksum}`), "
            f"which give {self.network.n} nodes {self.problem.steps:,} steps. "
            f"Tuning takes L = {assumed.max():.3g}. {cover}"
        )


def deal(rows: int, n: int, order: str = "blocks", seed: int = 0) -> Array:
    """Row numbers with shape (rows // n, n): which row each node sees at each step."""
    one_of("stream order", order, ORDERS)
    length = rows // whole_number("n", n)
    if length < 2:
        raise ValueError(f"{rows} rows are too few: each of the {n} nodes needs two")
    index = np.arange(length * n)
    if order == "shuffled":
        index = np.random.default_rng(seed).permutation(index)
    if order == "blocks":
        return index.reshape(n, length).T
    return index.reshape(length, n)


def office(
    seed: int = 0,
    n: int = 5,
    p: float = 0.8,
    gamma: float = 0.01,
    offline_share: float = 0.1,
    order: str = "blocks",
    smoothness: str = "paper",
    data_dir: str | Path = "",
    offline: bool = False,
    strict: bool = False,
    horizon: int = 10_000,
) -> Office:
    """Standardise the rows, keep the first share offline, and deal the rest to the nodes.

    Smoothness "paper" is the estimate for the mean offline loss; "per-sample" covers every loss in the stream.
    """
    one_of("smoothness", smoothness, SMOOTHNESS)
    if not 0 < number("offline_share", offline_share) < 1:
        raise ValueError(f"offline_share must lie in (0, 1), got {offline_share}")
    data = _real_or_simulated(data_dir, offline, strict, seed)
    features = (data.features - data.features.mean(axis=0)) / data.features.std(axis=0)

    split = round(offline_share * len(features))
    offline_rows = deal(split, n, order, seed)
    online_rows = split + deal(len(features) - split, n, order, seed)
    online_rows = online_rows[: whole_number("horizon", horizon) + 1]  # the steps 0, ..., horizon
    rehearsal = Logistic(features[offline_rows], data.labels[offline_rows], gamma)
    problem = Logistic(features[online_rows], data.labels[online_rows], gamma)

    curvature = Logistic.estimate_curvature(features[:split], gamma) if smoothness == "paper" else problem.curvature
    return Office(data, Network.random(n, p, seed), problem, rehearsal, curvature)


def _real_or_simulated(data_dir: str | Path, offline: bool, strict: bool, seed: int) -> Occupancy:
    try:
        return load_occupancy(data_dir, offline)
    except NoData:
        if strict or os.environ.get("GGT_STRICT") == "1":
            raise
        return simulated_office(seed)
