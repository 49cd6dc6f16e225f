"""From rows in memory to a linear model at each node. `ggt run` and its MPI job are callers of this package.

`arrays` has `learn`, which goes through the stages in order. `settings` is what the user asked for. `rows` deals the
rows to the nodes, `scaling` standardises them, and `stream` makes them a problem with a known curvature, which `replay`
can deal again, shuffled. `choices` picks the method and the length of the replay. `learner` makes the pass, `scores`
measures the models, and `outcome` holds them and says when to doubt them. Each stage also works on some of the nodes,
and reaches the others through `processes`.
"""

from .arrays import learn
from .outcome import Learned
from .settings import Settings

__all__ = ["Learned", "Settings", "learn"]
