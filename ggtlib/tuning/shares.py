"""oGGT's second objective. Where the nodes' mean alone sets the score, it ignores both shares of W.

Many shares then tie, though their regrets differ. Of those on a grid, the ones with which the nodes agree fastest
are taken. That sees the network and the curvature, and no data.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from ..methods import variant
from ..network import Network
from . import equal_nodes, full, ties
from .objectives import Scorer
from .oggt import Parameters

SPACING = 0.05  # of each share on the grid
# Falling, so that the larger shares win if the agreement ties too.
GRID = np.linspace(1, 0, round(1 / SPACING) + 1).round(2).tolist()


def tied(best: Parameters, network: Network, scorer: Scorer) -> Iterator[Parameters]:
    """The settings on the grid with this step and no worse a score, from the fastest agreement to the slowest.

    There are none if `best` is an isolated optimum, which the grid's points around it show.
    """
    if scorer.objective.conditioned:  # cond(P) feels both shares
        return
    decimals = scorer.objective.decimals

    def score(parameters: Parameters) -> float:
        return scorer.score(variant("oggt", network, parameters.etas))

    least = score(best)
    grid = [best._replace(p=p, q=q) for p, q in combinations_with_replacement(GRID, 2)]  # swapped, they are the same
    around = (score(other) for other in grid if _is_neighbour(other, best))
    if not any(_are_equal(other, least, decimals) for other in around):
        return
    for parameters in _by_agreement(grid, network, scorer):
        if not ties.is_lower(least, score(parameters), decimals):
            yield parameters


def _is_neighbour(one: Parameters, other: Parameters) -> bool:
    distance = max(abs(one.p - other.p), abs(one.q - other.q))
    return SPACING / 2 < distance < 3 * SPACING / 2


def _are_equal(one: float, other: float, decimals: int) -> bool:
    return not (ties.is_lower(one, other, decimals) or ties.is_lower(other, one, decimals))


def _by_agreement(grid: list[Parameters], network: Network, scorer: Scorer) -> list[Parameters]:
    """Sorted by the rate of all modes but the mean, for equal nodes with the mean mu and L."""
    curvature = scorer.curvature
    M, _ = curvature.matrices(network.n, curvature.d)
    mean_mu = float(np.linalg.eigvalsh(M.mean(axis=0))[0])
    steps = np.transpose([full.inside("oggt", parameters.etas) for parameters in grid])
    scores = equal_nodes.mode_scores(steps, equal_nodes.gaps(network), mean_mu, curvature.mean_L)
    return [grid[place] for place in np.argsort(ties.rounded(scores), kind="stable")]
