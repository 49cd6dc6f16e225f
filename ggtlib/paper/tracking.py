"""The target-tracking instances: a seeded one, or the authors' own."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from .._arrays import Array
from .._checks import finite, whole_number
from ..curvature import Curvature
from ..files.matlab import read_mat
from ..network import Network
from ..problems import LeastSquares, sensing_matrices, target_signal, target_tracking
from .given_network import GivenNetwork, network_of

TARGETS = 3
DIMENSION = 2 * TARGETS  # each target's position and velocity

# Each random part of an instance draws from a stream of its own, [seed, stream], so that none depends on another.
SENSOR_STREAM = 1
RUN_STREAM = 2
REHEARSAL_STREAM = 3

# The names in the authors' Tuned_hyp_par.mat.
AUTHORS_NAMES = {
    "d-extra": "DEx",
    "d-nids": "DNs",
    "d-pgpda": "DPGP",
    "d-ge": "DGE",
    "d-atc-gt": "DAT",
    "d-gt": "DGT",
    "doo-gt": "DooGT",
    "oggt": "oGGT",
}


@dataclass(frozen=True, eq=False, repr=False)
class Tracking:
    """A network of sensors, and the seed from which the targets' paths are drawn.

    Attributes
    ----------
    network : Network
        The graph.
    C : array of shape (n, 6, 6)
        The sensing matrices.
    seed : int
        Of the targets' amplitudes and phases.
    title : str
        The instance's name.

    Examples
    --------
    >>> ggt.paper.tracking(n=4).C.shape
    (4, 6, 6)
    """

    network: Network
    C: Array
    seed: int
    title: str

    @property
    def curvature(self) -> Curvature:
        """The class of the losses. It depends on the sensors alone, so the shortest run tells it."""
        return self.problem(omega=1.0, horizon=1).curvature

    def problem(
        self,
        omega: float = 4 * np.pi,
        horizon: int = 10_000,
        sampling_period: float = 0.01,
        amplitudes: Sequence[float] = (0.4, 1.0),
        *,
        rehearsal: bool = False,
    ) -> LeastSquares:
        """The losses of three targets that swing on sinusoids.

        Parameters
        ----------
        omega : float, default 4 pi
            The angular frequency, in radians per second.
        horizon : int, default 10000
            The number of steps.
        sampling_period : float, default 0.01
            Seconds between steps.
        amplitudes : pair of float, default (0.4, 1.0)
            The range from which each target's amplitude is drawn.
        rehearsal : bool, default False
            Whether to draw other amplitudes and phases, for tuning by experiment.

        Returns
        -------
        LeastSquares

        Raises
        ------
        ValueError
            If a number is out of its range.

        Examples
        --------
        >>> ggt.paper.tracking(n=4).problem(horizon=50).steps
        50
        """
        if finite("amplitudes", amplitudes).shape != (2,) or amplitudes[0] > amplitudes[1]:
            raise ValueError("amplitudes must be a range [low, high]")
        low, high = amplitudes
        rng = np.random.default_rng([self.seed, REHEARSAL_STREAM if rehearsal else RUN_STREAM])
        sizes = rng.uniform(low, high, TARGETS)
        phases = rng.uniform(0, np.pi, TARGETS)
        return target_tracking(self.C, target_signal(sizes, phases, omega, horizon, sampling_period))

    def __repr__(self) -> str:
        return f"{self.title}: {self.network!r}, {self.curvature!r}"


def tracking(
    seed: int = 0,
    n: int = 10,
    p: float = 0.6,
    sensing: str = "authors",
    authors_dir: str | Path = "",
    network: GivenNetwork = "",
) -> Tracking:
    """A random instance, or the authors' network and sensors if their folder is given.

    Parameters
    ----------
    seed : int, default 0
        Of all that is random.
    n : int, default 10
        The number of nodes.
    p : float, default 0.6
        The edge probability of the random graph.
    sensing : {"authors", "literal"}
        The sensing matrices as the authors' code draws them, or as their text describes them.
    authors_dir : str or Path, optional
        A folder with network.mat and Problem.mat. They replace n, p and sensing.
    network : str, Path or Network, optional
        A name such as "ring:8", or a file. It replaces n and p, or the authors' graph.

    Returns
    -------
    Tracking

    Raises
    ------
    ValueError
        If an argument is out of its range, or the authors' files do not fit each other.

    Examples
    --------
    >>> ggt.paper.tracking(seed=0).network
    Network(n=10, edges=24)
    """
    seed = whole_number("seed", seed, 0)
    given = network_of(network)
    if authors_dir:
        theirs = _authors_instance(Path(authors_dir), seed)
        return theirs if given is None else _with_authors_sensors(given, theirs)
    graph = given or Network.random(n, p, seed)
    C = sensing_matrices(graph.n, [seed, SENSOR_STREAM], sensing)
    return Tracking(graph, C, seed, f"seed {seed}")


def _with_authors_sensors(network: Network, theirs: Tracking) -> Tracking:
    if network.n != theirs.network.n:
        raise ValueError(
            f"authors_dir has sensors for {theirs.network.n} nodes, and network has {network.n}; leave one of them out"
        )
    return Tracking(network, theirs.C, theirs.seed, "the authors' sensors")


def _authors_instance(folder: Path, seed: int) -> Tracking:
    network = Network(read_mat(folder / "network.mat", "W")["W"])
    stacked = finite("C_data", read_mat(folder / "Problem.mat", "C_data")["C_data"])
    if stacked.shape != (network.n * DIMENSION, DIMENSION):
        raise ValueError(
            f"mismatched shapes: C_data must stack {network.n} matrices of {DIMENSION} x {DIMENSION}, "
            f"got {stacked.shape}"
        )
    return Tracking(network, stacked.reshape(network.n, DIMENSION, DIMENSION), seed, "the authors' instance")


def authors_rates(folder: str | Path) -> pd.DataFrame:
    """The rates that the authors stored, against eta L. They wrote 1 where their solver found none."""
    variables = {name: f"{theirs}rho" for name, theirs in AUTHORS_NAMES.items()}
    stored = read_mat(Path(folder, "Tuned_hyp_par.mat"), "ratio", *variables.values())
    rows = []
    for name, variable in variables.items():
        for step, rho in zip(stored["ratio"].ravel(), stored[variable].ravel(), strict=True):
            rows.append({"method": name, "source": "authors", "eta_L": step, "rho": rho if rho < 1 else np.nan})
    return pd.DataFrame(rows)
