"""The one mechanism of tuning: search each variant once, prove the candidates, and keep the best."""

from collections.abc import Callable
from functools import partial
from typing import Protocol, TypeAlias

from ..analysis import NoCertificate
from ..methods import Linear, variant
from ..methods.base import Steps
from ..network import Network
from .named_objectives import OBJECTIVES
from .oggt import tuned_trackers
from .results import Candidate, CandidatesOf, Tuned, best_first

Tunable: TypeAlias = str | Callable[[float], Linear]  # a variant's name, or a function from one step to a method


class Strategy(Protocol):
    """What depends on the links: how steps are scored and searched, and what is proved of them."""

    @property
    def objective(self) -> str:
        """The name of what is minimised."""

    def search_one_step(self, build: Callable[[float], Linear]) -> list[Candidate]:
        """Steps for the method `build(eta)`."""

    def search_oggt(self, trackers: list[Candidate]) -> list[Candidate]:
        """Etas for oGGT, from those of at least one tuned tracker."""

    def search_full(self, candidates_of: CandidatesOf) -> list[Candidate]:
        """Steps for the full recursion, which starts from the variants that it holds."""

    def prove(self, method: Linear, candidate: Candidate) -> Tuned:
        """Raises NoCertificate if the candidate's score was too hopeful."""


class Tuner:
    """Tunes methods on one network by one strategy. Variants start from those inside them, so searches are kept."""

    def __init__(self, network: Network, strategy: Strategy) -> None:
        self.network = network
        self.strategy = strategy
        self._found: dict[str, list[Candidate]] = {}

    def best(self, method: Tunable) -> Tuned:
        """The first candidate that proves the least value. Raises NoCertificate if none has a proof."""
        if callable(method):
            return self._best_proved("this method", method, self.strategy.search_one_step(method))
        return self._best_proved(method, partial(variant, method, self.network), self.candidates_of(method))

    def candidates_of(self, name: str) -> list[Candidate]:
        if name not in self._found:
            self._found[name] = self._search(name)
        return self._found[name]

    def _search(self, name: str) -> list[Candidate]:
        if name == "full":
            return self.strategy.search_full(self.candidates_of)
        if name == "oggt":
            scale_matters = OBJECTIVES[self.strategy.objective].conditioned
            trackers = tuned_trackers(self.candidates_of, scale_matters)
            return self.strategy.search_oggt(trackers) if trackers else []
        return self.strategy.search_one_step(partial(variant, name, self.network))

    def _best_proved(self, name: str, build: Callable[..., Linear], candidates: list[Candidate]) -> Tuned:
        proved = []
        cause = ""
        for candidate in candidates:
            eta = _python_floats(candidate.eta)
            try:
                proved.append(self.strategy.prove(build(eta), Candidate(eta, candidate.slack)))
            except NoCertificate as error:
                cause = f" ({error})"
        if not proved:
            raise NoCertificate(f"no step gives {name} a certified rate below 1 on {self.network!r}{cause}")
        return best_first(proved)[0]


def _python_floats(eta: Steps) -> Steps:
    return tuple(map(float, eta)) if isinstance(eta, tuple) else float(eta)
