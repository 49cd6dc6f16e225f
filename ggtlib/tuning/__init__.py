"""Step sizes: by certificate for GGT methods, by experiment for the baselines."""

from .certified import Tuned, tune
from .designer import design
from .empirical import BASELINES, tune_baseline
from .objectives import OBJECTIVES

__all__ = ["BASELINES", "OBJECTIVES", "Tuned", "design", "tune", "tune_baseline"]
