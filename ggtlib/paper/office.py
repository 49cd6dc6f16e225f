"""The room-occupancy experiment, and a simulated office for when the data cannot be had."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Array
from .._checks import number, one_of, whole_number
from ..curvature import Curvature
from ..network import Network
from ..problems import Logistic
from .occupancy import HOW_TO_GET, ROWS, NoData, Occupancy, load_occupancy

ORDERS = ("blocks", "round-robin", "shuffled")


@dataclass(frozen=True, eq=False)
class Office:
    data: Occupancy
    network: Network
    problem: Logistic  # the stream that is reported
    rehearsal: Logistic  # the offline rows, for tuning by experiment
    curvature: Curvature

    def describe(self) -> str:
        kind = f"**Simulated data** stands in for the real files. {HOW_TO_GET} It has"
        needed, used = self.problem.curvature.L.max(), self.curvature.L.max()
        cover = "The rates below are guarantees for this stream."
        if not np.all(self.curvature.L >= self.problem.curvature.L):
            cover = f"Single samples reach L = {needed:.3g}, so the rates below are **no guarantee** for this stream."
        return (
            f"{kind if self.data.simulated else 'The UCI data has'} {len(self.data.labels):,} rows "
            f"(checksum `{self.data.checksum}`), which give {self.network.n} nodes {self.problem.steps:,} steps. "
            f"Tuning takes L = {used:.3g}. {cover}"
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
    return index.reshape(n, length).T if order == "blocks" else index.reshape(length, n)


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
    one_of("smoothness", smoothness, ("paper", "per-sample"))
    if not 0 < number("offline_share", offline_share) < 1:
        raise ValueError(f"offline_share must lie in (0, 1), got {offline_share}")
    try:
        data = load_occupancy(data_dir, offline)
    except NoData:
        if strict or os.environ.get("GGT_STRICT") == "1":
            raise
        data = simulated_office(seed)
    features = (data.features - data.features.mean(axis=0)) / data.features.std(axis=0)
    split = round(offline_share * len(features))
    early, late = deal(split, n, order, seed), split + deal(len(features) - split, n, order, seed)
    late = late[: whole_number("horizon", horizon) + 1]
    rehearsal, problem = (Logistic(features[rows], data.labels[rows], gamma) for rows in (early, late))
    curvature = Logistic.estimate_curvature(features[:split], gamma) if smoothness == "paper" else problem.curvature
    return Office(data, Network.random(n, p, seed), problem, rehearsal, curvature)


def simulated_office(seed: int = 0) -> Occupancy:
    """A minute-by-minute office whose light, heat and air follow its working hours. It is no evidence."""
    from scipy.signal import lfilter

    rng, minute = np.random.default_rng(seed), 14 * 60 + np.arange(ROWS)
    day, hour = minute // 1440, minute % 1440 / 60
    arrive, lunch, leave = (rng.normal(mean, 0.4, day[-1] + 1)[day] for mean in (8.3, 12.7, 17.8))
    present = (day % 7 < 5) & (hour > arrive) & (hour < leave) & (abs(hour - lunch) > 0.4)

    def lagged(signal: object, minutes: float) -> np.ndarray:
        return np.asarray(lfilter([1 / minutes], [1, 1 / minutes - 1], signal))

    def weather(size: float) -> np.ndarray:
        return lagged(rng.normal(0, size * 40, ROWS), 800)

    sun = np.maximum(0, np.sin(np.pi * (hour - 7) / 11)) * rng.uniform(20, 250, day[-1] + 1)[day]
    light = sun + 400 * (lagged(present, 5) > 0.2) + abs(rng.normal(0, 8, ROWS))
    heat = 20.3 + 2 * lagged(present, 120) + weather(0.6)
    humidity = 27 + 3 * lagged(present, 200) + weather(4)
    co2 = 450 + 750 * lagged(present, 70) + abs(weather(120))
    ratio = 6.1e-5 * humidity * np.exp(0.0445 * heat)
    dates = np.datetime64("2015-02-02", "s") + 60 * minute
    return Occupancy(dates, np.column_stack([heat, humidity, light, co2, ratio]), 2.0 * present - 1, simulated=True)
