"""Streams of local losses, each with its exact optimum at every step.

`base` says what the simulation loop needs from a `Problem`. `least_squares` has fixed sensors and moving measurements,
and `tracking` builds the paper's synthetic experiment from it. `samples` has the linear models that see one sample per
node and step. `custom` makes a user's own loss into a problem.
"""

from .base import Problem
from .least_squares import LeastSquares
from .samples import Logistic, Ridge
from .tracking import sensing_matrices, target_signal, target_tracking

__all__ = ["LeastSquares", "Logistic", "Problem", "Ridge", "sensing_matrices", "target_signal", "target_tracking"]
