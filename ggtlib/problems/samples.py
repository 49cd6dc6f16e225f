"""Regularised linear models that see one sample per node per step."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, positive
from ..curvature import Curvature
from .base import Problem


class SampleStream(Problem):
    """f_i^k(x) = w loss(a . x, y) + gamma/2 |x|^2, for features a (K + 1, n, d), targets y and weights w (K + 1, n)."""

    bend: ClassVar[float]  # the largest second derivative of the loss

    def __init__(self, features: ArrayLike, targets: ArrayLike, gamma: float = 0.01, weights: ArrayLike = 1) -> None:
        self.features, self.targets = finite("features", features), finite("targets", targets)
        self.gamma = positive("gamma", gamma)
        if self.features.ndim != 3 or self.targets.shape != self.features.shape[:2] or len(self.targets) < 2:
            raise ValueError(
                f"mismatched shapes: features {self.features.shape} must be (K + 1, n, d) "
                f"and targets {self.targets.shape} must be (K + 1, n), with K >= 1"
            )
        if (weights := finite("weights", weights)).shape not in ((), self.targets.shape) or weights.min() < 0:
            raise ValueError(f"weights must not be negative, and must have the targets' shape {self.targets.shape}")
        self.weights = np.broadcast_to(weights, self.targets.shape)
        _, self.n, self.d = self.features.shape
        self.steps = len(self.features) - 1

    @staticmethod
    @abstractmethod
    def loss(score: Array, y: Array) -> Array: ...

    @staticmethod
    @abstractmethod
    def _slope(score: Array, y: Array) -> Array:
        """The derivative of the loss in the score."""

    @property
    def curvature(self) -> Curvature:
        """A class that holds every loss of this stream, so its certificates are guarantees."""
        return Curvature(
            self.gamma, self.bend * (self.weights * (self.features**2).sum(axis=2)).max(axis=0) + self.gamma
        )

    @classmethod
    def estimate_curvature(cls, rows: Array, gamma: float) -> Curvature:
        """The paper's estimate from offline rows. It describes their mean loss, not each sample's."""
        return Curvature(gamma, cls.bend * np.linalg.eigvalsh(rows.T @ rows)[-1] / len(rows) + gamma)

    def gradient(self, k: int, x: Array) -> Array:
        a = self.features[k]
        slope = self.weights[k] * self._slope(np.vecdot(a, x), self.targets[k])
        result: Array = slope[..., None] * a + self.gamma * x
        return result

    def _global(self, start: int, x: Array) -> Array:
        """f^k at each of the points x[k - start], from (window, points, d) to (window, points)."""
        a, y, w = (array[start : start + len(x)] for array in (self.features, self.targets, self.weights))
        # Every node's sample meets every point, so take the points in slices of bounded size.
        parts = np.array_split(x, 1 + x.shape[1] * y.size // 2_000_000, axis=1)
        losses = np.hstack([(w[..., None] * self.loss(a @ part.mT, y[..., None])).mean(axis=1) for part in parts])
        result: Array = losses + self.gamma / 2 * np.vecdot(x, x)
        return result

    def _excess(self, start: int, x: Array, optima: Array) -> Array:
        values = self._global(start, x.reshape(len(x), -1, self.d)).reshape(x.shape[:3])
        result: Array = values.mean(axis=2) - self._global(start, optima[:, None])
        return result


class Logistic(SampleStream):
    """f_i^k(x) = log(1 + exp(-y a.x)) + gamma/2 |x|^2, with labels y of -1 or 1."""

    bend = 0.25

    def __init__(self, features: ArrayLike, targets: ArrayLike, gamma: float = 0.01, weights: ArrayLike = 1) -> None:
        super().__init__(features, targets, gamma, weights)
        if not np.all(np.abs(self.targets) == 1):
            raise ValueError("logistic labels must be -1 or 1")

    @staticmethod
    def loss(score: Array, y: Array) -> Array:
        margin = y * score
        result: Array = np.log1p(np.exp(-np.abs(margin))) - np.minimum(margin, 0)
        return result

    @staticmethod
    def _slope(score: Array, y: Array) -> Array:
        return np.asarray((np.tanh(0.5 * score) - y) * 0.5)

    def optima(self, start: int, stop: int) -> Array:
        """Damped Newton on all steps of the window at once."""
        a, y, w = self.features[start:stop], self.targets[start:stop], self.weights[start:stop]
        x = np.zeros((len(a), 1, self.d))
        for _ in range(200):
            first = self._slope(np.vecdot(a, x), y)
            second = w * abs(first) * (1 - abs(first))
            g = (w * first)[:, None] @ a / self.n + self.gamma * x
            hessian = a.mT @ (second[..., None] * a) / self.n + self.gamma * np.eye(self.d)
            move = np.linalg.solve(hessian, g.mT).mT
            value, gain, share = self._global(start, x), np.vecdot(g, move), np.ones((len(a), 1))
            if np.all(gain <= 1e-20 * value):
                return (x - move)[:, 0]
            for _ in range(60):
                trial = self._global(start, x - share[..., None] * move)
                poor = trial > value * (1 + 1e-12) - share * gain / 4
                if not poor.any():
                    break
                share[poor] /= 2
            x = x - share[..., None] * move
        raise ValueError("the per-step optimum was not found; standardise the features or raise gamma")

    def accuracy(self, x: Array) -> float:
        """The share of samples from k = 1 on that their node's action x[k] got right before learning them."""
        return float(np.mean(np.vecdot(self.features[1 : len(x)], x[1:]) * self.targets[1 : len(x)] > 0))


class Ridge(SampleStream):
    """f_i^k(x) = (a.x - y)^2 / 2 + gamma/2 |x|^2."""

    bend = 1.0

    @staticmethod
    def loss(score: Array, y: Array) -> Array:
        result: Array = (score - y) ** 2 / 2
        return result

    @staticmethod
    def _slope(score: Array, y: Array) -> Array:
        return np.asarray(score - y)

    def optima(self, start: int, stop: int) -> Array:
        a, y = self.features[start:stop], self.targets[start:stop]
        weighted = a.mT * self.weights[start:stop, None]
        hessian = weighted @ a + self.n * self.gamma * np.eye(self.d)
        return np.linalg.solve(hessian, weighted @ y[..., None])[..., 0]
