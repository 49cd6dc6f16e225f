"""What a search proposes, and what it becomes once it is proved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from .._wording import bound_text
from ..analysis import Certificate
from ..curvature import Curvature
from ..methods import Linear
from ..methods.base import Steps
from . import ties
from .named_objectives import OBJECTIVES
from .objectives import score_of
from .tuned_view import tuned_view


class Candidate(NamedTuple):
    """Steps that scored well, with the slack at which they did. Nothing is proved of them yet."""

    eta: Steps
    slack: float = 0.0


CandidatesOf: TypeAlias = Callable[[str], list[Candidate]]  # from the name of a variant to its best steps


@dataclass(frozen=True, eq=False, repr=False)
class Tuned:
    """The best method found, its certificate, and the value that it gives the objective.

    `tune` and `design` return it. The constructor's parameters are its attributes.

    Parameters
    ----------
    method : Linear
        The tuned method, for `simulate`, `Node` and `certify_regret`.
    eta : float or tuple of float
        Its step: one number, two for svl, four for oggt, or six for full.
    certificate : Certificate
        The proof of its rate.
    objective : str
        What was minimised: "rate", "bound", "regret", or "rehearsal" from `design`.
    value : float
        The objective's value.
    slack : float, default 0
        The share of the way from the least rate to 1 at which the objective "bound" took rho.

    Attributes
    ----------
    method, eta, certificate, objective, value, slack
        As above.

    Examples
    --------
    >>> best = ggt.tune("d-nids", ggt.read_network("ring:10"), ggt.Curvature(1, 10))
    >>> best.objective, round(best.value, 3), best.certificate.verify()
    ('rate', 0.932, True)
    """

    method: Linear
    eta: Steps
    certificate: Certificate
    objective: str
    value: float
    slack: float = 0.0

    @classmethod
    def proved(cls, method: Linear, curvature: Curvature, objective: str, slack: float, eta: Steps) -> "Tuned":
        """The method with a checked certificate for this objective. Raises NoCertificate if it has none."""
        value, certificate = OBJECTIVES[objective].prove(method, curvature, slack)
        return cls(method, eta, certificate, objective, value, slack)

    def _repr_html_(self) -> str:
        return tuned_view(self)

    def __repr__(self) -> str:
        facts = repr(self.certificate).removeprefix("Certificate(").removesuffix(")")
        if self.objective != "rate":
            facts += f", {self.objective}={bound_text(self.value, 5)}"
        return f"Tuned({facts})"


Result = TypeVar("Result", bound=Tuned)


def best_first(results: Sequence[Result]) -> list[Result]:
    """Results for one objective. Those that tie keep their order, and rates are compared by their distance from 1."""
    objective = results[0].objective
    if objective == "rate":
        return ties.ranked(results, lambda result: score_of(result.value))
    decimals = OBJECTIVES[objective].decimals if objective in OBJECTIVES else ties.DECIMALS
    return ties.ranked(results, lambda result: result.value, decimals)
