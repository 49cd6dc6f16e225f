"""Step sizes: by certificate for GGT methods, by experiment for the baselines."""

from .certified import Tuned, tune
from .empirical import BASELINES, tune_baseline
from .objectives import OBJECTIVES

__all__ = ["BASELINES", "OBJECTIVES", "Tuned", "tune", "tune_baseline"]
