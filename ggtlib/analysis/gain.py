"""What the tuners use of the regret certificate's search, in regret/."""

from .regret.drifting_plant import Drifting
from .regret.gain import least_gain

__all__ = ["Drifting", "least_gain"]
