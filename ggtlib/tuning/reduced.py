"""Rates on many unequal nodes, from a few directions of node space. They steer searches, and prove nothing."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .._arrays import Array, Matrix, block_diagonal, symmetric
from ..analysis import frequency, riccati, scope
from ..analysis.plant import Plant
from ..curvature import Curvature
from ..methods import Method
from ..methods.recursion import GRADIENT
from ..statespace import StateSpace
from .objectives import rate_score, score_of

Point = TypeVar("Point")
LEAST_SIZE = 30  # up to here the whole problem is as cheap
ROUNDS = 25


class Reduced:
    """The method and the curvature, both projected on a basis that holds the worst signals met so far.

    With a worst signal and its adjoint in the basis, the model has the true rate and the true slope there.
    So a few rounds of searching the model and correcting it end at an optimum of the whole problem.
    """

    def __init__(self, example: Method, curvature: Curvature) -> None:
        self.curvature, self.cutoff = curvature, 3e-3
        size, network = scope.size_of(example, curvature), example.network
        # Where `certify` splits the problem by eigenvalues, or it is small, scores are those of the problem itself.
        self.exact = size <= LEAST_SIZE or curvature.equal or scope.plant_of(example, curvature).A.ndim == 3
        if not self.exact:
            d, recursion = size // network.n, scope.recursion_of(example)
            M, L = map(block_diagonal, curvature.matrices(network.n, d))
            self.bounds = M + 1e-10 * (L - M), L  # the model is one node, which must be strongly convex by itself
            self.basis = np.zeros((size, 0))
            kept = np.kron(recursion.F.reshape(-1, recursion.size), np.eye(size // recursion.size))
            ends = np.kron(network.spectrum[1][:, [0, -min(2, network.n)]], np.ones((d, 1)))
            self._extend(np.hstack([np.tile(np.eye(d), (network.n, 1)), kept.T]), 1e-10)
            self._extend(ends, 1e-10)

    def score(self, method: Method) -> float:
        """An estimate of `rate_score`, which is accurate near the methods that `confirms` has seen."""
        return rate_score(method, self.curvature) if self.exact else score_of(self._rate(self._plant(method)))

    def settle(self, build: Callable[[Point], Method], point: Point, improve: Callable[[Point], Point]) -> Point:
        """From a point that is best by `score`, search again with `improve` until the whole problem agrees."""
        for attempt in range(ROUNDS):
            if self.confirms(build(point)):
                break
            self.exact = attempt == ROUNDS - 1 or self.basis.shape[1] > 0.8 * len(self.basis)
            point = improve(point)
        return point

    def confirms(self, method: Method) -> bool:
        """Whether the score of this method was right. In either case the model learns from it."""
        if self.exact:
            return True
        whole, model = scope.whole_plant(method, self.curvature), self._plant(method)
        if (claimed := self._rate(model)) < 1:
            tolerance = min(2e-5, 1e-3 * (1 - claimed))
            self._learn(whole, claimed, [0.0, np.pi, _angle(model, claimed)])
            if abs(self._rate(self._plant(method)) - claimed) > tolerance:
                return False
            if riccati.solve(*whole.reduced, claimed + tolerance, 1e-6 * tolerance) is not None:
                return True
        rho = self._rate(whole)
        if rho >= 1 and claimed >= 1:
            return True
        pole = max(np.linalg.eigvals(whole.reduced[0]), key=abs)
        if abs(pole) > min(rho, 1) - 1e-5:  # a pole decides, and the uncertain part of the gradient may not reach it
            eye = np.eye(len(whole.A))
            grown = self._learn(replace(whole, B=eye, C=eye), abs(pole) + 1e-6, [float(np.angle(pole))])
        else:
            grown = self._learn(whole, min(rho, 1), [0.0, np.pi, _angle(whole, min(rho, 1))])
        self.cutoff /= 1 if grown else 10
        return False

    def _rate(self, plant: Plant) -> float:
        return riccati.least_rate(plant, coarse=5)

    def _plant(self, method: Method) -> Plant:
        recursion, V = scope.recursion_of(method), self.basis
        states, eye, by_row = recursion.states, np.eye(V.shape[1]), V.reshape(recursion.size, -1)

        def projected(M: Matrix) -> Array:
            return M * eye if isinstance(M, float) else np.asarray(V.T @ (M @ by_row).reshape(V.shape))

        rows = (recursion.advance[state] for state in states)
        step = np.block([[projected(row.get(source, 0.0)) for source in (*states, GRADIENT)] for row in rows])
        F = np.hstack([(part @ by_row).reshape(-1, len(eye)) for part in np.hsplit(recursion.F, len(states))])
        A, B, x = step[:, : -len(eye)], step[:, -len(eye) :], np.eye(len(step), len(eye))
        # A rate depends on neither the start nor the state at rest, which only set the units here.
        return Plant.of(StateSpace(A, B, F, x, 0 * x, x, 0 * x, eye, 1, states), self.projected)

    def _learn(self, whole: Plant, radius: float, angles: list[float]) -> bool:
        """Add the worst signals at those of these frequencies that come near to deciding the rate."""
        size, found = len(self.basis), []
        for point in {complex(np.round(np.exp(1j * angle), 5)) for angle in angles}:
            inverse = np.linalg.inv(radius * (point if point.imag else point.real) * np.eye(len(whole.A)) - whole.A)
            states = inverse @ whole.B
            left, gains, right = np.linalg.svd(whole.C @ states)
            for i in np.flatnonzero(gains[:2] > min(0.9, 0.99 * gains[0]) if gains[0] > 0.7 else []):
                signal, adjoint = states @ right[i].conj(), left[:, i].conj() @ whole.C @ inverse
                found += [*(signal * whole.scale).reshape(-1, size), *(adjoint / whole.scale).reshape(-1, size)]
        return bool(found) and self._extend(np.transpose(found), self.cutoff)

    def _extend(self, vectors: Array, cutoff: float) -> bool:
        vectors = vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)
        vectors = np.hstack([vectors.real, vectors.imag])
        new, weights, _ = np.linalg.svd(vectors - self.basis @ (self.basis.T @ vectors), full_matrices=False)
        V = self.basis = np.linalg.qr(np.hstack([self.basis, new[:, weights > cutoff]]))[0]
        self.projected = Curvature(*(symmetric(V.T @ bound @ V)[None] for bound in self.bounds))
        return bool(weights[0] > cutoff)


def _angle(plant: Plant, radius: float) -> float:
    A, B, C = plant.reduced
    return frequency.worst_angle(A / radius, B / radius, C)
