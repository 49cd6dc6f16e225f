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
from .given_network import GivenNetwork, network_of
from .occupancy import HOW_TO_GET, NoData, Occupancy, load_occupancy
from .simulated_office import simulated_office

ORDERS = ("blocks", "round-robin", "shuffled")
SMOOTHNESS = ("paper", "per-sample")


@dataclass(frozen=True, eq=False)
class Office:
    """One instance of the room-occupancy experiment.

    Attributes
    ----------
    data : Occupancy
        The rows. `data.simulated` says whether they only stand in for the real ones.
    network : Network
        The graph.
    problem : Logistic
        The stream that is reported.
    rehearsal : Logistic
        The offline rows, for tuning by experiment.
    curvature : Curvature
        What tuning assumes, which need not cover `problem`.

    Examples
    --------
    >>> ggt.paper.office(offline=True, horizon=50).problem.steps
    50
    """

    data: Occupancy
    network: Network
    problem: Logistic
    rehearsal: Logistic
    curvature: Curvature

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
    network: GivenNetwork = "",
) -> Office:
    """Standardise the occupancy rows, keep the first share offline, and deal the rest to the nodes.

    Parameters
    ----------
    seed : int, default 0
        Of all that is random.
    n : int, default 5
        The number of nodes.
    p : float, default 0.8
        The edge probability of the random graph.
    gamma : float, default 0.01
        The regularisation.
    offline_share : float, default 0.1
        The share of the rows that serves only for tuning.
    order : {"blocks", "round-robin", "shuffled"}
        Each node gets one stretch of the rows, or takes them in turn, or gets them at random.
    smoothness : {"paper", "per-sample"}
        L is the paper's estimate for the mean offline loss, or covers every loss in the stream.
    data_dir : str or Path, optional
        The folder of the data. By default GGT_DATA_DIR, data/ or a download.
    offline : bool, default False
        Whether never to download.
    strict : bool, default False
        Whether to fail, and not to simulate the data, if it is not found.
    horizon : int, default 10000
        The most steps.
    network : str, Path or Network, optional
        A name such as "ring:8", or a file. It replaces n and p.

    Returns
    -------
    Office

    Raises
    ------
    ValueError
        If an argument is out of its range, the data is damaged, or it is absent under `strict`.

    Examples
    --------
    >>> ggt.paper.office(n=3, offline=True).network.n
    3
    """
    one_of("smoothness", smoothness, SMOOTHNESS)
    if not 0 < number("offline_share", offline_share) < 1:
        raise ValueError(f"offline_share must lie in (0, 1), got {offline_share}")
    graph = network_of(network) or Network.random(n, p, seed)
    data = _real_or_simulated(data_dir, offline, strict, seed)
    features = (data.features - data.features.mean(axis=0)) / data.features.std(axis=0)

    split = round(offline_share * len(features))
    offline_rows = deal(split, graph.n, order, seed)
    online_rows = split + deal(len(features) - split, graph.n, order, seed)
    online_rows = online_rows[: whole_number("horizon", horizon) + 1]  # the steps 0, ..., horizon
    rehearsal = Logistic(features[offline_rows], data.labels[offline_rows], gamma)
    problem = Logistic(features[online_rows], data.labels[online_rows], gamma)

    curvature = Logistic.estimate_curvature(features[:split], gamma) if smoothness == "paper" else problem.curvature
    return Office(data, graph, problem, rehearsal, curvature)


def _real_or_simulated(data_dir: str | Path, offline: bool, strict: bool, seed: int) -> Occupancy:
    try:
        return load_occupancy(data_dir, offline)
    except NoData:
        if strict or os.environ.get("GGT_STRICT") == "1":
            raise
        return simulated_office(seed)
