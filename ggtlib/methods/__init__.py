"""Methods. In reading order, the paper is in:

    recursion, linear   the one description of a linear method, and its step
    ggt, table_ii       Algorithm 1, and the known methods as its matrices; `variants` finds one by name
    baselines           what the paper compares against; `mirror` and `other_systems` have the rest that it names

`eigenmodes` splits a method by the eigenvalues of W, for large networks. `full_recursion`, `wrappers/`, `messages/`,
`links`, `predictor`, `predicted_linear`, `push_pull`, `changing`, `changing_baselines` and `svl` go beyond the paper.
"""

from .base import Method
from .baselines import DDAG, DOG, GTAdam
from .ggt import GGT
from .linear import Linear
from .links import Links
from .mirror import DMD, DOMD
from .other_systems import alghunaim_yuan, dlm, extra
from .svl import svl
from .variants import VARIANTS, variant
from .wrappers.filter import filtered
from .wrappers.healing import healing
from .wrappers.preconditioner import preconditioned
from .wrappers.prediction import predicted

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
    "predicted",
    "svl",
    "variant",
]
