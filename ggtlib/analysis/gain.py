"""The least gain from the drift of the optimum to the regret. docs/regret.md has the proof."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from . import frequency, riccati
from .plant import Plant


@dataclass(frozen=True)
class Drifting:
    """A plant whose optimum moves: e+ = A e + B w + E (dx, dg/sqrt(n)), and a step costs at most |cost e|^2."""

    A: Array
    B: Array
    C: Array
    E: Array
    cost: Array

    @classmethod
    def of(cls, plant: Plant) -> "Drifting":
        space = plant.space
        agreed = space.C @ space.Zx
        # The gradients at the optimum sum to zero over the nodes, and so does their move.
        balanced = np.eye(agreed.shape[-2]) - agreed @ agreed.mT / space.n
        moves = np.concatenate([space.Zx, np.sqrt(space.n) * space.Zg @ balanced], axis=-1)
        return cls(plant.A, plant.B, plant.C, moves, plant.output / np.sqrt(2 * space.n))

    def projected(self, U: Array) -> "Drifting":
        return Drifting(U.mT @ self.A @ U, U.mT @ self.B, self.C @ U, U.mT @ self.E, self.cost @ U)

    def scaled(self, multiplier: float, gain: float) -> tuple[Array, Array, Array]:
        """The system whose gain is below 1 exactly when this multiplier proves this gain."""
        inputs = np.concatenate([self.B / np.sqrt(multiplier), self.E / np.sqrt(gain)], axis=-1)
        return self.A, inputs, np.concatenate([np.sqrt(multiplier) * self.C, self.cost], axis=-2)


def least_gain(plant: Plant, tolerance: float = 1e-4) -> tuple[float, float] | None:
    """An estimate of (gain, multiplier) in the plant's units, or None if there is no rate below 1.

    The multiplier is optimised on a few frequencies; whenever the Riccati test disagrees, the
    frequency that it objects to joins them.
    """
    if riccati.solve(*plant.reduced, 1.0, 1e-14) is None:
        return None
    system, angles = Drifting.of(plant).projected(plant.seen), [0.0, np.pi]
    for attempt in range(40):
        if (found := _best_on(system, angles)) is None:
            return None
        gain, multiplier = found[0] * (1 + tolerance * 1.5 ** max(attempt - 10, 0)), found[1]
        scaled = system.scaled(multiplier, gain)
        if riccati.solve(*scaled, 1.0, 1e-13 * (1 + multiplier)) is not None:
            return gain, multiplier
        angles.append(frequency.worst_angle(*scaled))
    return None


def _best_on(system: Drifting, angles: list[float]) -> tuple[float, float] | None:
    from scipy.optimize import minimize_scalar

    m = system.B.shape[-1]
    G = frequency.on_circle(*system.scaled(1, 1), angles)
    sector, cost = (part.conj().mT @ part for part in (G[..., :m, :], G[..., m:, :]))
    # In the basis V, the worst w has a closed form for every multiplier at once.
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(np.eye(m) - sector[..., :m, :m]))
    except np.linalg.LinAlgError:
        return None
    poles, vectors = np.linalg.eigh(whiten @ cost[..., :m, :m] @ whiten.conj().mT)
    V, least = vectors.conj().mT @ whiten, max(float(poles.max()), 1e-9)
    first, second = V @ sector[..., :m, m:], V @ cost[..., :m, m:]

    def log_gain(excess: float) -> float:
        multiplier = least * (1 + np.exp(excess))
        X = (multiplier * first + second) / np.sqrt(multiplier - poles)[..., None]
        form = multiplier * sector[..., m:, m:] + cost[..., m:, m:] + X.conj().mT @ X
        return float(np.log(np.linalg.eigvalsh(form).max()))

    best = minimize_scalar(log_gain, bounds=(-12, 22), method="bounded", options={"xatol": 2e-3})
    return float(np.exp(best.fun)), least * (1 + float(np.exp(best.x)))


def holds(plant: Plant, P: Array, multiplier: float, gain: float) -> bool:
    """The witness check."""
    _, inputs, outputs = Drifting.of(plant).scaled(multiplier, gain)
    return plant.dissipates(P, 1.0, inputs, outputs.mT @ outputs)


def witness(plant: Plant, gain: float, multiplier: float) -> tuple[float, Array] | None:
    """The first gain just above the estimate whose P passes the check, and that P."""
    for extra in (1e-3, 5e-3, 2e-2, 0.1, 1):
        scaled = Drifting.of(plant).scaled(multiplier, gain * (1 + extra))
        for margin in (1e-3, 1e-5, 1e-7, 1e-9):
            P = riccati.solve(*scaled, 1.0, margin * extra * (1 + multiplier))
            if P is not None and holds(plant, P := riccati.fill(plant, P), multiplier, gain * (1 + extra)):
                return gain * (1 + extra), P
    return None
