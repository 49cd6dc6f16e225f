"""What the user asks of a run, and what follows for the choices that are left open."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import numpy as np

from .._checks import number, one_of, positive, whole_number
from .._wording import argument
from ..methods import Method
from ..methods.variants import canonical
from ..problems import Logistic, Ridge
from ..problems.samples import SampleStream
from ..tuning import OBJECTIVES

LOSSES: dict[str, type[SampleStream]] = {"logistic": Logistic, "least-squares": Ridge}
SMOOTHNESS_RULES = ("mean", "sample", "stream")
OFFLINE_SHARE = 0.1  # the first rows, which estimate L, unless the user says how many


class Titles(NamedTuple):
    """What messages call the inputs and the models. `ggt run` gives the names of their files."""

    data: str = "X"
    method: str = "method"
    network: str = "network"
    last: str = "models['last']"
    mean: str = "models['mean']"


@dataclass(frozen=True, eq=False)
class Settings:
    """How to learn. The arguments are the flags of `ggt run`, which docs/own-data.md explains.

    With none of `eta`, `objective` and `smoothness`, the run is *automatic*: it chooses whatever is left at None.
    With any of the three it chooses nothing, and has no intercept, cap or replay unless it is asked for.

    Parameters
    ----------
    loss : {"logistic", "least-squares"}
        The loss of one row.
    gamma : float, default 0.01
        The weight of the regulariser gamma/2 |x|^2.
    method : str or Method, optional
        The name of a variant, or a linear method with its steps.
    eta : float or sequence of float, optional
        The step of the named variant, which is then not tuned.
    objective : {"rate", "bound", "regret"}, optional
        What the step is tuned for.
    smoothness : {"mean", "sample", "stream"}, optional
        Whether L is that of the mean offline loss, of the worst offline row, or of the worst row of the stream.
    offline_share : float, optional
        The share of first rows, between 0 and 1, that estimate L and are left out of the pass.
    intercept : bool, optional
        Whether to learn an intercept too.
    cap : float, optional
        A row whose own smoothness is above this is weighed down to it.
    replay : int, optional
        The steps on shuffled rows that follow the pass.
    seed : int, default 0
        For the tuning and the shuffling.
    regret : bool, default True
        Whether to compute the regret of the pass.
    titles : Titles, optional
        What messages call the inputs and the models.

    Raises
    ------
    ValueError
        If an argument is out of its range, or `eta` comes with a method that has its steps.

    Examples
    --------
    >>> ggt.learning.Settings("logistic").automatic, ggt.learning.Settings("logistic", objective="rate").automatic
    (True, False)
    """

    loss: str
    _: KW_ONLY
    gamma: float = 0.01
    method: str | Method | None = None
    eta: float | Sequence[float] | None = None
    objective: str | None = None
    smoothness: str | None = None
    offline_share: float | None = None
    intercept: bool | None = None
    cap: float | None = None
    replay: int | None = None
    seed: int = 0
    regret: bool = True
    titles: Titles = field(default=Titles(), repr=False)

    def __post_init__(self) -> None:
        self._check_names()
        self._check_numbers()
        if not isinstance(self.intercept, bool | np.bool_ | None):
            raise ValueError(f"{argument('intercept')} must be True, False or None, got {self.intercept!r}")
        if not isinstance(self.regret, bool | np.bool_):
            raise ValueError(f"{argument('regret')} must be True or False, got {self.regret!r}")

    def _check_names(self) -> None:
        one_of("loss", self.loss, LOSSES)
        if self.objective is not None:
            one_of("objective", self.objective, OBJECTIVES)
        if self.smoothness is not None:
            one_of("smoothness", self.smoothness, SMOOTHNESS_RULES)
        if isinstance(self.method, Method):
            if self.eta is not None:
                raise ValueError(f"{self.titles.method}: holds a method with its steps, so leave out {argument('eta')}")
        elif self.method is not None:
            self._store("method", canonical(self.method))

    def _check_numbers(self) -> None:
        """All but `eta`, whose range depends on the variant."""
        self._store("seed", whole_number(argument("seed"), self.seed, 0))
        self._store("gamma", positive(argument("gamma"), self.gamma))
        if self.cap is not None:
            self._store("cap", positive(argument("cap"), self.cap))
        if self.replay is not None:
            self._store("replay", whole_number(argument("replay"), self.replay, 0))
        if self.offline_share is not None:
            share = number(argument("offline_share"), self.offline_share)
            if not 0 < share < 1:
                raise ValueError(f"{argument('offline_share')} must lie between 0 and 1, got {share:g}")
            self._store("offline_share", share)

    def _store(self, name: str, checked: object) -> None:
        object.__setattr__(self, name, checked)  # the class is frozen

    @property
    def kind(self) -> type[SampleStream]:
        """The class of problems that have this loss."""
        return LOSSES[self.loss]

    @property
    def classifies(self) -> bool:
        return self.kind is Logistic

    @property
    def automatic(self) -> bool:
        """Whether the run makes its own choices. Otherwise it is that of release 1.0."""
        return self.eta is None and self.objective is None and self.smoothness is None

    @property
    def has_intercept(self) -> bool:
        return self.automatic if self.intercept is None else bool(self.intercept)

    @property
    def has_cap(self) -> bool:
        return self.automatic or self.cap is not None

    @property
    def has_replay(self) -> bool:
        return self.automatic if self.replay is None else self.replay > 0

    @property
    def smoothness_rule(self) -> str:
        if self.smoothness is not None:
            return self.smoothness
        if self.has_cap:
            return "stream"  # the cap bounds every row, so L needs no estimate
        return "mean" if self.classifies else "sample"  # with least squares, the mean's step can diverge

    @property
    def share_set_aside(self) -> float:
        """The share of the rows that are offline. It may be zero."""
        if self.offline_share is not None:
            return self.offline_share
        if self.has_cap and self.smoothness is None:
            return 0
        return OFFLINE_SHARE
