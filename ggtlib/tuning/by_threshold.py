"""The tuner's strategy where a rate is costly to find: each search only asks whether a trial beats the best so far.

It serves changing networks, large directed ones and, with the additions in `lossy`, links that fail.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..analysis import NoCertificate, certify
from ..curvature import Curvature
from ..methods import Linear, variant
from ..network import Network
from . import full, minimisers, oggt, ties
from .evolution import NO_BAR, NO_BETTER, lowest_point
from .minimisers import Bracket
from .results import Candidate, CandidatesOf, Tuned
from .threshold import rate_below

Build: TypeAlias = Callable[[float], Linear]

STEPS_TRIED = 28  # each half the last, until one has a rate. A long one-way ring needs very short steps.
SHORTER = 0.8  # the factors by which the step then walks while that helps
LONGER = 1.25
STEP_TOLERANCE = 2e-4  # relative

# A local search gets the trials of `full.trials` divided by one of these.
SHORT_SEARCH = 6
LONG_SEARCH = 2
BOLD_SHARES = (0.75, 0.5, 0)  # of the optimum for perfect links, in blends with the D-NIDS that is tuned here


@dataclass(frozen=True)
class ByThreshold:
    network: Network
    curvature: Curvature
    seed: int
    failure: float = 0.0  # of each link, both ways and independently
    objective: str = "rate"  # the only one that such a search can lower

    def search_one_step(self, build: Build) -> list[Candidate]:
        """Halve a long step until it has a rate, walk downhill from there, and refine."""
        least = NO_BAR

        @cache
        def score(step: float) -> float:
            nonlocal least
            value = self._rate(build(step), least)
            least = min(least, value)
            return value

        first = self._long_step(build)
        halved = (first / 2**i for i in range(STEPS_TRIED))
        try:
            step = next((step for step in halved if score(step) < NO_BETTER), None)
        except NoCertificate:  # the method is not linear
            return []
        if step is None:
            return []
        for factor in (SHORTER, LONGER):
            while ties.is_lower(score(step * factor), score(step)):
                step *= factor
        bracket = Bracket(SHORTER * step, step, LONGER * step)
        return [Candidate(minimisers.golden(score, bracket, STEP_TOLERANCE))]

    def search_oggt(self, trackers: list[Candidate]) -> list[Candidate]:
        """A local search over points (log step, p, q), from the fastest tracker."""

        def etas(point: Array) -> tuple[float, ...]:
            p, q = point[1:].clip(0, 1)
            return oggt.Parameters(np.exp(point[0]), p, q).etas

        def score(point: Array, bar: float = NO_BAR) -> float:
            return self._rate(variant("oggt", self.network, etas(point)), bar)

        tuned = [oggt.Parameters.of(tracker.eta) for tracker in trackers]
        points = [np.array([np.log(step), p, q]) for step, p, q, _ in tuned]
        # On fixed, perfect links the two shares can be swapped. Here one meets more change than the other.
        points += [np.array([np.log(step), q, p]) for step, p, q, _ in tuned if p != q]
        start = ties.least(points, score)
        best = lowest_point(score, start, oggt.FIRST_MOVES, self._trials(SHORT_SEARCH), self.seed).point
        return [Candidate(etas(best)), Candidate(etas(start))]

    def search_full(self, candidates_of: CandidatesOf) -> list[Candidate]:
        """A short search from each of two basins, and a long one from the better. The tuned variants compete too."""
        search = full.Search(self.network, self.curvature, self.failure)
        rivals = self._tuned_variants(candidates_of)
        basins = [self._near_optimum_for_perfect_links(candidates_of), rivals]
        starts = [search.fastest(basin) for basin in basins if basin]
        explored = [
            search.faster(start.point, self._trials(SHORT_SEARCH), self.seed)
            for start in starts
            if np.isfinite(start.score)
        ]
        finalists = [Candidate(tuple(steps.tolist())) for steps in rivals]
        if not explored:
            return finalists
        better = ties.least(explored, lambda found: found.score)
        best = search.faster(better.point, self._trials(LONG_SEARCH), self.seed)
        return [Candidate(search.steps(best.point)), *finalists]

    def prove(self, method: Linear, candidate: Candidate) -> Tuned:
        certificate = certify(method, self.curvature, link_failure=self.failure)
        return Tuned(method, candidate.eta, certificate, self.objective, certificate.rho)

    def _rate(self, method: Linear, bar: float) -> float:
        return rate_below(method, self.curvature, bar, link_failure=self.failure)

    def _trials(self, divisor: int) -> range:
        return range(full.trials_on(self.network, self.curvature) // divisor)

    def _long_step(self, build: Build) -> float:
        return 2 / self.curvature.mean_L

    def _near_optimum_for_perfect_links(self, candidates_of: CandidatesOf) -> list[Array]:
        """The full recursion's starts for perfect links, which may be too bold, and calmer blends of them."""
        M, L = self.curvature.matrices(self.network.n, self.curvature.d)
        bold_steps = full.starts(full.guide(self.network), M, L, self.seed, wide=False)
        calm_steps = [full.inside("d-nids", candidate.eta) for candidate in candidates_of("d-nids")]
        blends = [
            share * bold + (1 - share) * calm for bold, calm, share in product(bold_steps, calm_steps, BOLD_SHARES)
        ]
        return bold_steps + blends

    def _tuned_variants(self, candidates_of: CandidatesOf) -> list[Array]:
        """Their best steps, as those of the full recursion that sends the same messages, and so has the same rate."""
        rivals = []
        for name, form in self._forms_of_variants().items():
            candidates = candidates_of(name)
            if candidates:
                rivals.append(form(candidates[0].eta))
        return rivals

    def _forms_of_variants(self) -> dict[str, Callable[..., Array]]:
        return {
            "d-nids": lambda eta: np.array([eta, 0, 0, 0.5, 1, 0.5]),
            "d-extra": lambda eta: np.array([eta, 0, 0, 0.5, 1, 0]),
            "oggt": lambda etas: full.inside("oggt", etas),
        }
