"""From rows in memory to a linear model at each node. `ggt run`, its MPI job and the estimators call this package.

`arrays` has `learn`, which goes through the stages in order. `settings` is what the user asked for. `rows` deals the
rows to the nodes, `scaling` standardises them, `lineup` holds them in the order of the pass, and `replay` can deal
them again, shuffled. `stream` joins those three, and finds the curvature. `choices` picks the method and the length of
the replay. `learner` makes the pass, `alone` makes it without the network, `scores` measures both, and `outcome` holds
the models and says when to doubt them. Each stage also works on some of the nodes, and reaches the others through
`processes`.

`online` goes on where a run ends, or starts without one, on rows that come in pieces. `regret_history` is its record.
"""

from .arrays import learn
from .outcome import Learned
from .settings import Settings

__all__ = ["Learned", "Settings", "learn"]
