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

# The names in the authors' Tuned_hyp_par.mat.
STORED = {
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
    """A network of sensors, and the seed from which the targets' paths are drawn."""

    network: Network
    C: Array
    seed: int
    title: str

    @property
    def curvature(self) -> Curvature:
        return self.problem(1.0, 1).curvature

    def problem(
        self,
        omega: float = 4 * np.pi,
        horizon: int = 10_000,
        sampling_period: float = 0.01,
        amplitudes: Sequence[float] = (0.4, 1.0),
        *,
        rehearsal: bool = False,
    ) -> LeastSquares:
        """The run to report; or, as a rehearsal for tuning by experiment, one with other amplitudes and phases."""
        if finite("amplitudes", amplitudes).shape != (2,) or amplitudes[0] > amplitudes[1]:
            raise ValueError("amplitudes must be a range [low, high]")
        rng = np.random.default_rng([self.seed, 3 if rehearsal else 2])
        sizes, phases = rng.uniform(amplitudes[0], amplitudes[1], 3), rng.uniform(0, np.pi, 3)
        return target_tracking(self.C, target_signal(sizes, phases, omega, horizon, sampling_period))

    def __repr__(self) -> str:
        return f"{self.title}: {self.network!r}, {self.curvature!r}"


def tracking(
    seed: int = 0, n: int = 10, p: float = 0.6, sensing: str = "authors", authors_dir: str | Path = ""
) -> Tracking:
    """A random instance, or the authors' network and sensors if their folder is given."""
    seed = whole_number("seed", seed, 0)
    if not authors_dir:
        return Tracking(Network.random(n, p, seed), sensing_matrices(n, [seed, 1], sensing), seed, f"seed {seed}")
    network = Network(read_mat(Path(authors_dir, "network.mat"), "W")["W"])
    C = finite("C_data", read_mat(Path(authors_dir, "Problem.mat"), "C_data")["C_data"])
    if C.shape != (6 * network.n, 6):
        raise ValueError(f"mismatched shapes: C_data must stack {network.n} matrices of 6 x 6, got {C.shape}")
    return Tracking(network, C.reshape(-1, 6, 6), seed, "the authors' instance")


def authors_rates(folder: str | Path) -> pd.DataFrame:
    """The rates that the authors stored, against eta L. They wrote 1 where their solver found none."""
    stored = read_mat(Path(folder, "Tuned_hyp_par.mat"), "ratio", *(f"{key}rho" for key in STORED.values()))
    return pd.DataFrame(
        [
            {"method": name, "source": "authors", "eta_L": step, "rho": rho if rho < 1 else np.nan}
            for name, key in STORED.items()
            for step, rho in zip(stored["ratio"].ravel(), stored[f"{key}rho"].ravel(), strict=True)
        ]
    )
