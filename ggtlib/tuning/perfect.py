"""The tuner's strategy for links that never fail: the paper's searches, and that for the full recursion."""

from collections.abc import Callable
from dataclasses import dataclass

from .._old_searches import old_searches_in_use
from ..curvature import Curvature
from ..methods import Linear, Method, variant
from ..network import Network
from . import full, line_search, oggt, shares
from .named_objectives import OBJECTIVES
from .objectives import Scorer
from .reduced_model import ReducedModel, worth_reducing
from .results import Candidate, CandidatesOf, Tuned


@dataclass(frozen=True)
class PerfectLinks:
    network: Network
    curvature: Curvature
    objective: str = "rate"
    seed: int = 0

    def search_one_step(self, build: Callable[[float], Linear]) -> list[Candidate]:
        example = build(1 / self.curvature.mean_L)
        return line_search.candidates(build, self._scorer(example))

    def search_oggt(self, trackers: list[Candidate]) -> list[Candidate]:
        example = variant("oggt", self.network, trackers[0].eta)
        scorer = self._scorer(example)
        found = oggt.candidates(self.network, trackers, scorer, self.seed)
        if old_searches_in_use():
            return found
        best = min(found, key=lambda candidate: scorer.score(variant("oggt", self.network, candidate.eta)))
        preferred = next(shares.tied(oggt.Parameters.of(best.eta), self.network, scorer), None)
        return found if preferred is None else [Candidate(preferred.etas), *found]

    def search_full(self, candidates_of: CandidatesOf) -> list[Candidate]:
        return full.candidates(self.network, self.curvature, OBJECTIVES[self.objective], self.seed, candidates_of)

    def prove(self, method: Linear, candidate: Candidate) -> Tuned:
        return Tuned.proved(method, self.curvature, self.objective, candidate.slack, candidate.eta)

    def _scorer(self, example: Method) -> Scorer:
        """The quickest way to score methods like this one."""
        if self.objective == "rate" and worth_reducing(example, self.curvature):
            return ReducedModel(example, self.curvature)
        return Scorer(OBJECTIVES[self.objective], self.curvature)
