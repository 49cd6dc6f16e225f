"""Streams of local losses, each with its exact optimum at every step."""

from .base import Problem
from .least_squares import LeastSquares
from .samples import Logistic, Ridge
from .tracking import sensing_matrices, target_signal, target_tracking

__all__ = ["LeastSquares", "Logistic", "Problem", "Ridge", "sensing_matrices", "target_signal", "target_tracking"]
