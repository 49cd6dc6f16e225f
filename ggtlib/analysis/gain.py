"""The least gain from the drift of the optimum to the regret. docs/regret.md has the proof."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from . import frequency, riccati
from .plant import Plant


def shaped(curvature: Curvature) -> bool:
    """Whether L depends on the direction."""
    return curvature.L.ndim == 3 and curvature.d > 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Drifting(Plant):
    """A plant whose optimum moves: e+ = A e + B w + moves r + pulls dg, and a step costs at most |cost e|^2.

    r is the part of the optimum's move that is charged. Both inputs are in units where the supply is their square.
    """

    moves: Array
    pulls: Array
    cost: Array
    still: Plant

    @classmethod
    def around(cls, plant: Plant, curvature: Curvature | None = None) -> "Drifting":
        """Every move is charged. If the curvature's L holds matrices, their mean gives the cost and the norms."""
        space, R = plant.space, np.eye(plant.space.d)
        if curvature is not None and shaped(curvature):
            R = np.linalg.cholesky(curvature.L.mean(axis=0) / plant.unit).T
        agreed, each = space.C @ space.Zx, np.kron(np.eye(space.n), R)
        # The gradients at the optimum sum to zero over the nodes, and so does their move.
        balanced = np.eye(agreed.shape[-2]) - agreed @ agreed.mT / space.n
        return cls(
            **{field.name: getattr(plant, field.name) for field in fields(Plant)},
            moves=space.Zx @ np.linalg.inv(R),
            pulls=np.sqrt(space.n) * space.Zg @ balanced @ each.T,
            cost=each @ plant.output / np.sqrt(2 * space.n),
            still=plant,
        )

    def predicting(self, c1: float, c2: float) -> "Drifting":
        """The last two moves p and q join the state, and only r = dx - c1 p - c2 q is charged."""
        if not (c1 or c2):
            return self
        d, size, scale = self.space.d, len(self.scale), self.scale[: self.space.d]

        def padded(M: Array, rows: int, columns: int) -> Array:
            return np.pad(M, [(0, 0)] * (M.ndim - 2) + [(0, 2 * d * rows), (0, 2 * d * columns)])

        # Where a move goes: out of the error, whose first state has the moves' scale, and into p.
        enters, dx = padded(-self.space.Zx * scale, 1, 0), (self.space.C @ self.moves)[..., :d, :] / scale[:, None]
        enters[..., size : size + d, :] = np.eye(d)
        A = padded(self.A, 1, 1)
        A[..., size:] = np.concatenate([c1 * enters, c2 * enters], axis=-1)
        A[..., size + d :, size : size + d] = np.eye(d)
        return replace(
            self,
            A=A,
            B=padded(self.B, 1, 0),
            C=padded(self.C, 0, 1),
            output=padded(self.output, 0, 1),
            invariant=padded(self.invariant, 1, 1),
            scale=np.concatenate([self.scale, scale, scale]),
            moves=enters @ dx,
            pulls=padded(self.pulls, 1, 0),
            cost=padded(self.cost, 0, 1),
        )

    def charging(self, weight: float) -> "Drifting":
        """The plant for which dg has this weight in the supply."""
        return replace(self, pulls=self.pulls / np.sqrt(weight))

    @cached_property
    def fault(self) -> str | None:
        return self.still.fault

    def scaled(self, multiplier: float, gain: float, reduced: bool = False) -> tuple[Array, Array, Array]:
        """The system whose gain is below 1 exactly when this multiplier proves this gain."""
        parts = [self.B / np.sqrt(multiplier), self.moves / np.sqrt(gain), self.pulls / np.sqrt(gain)]
        B, C = np.concatenate(parts, axis=-1), np.concatenate([np.sqrt(multiplier) * self.C, self.cost], axis=-2)
        return (self.seen.mT @ self.A @ self.seen, self.seen.mT @ B, C @ self.seen) if reduced else (self.A, B, C)


def least_gain(plant: Plant, tolerance: float = 1e-4) -> tuple[float, float] | None:
    """An estimate of (gain, multiplier) in the plant's units, or None if there is no rate below 1.

    The multiplier is optimised on a few frequencies; whenever the Riccati test disagrees, the
    frequency that it objects to joins them.
    """
    system, angles = plant if isinstance(plant, Drifting) else Drifting.around(plant), [0.0, np.pi]
    if riccati.solve(*system.reduced, 1.0, 1e-14) is None:
        return None
    for attempt in range(40):
        if (found := _best_on(system, angles)) is None:
            return None
        gain, multiplier = found[0] * (1 + tolerance * 1.5 ** max(attempt - 10, 0)), found[1]
        scaled = system.scaled(multiplier, gain, reduced=True)
        if riccati.solve(*scaled, 1.0, 1e-13 * (1 + multiplier)) is not None:
            return gain, multiplier
        angles.append(frequency.worst_angle(*scaled))
    return None


def fair_weight(plain: Drifting, c1: float, c2: float) -> float:
    """A weight for dg with which r keeps about 5/4 of the gain that it has alone, and dg gets 5 times its own."""
    if not (c1 or c2) or not plain.pulls.any():
        return 1.0
    alone = (replace(plain, pulls=0 * plain.pulls).predicting(c1, c2), replace(plain, moves=0 * plain.moves))
    r, dg = (least_gain(each, 0.05) for each in alone)
    return 4 * dg[0] / r[0] if r and dg else 1.0


def _best_on(system: Drifting, angles: list[float]) -> tuple[float, float] | None:
    from scipy.optimize import minimize_scalar

    m = system.B.shape[-1]
    G = frequency.on_circle(*system.scaled(1, 1, reduced=True), angles)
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


def holds(system: Drifting, P: Array, multiplier: float, gain: float) -> bool:
    """The witness check."""
    _, inputs, outputs = system.scaled(multiplier, gain)
    return system.dissipates(P, 1.0, inputs, outputs.mT @ outputs)


def witness(system: Drifting, gain: float, multiplier: float, spare: bool = False) -> tuple[float, Array] | None:
    """The first gain just above the estimate whose P passes the check, and that P.

    With `spare`, it solves for a rate just below 1. That leaves slack in proportion to P, which a stiff P needs.
    """
    for extra in (1e-3, 5e-3, 2e-2, 0.1, 1):
        scaled = system.scaled(multiplier, gain * (1 + extra))
        for margin in (1e-3, 1e-5, 1e-7, 1e-9):
            P = riccati.solve(*scaled, 1 - spare * margin * extra, margin * extra * (1 + multiplier))
            if P is not None and holds(system, P := riccati.fill(system, P), multiplier, gain * (1 + extra)):
                return gain * (1 + extra), P
    return None
