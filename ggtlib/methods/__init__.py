"""Methods: the GGT recursion, its named variants, and the baselines."""

from .base import Method
from .baselines import DDAG, DOG, GTAdam
from .ggt import GGT
from .variants import VARIANTS, variant

__all__ = ["DDAG", "DOG", "GGT", "VARIANTS", "GTAdam", "Method", "variant"]
