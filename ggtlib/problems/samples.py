"""Regularised linear models that see one sample per node per step."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, positive
from ..curvature import Curvature
from .base import Problem

MOST_SCORES = 2_000_000  # of samples at points, held at once: 16 MB
FEW_FEATURES = 32  # systems of this size cost little, so an optimum is sought among all x

# Newton's method for the logistic optima. Its two tolerances are shares of the loss.
MOST_NEWTON_STEPS = 200  # far more than a well-scaled problem needs
MOST_DAMPINGS = 60  # halving a step so often takes it below the precision of a float
CONVERGED = 1e-20  # the gain is quadratic in the error, so one more full step then leaves only rounding
LOSS_ROUNDING = 1e-12  # a rise this small is noise, and must not stall the last steps
LEAST_GAIN_SHARE = 0.25  # Armijo's rule: a step must gain this share of what its slope promises


class Samples(NamedTuple):
    """What all nodes see in a window of steps."""

    features: Array  # (window, n, d)
    targets: Array  # (window, n)
    weights: Array  # (window, n)


class SampleStream(Problem):
    """f_i^k(x) = w loss(a . x, y) + gamma/2 |x|^2, for features a (K + 1, n, d), targets y and weights w (K + 1, n).

    The product a . x is the sample's score.
    """

    bend: ClassVar[float]  # the largest second derivative of the loss in the score

    def __init__(self, features: ArrayLike, targets: ArrayLike, gamma: float = 0.01, weights: ArrayLike = 1) -> None:
        self.features = finite("features", features)
        self.targets = finite("targets", targets)
        self.gamma = positive("gamma", gamma)
        if self.features.ndim != 3 or self.targets.shape != self.features.shape[:2] or len(self.targets) < 2:
            raise ValueError(
                f"mismatched shapes: features {self.features.shape} must be (K + 1, n, d) "
                f"and targets {self.targets.shape} must be (K + 1, n), with K >= 1"
            )
        weights = finite("weights", weights)
        if weights.shape not in ((), self.targets.shape) or weights.min() < 0:
            raise ValueError(f"weights must not be negative, and must have the targets' shape {self.targets.shape}")
        self.weights = np.broadcast_to(weights, self.targets.shape)
        _, self.n, self.d = self.features.shape
        self.steps = len(self.features) - 1

    @staticmethod
    @abstractmethod
    def loss(score: Array, y: Array) -> Array:
        """The loss of each score, without its weight or the regulariser."""

    @staticmethod
    @abstractmethod
    def _slope(score: Array, y: Array) -> Array:
        """The derivative of the loss in the score."""

    @abstractmethod
    def _minimisers(self, samples: Samples) -> Array:
        """The minimiser of each step's global loss on these samples, which may have any number of features."""

    @property
    def curvature(self) -> Curvature:
        """A class that holds every loss of this stream, so its certificates are guarantees."""
        sizes = self.weights * (self.features**2).sum(axis=2)  # w |a|^2, (K + 1, n)
        return Curvature(self.gamma, self.bend * sizes.max(axis=0) + self.gamma)

    @classmethod
    def estimate_curvature(cls, rows: Array, gamma: float) -> Curvature:
        """The paper's estimate from offline rows (count, d). It describes their mean loss, not each sample's."""
        largest = np.linalg.eigvalsh(rows.T @ rows)[-1]
        return Curvature(gamma, cls.bend * largest / len(rows) + gamma)

    def gradient(self, k: int, x: Array) -> Array:
        a = self.features[k]
        slope = self.weights[k] * self._slope(np.vecdot(a, x), self.targets[k])
        gradient: Array = slope[..., None] * a + self.gamma * x
        return gradient

    def optima(self, start: int, stop: int) -> Array:
        """A step's optimum lies in the span of its n samples: a part outside adds to |x|, and changes no score.

        So with many features it is found in n coordinates. The basis is orthonormal, which keeps |x| and so the form
        of the loss, also where samples repeat or are zero.
        """
        samples = self._window(start, stop)
        if self.d <= max(self.n, FEW_FEATURES):
            return self._minimisers(samples)
        basis, coordinates = np.linalg.qr(samples.features.mT)  # (window, d, n) and (window, n, n)
        in_span = self._minimisers(samples._replace(features=coordinates.mT))  # (window, n)
        return np.asarray(np.vecdot(basis, in_span[:, None]))

    def _window(self, start: int, stop: int) -> Samples:
        return Samples(self.features[start:stop], self.targets[start:stop], self.weights[start:stop])

    def _global_loss(self, samples: Samples, x: Array) -> Array:
        """Each step's global loss at each of its points in x, from (window, points, d) to (window, points)."""
        a, y, w = samples
        points = x.shape[1]
        # Every node's sample meets every point, so take the points in slices of bounded size.
        slices = 1 + points * y.size // MOST_SCORES
        means = []
        for some_points in np.array_split(x, slices, axis=1):
            losses = self.loss(a @ some_points.mT, y[..., None])  # (window, n, some points)
            means.append((w[..., None] * losses).mean(axis=1))
        return np.asarray(np.hstack(means) + self.gamma / 2 * np.vecdot(x, x))

    def _regrets(self, start: int, x: Array, optima: Array) -> Array:
        window, runs, n, d = x.shape
        samples = self._window(start, start + window)
        at_actions = self._global_loss(samples, x.reshape(window, runs * n, d)).reshape(window, runs, n)
        at_optima = self._global_loss(samples, optima[:, None])
        return np.asarray(at_actions.mean(axis=2) - at_optima)


class Logistic(SampleStream):
    """Logistic regression on a stream: f_i^k(x) = w log(1 + exp(-y a . x)) + gamma/2 |x|^2.

    Parameters
    ----------
    features : array_like of shape (K + 1, n, d)
        The sample a that each node sees at each of the steps 0 to K.
    targets : array_like of shape (K + 1, n)
        The labels y, each -1 or 1.
    gamma : float
        The weight of the regulariser, which is also mu. It must be positive.
    weights : float or array_like of shape (K + 1, n)
        The weight w of each sample's loss. It must not be negative.

    Attributes
    ----------
    n, d, steps : int
        The number of nodes, the length of x, and K.
    curvature : Curvature
        A class that holds every loss of the stream: L_i is gamma plus the largest w |a|^2 / 4 of node i.

    Raises
    ------
    ValueError
        If a value is not finite or out of range, the shapes do not fit, or K is 0.

    Examples
    --------
    >>> features = [[[2.0], [-4.0]]] * 3  # three steps, two nodes
    >>> problem = ggt.Logistic(features, targets=[[1, -1]] * 3, gamma=0.5)
    >>> problem.curvature
    Curvature(mu=0.5, L=1.5..4.5)
    >>> problem.optimum(1).round(3)
    array([0.671])
    """

    bend = 0.25

    def __init__(self, features: ArrayLike, targets: ArrayLike, gamma: float = 0.01, weights: ArrayLike = 1) -> None:
        super().__init__(features, targets, gamma, weights)
        if not np.all(np.abs(self.targets) == 1):
            raise ValueError("logistic labels must be -1 or 1")

    @staticmethod
    def loss(score: Array, y: Array) -> Array:
        margin = y * score
        return np.asarray(np.log1p(np.exp(-np.abs(margin))) - np.minimum(margin, 0))  # exp cannot overflow

    @staticmethod
    def _slope(score: Array, y: Array) -> Array:
        return np.asarray((np.tanh(0.5 * score) - y) * 0.5)  # -y / (1 + exp(y score)), with no overflow

    def _minimisers(self, samples: Samples) -> Array:
        """Damped Newton on all steps of the window at once."""
        window, _, d = samples.features.shape
        x = np.zeros((window, 1, d))  # one point for each step
        for _ in range(MOST_NEWTON_STEPS):
            gradient, hessian = self._global_derivatives(samples, x)
            move = np.linalg.solve(hessian, gradient.mT).mT
            value = self._global_loss(samples, x)
            gain = np.vecdot(gradient, move)
            if np.all(gain <= CONVERGED * value):
                return np.asarray((x - move)[:, 0])
            x = x - self._damped(samples, x, move, value, gain)
        raise ValueError("the per-step optimum was not found; standardise the features or raise gamma")

    def _global_derivatives(self, samples: Samples, x: Array) -> tuple[Array, Array]:
        """The gradient (window, 1, d) and the Hessian (window, d, d) of each step's global loss at its point in x."""
        a, y, w = samples
        slope = self._slope(np.vecdot(a, x), y)
        bend = w * abs(slope) * (1 - abs(slope))
        gradient = (w * slope)[:, None] @ a / self.n + self.gamma * x
        hessian = a.mT @ (bend[..., None] * a) / self.n + self.gamma * np.eye(a.shape[2])
        return gradient, hessian

    def _damped(self, samples: Samples, x: Array, move: Array, value: Array, gain: Array) -> Array:
        """Each step's move, halved until it lowers the loss `value` by enough of the promised `gain`."""
        share = np.ones(value.shape)
        for _ in range(MOST_DAMPINGS):
            reached = self._global_loss(samples, x - share[..., None] * move)
            too_far = reached > value * (1 + LOSS_ROUNDING) - share * gain * LEAST_GAIN_SHARE
            if not too_far.any():
                break
            share[too_far] /= 2
        return np.asarray(share[..., None] * move)

    def accuracy(self, x: Array) -> float:
        """The share of samples from k = 1 on that their node's action x[k] got right before learning them.

        Parameters
        ----------
        x : ndarray of shape (steps + 1, n, d)
            The actions of a run, `run.x`. It may end before the stream does.

        Returns
        -------
        float
            Between 0 and 1. A score of exactly 0 counts as wrong.

        Examples
        --------
        >>> problem = ggt.Logistic(np.ones((3, 2, 1)), targets=[[1, 1], [1, 1], [1, -1]])
        >>> problem.accuracy(np.ones((3, 2, 1)))
        0.75
        """
        a, y, _ = self._window(1, len(x))
        margins = np.vecdot(a, x[1:]) * y
        return float(np.mean(margins > 0))


class Ridge(SampleStream):
    """Least squares on a stream: f_i^k(x) = w (a . x - y)^2 / 2 + gamma/2 |x|^2.

    Parameters
    ----------
    features : array_like of shape (K + 1, n, d)
        The sample a that each node sees at each of the steps 0 to K.
    targets : array_like of shape (K + 1, n)
        The values y to predict.
    gamma : float
        The weight of the regulariser, which is also mu. It must be positive.
    weights : float or array_like of shape (K + 1, n)
        The weight w of each sample's loss. It must not be negative.

    Attributes
    ----------
    n, d, steps : int
        The number of nodes, the length of x, and K.
    curvature : Curvature
        A class that holds every loss of the stream: L_i is gamma plus the largest w |a|^2 of node i.

    Raises
    ------
    ValueError
        If a value is not finite or out of range, the shapes do not fit, or K is 0.

    Examples
    --------
    >>> problem = ggt.problems.Ridge(np.ones((3, 2, 1)), targets=[[2, 4]] * 3, gamma=0.5)
    >>> problem.optimum(1)  # the mean target, shrunk by 1 + gamma
    array([2.])
    """

    bend = 1.0

    @staticmethod
    def loss(score: Array, y: Array) -> Array:
        return np.asarray((score - y) ** 2 / 2)

    @staticmethod
    def _slope(score: Array, y: Array) -> Array:
        return np.asarray(score - y)

    def _minimisers(self, samples: Samples) -> Array:
        """The normal equations of each step."""
        a, y, w = samples
        weighted = a.mT * w[:, None]  # (window, d, n)
        hessian = weighted @ a + self.n * self.gamma * np.eye(a.shape[2])
        return np.linalg.solve(hessian, weighted @ y[..., None])[..., 0]
