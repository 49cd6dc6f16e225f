"""Methods: linear ones with any number of states, GGT and its named variants, and the paper's other systems."""

from .base import Method
from .baselines import DDAG, DOG, GTAdam
from .forms import alghunaim_yuan, dlm, extra
from .ggt import GGT
from .linear import Linear
from .links import Links
from .losing import healing
from .mirror import DMD, DOMD
from .variants import VARIANTS, variant
from .wrappers import filtered, preconditioned

__all__ = [
    "DDAG",
    "DMD",
    "DOG",
    "DOMD",
    "GGT",
    "VARIANTS",
    "GTAdam",
    "Linear",
    "Links",
    "Method",
    "alghunaim_yuan",
    "dlm",
    "extra",
    "filtered",
    "healing",
    "preconditioned",
    "variant",
]
