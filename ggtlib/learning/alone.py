"""What the nodes would predict if each learnt by itself, which shows whether sharing helped.

Alone, a linear method is gradient descent. It gets the same rows, scaling, cap and regulariser as the network. It runs
with the step that an automatic run would tune for a single node, and also with the network's step if that is one
number. The better of the two counts, so sharing never wins by a poor step of its rival.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from .._arrays import Array
from ..curvature import Curvature
from ..methods import Method
from ..problems.samples import SampleStream
from . import scores
from .choices import HEADROOM
from .lineup import Window
from .processes import Pool

SAME_STEP = 0.01  # steps that differ by a smaller share score alike, so one of them is enough


class Best(NamedTuple):
    eta: float
    score: scores.Score


@dataclass(frozen=True, eq=False)
class Alone:
    """The nodes held here, once for each step size."""

    etas: Array
    x: Array  # (etas, nodes, d)
    tallies: Array  # (etas, nodes, TALLY_SIZE): of each row's prediction before it was learnt

    @classmethod
    def beside(cls, method: Method, curvature: Curvature, nodes: int, d: int) -> Self:
        """At the start, as the rival of this method."""
        tuned = 2 / (float(curvature.mu) + HEADROOM * curvature.mean_L)
        etas = [tuned]
        if isinstance(method.eta, float) and abs(method.eta - tuned) > SAME_STEP * tuned:
            etas.append(method.eta)
        return cls(np.array(etas), np.zeros((len(etas), nodes, d)), np.zeros((len(etas), nodes, scores.TALLY_SIZE)))

    @np.errstate(over="ignore", invalid="ignore")  # without a cap, a step may be too long for a node by itself
    def after(self, window: Window) -> Self:
        """Once these steps are learnt too."""
        gradient = window.losses.gradient
        x = self.x
        etas = np.broadcast_to(self.etas[:, None, None], x.shape).copy()  # equal shapes multiply faster
        actions = np.empty((window.steps, *x.shape))
        for k in range(window.steps):
            actions[k] = x
            x = x - etas * gradient(k, x)
        tallies = [scores.online_tally(window, of_one_eta) for of_one_eta in actions.swapaxes(0, 1)]
        return type(self)(self.etas, x, self.tallies + tallies)

    def best(self, kind: type[SampleStream], pool: Pool) -> Best:
        """The step with the least online loss over the whole network, and its score."""
        found = [scores.score(kind, np.array(pool(list(tallies)))) for tallies in self.tallies]
        losses = np.nan_to_num([score["loss"] for score in found], nan=np.inf)
        place = int(np.argmin(losses))
        return Best(float(self.etas[place]), found[place])
