"""The paper's empirical claims, each as a margin that one trial measures."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..methods import VARIANTS
from ..plotting import label
from ..tuning import BASELINES
from .results import TIE
from .steady import STEPS
from .trials import FREQUENCIES

OTHERS = [name for name in VARIANTS if name != "oggt"]
Measure = Callable[[pd.DataFrame], tuple[float, str]]  # from a trial, indexed by method, to a margin and its facts


class Claim(NamedTuple):
    text: str
    experiment: str
    measure: Measure
    threshold: float  # a trial supports the claim if its margin is larger
    form: str = "{:+.1%}"

    def margin(self, trial: pd.DataFrame) -> tuple[float, str]:
        """NaN if the trial lacks a result that the claim needs: an absent rival is not a beaten one."""
        try:
            return self.measure(trial)
        except Unmeasured as lack:
            return np.nan, str(lack)


class Unmeasured(Exception):
    pass


def _values(trial: pd.DataFrame, column: str, names: Sequence[str]) -> pd.Series:
    values = trial[column].reindex(list(names))
    if absent := [label(name) for name in values.index[values.isna()]]:
        raise Unmeasured(f"there is no result for {', '.join(absent)}")
    return values


def _best_rate(trial: pd.DataFrame) -> tuple[float, str]:
    rivals, ours = _values(trial, "rho_best", OTHERS), _values(trial, "rho", ["oggt"]).item()
    facts = f"oGGT's rate is {ours:.5f}, and {label(str(rivals.idxmin()))} reaches {rivals.min():.5f}"
    return rivals.min() - ours, facts


def _below(low: Sequence[str], high: Sequence[str]) -> Measure:
    """Every regret of `low` lies below every regret of `high`. A method that diverges is last."""

    def measure(trial: pd.DataFrame) -> tuple[float, str]:
        lows, highs = (_values(trial, "regret", names) for names in (low, high))
        ours, theirs = label(str(lows.idxmax())), label(str(highs.idxmin()))
        margin = min(highs.min() / lows.max(), 1e6) - 1 if np.isfinite(lows.max()) else -1.0
        return margin, f"the regret of {ours} is {lows.max():.4g}, and that of {theirs} is {highs.min():.4g}"

    return measure


def _same_ranking(trial: pd.DataFrame) -> tuple[float, str]:
    """A pair that changes places has a lead each way. The margin is minus the smaller lead, for the worst pair."""
    regrets = np.column_stack([_values(trial, column, VARIANTS) for column in FREQUENCIES])
    if np.isfinite(regrets).sum(axis=0).max() < 2:
        raise Unmeasured("too many methods diverge to leave a ranking")
    regrets = regrets.clip(max=1e150)
    leads = (regrets[:, None] / regrets).max(axis=2) - 1
    reversal = np.minimum(leads, leads.T)
    if reversal.max() <= 1e-9:
        return 0.0, f"no two of the {len(regrets)} methods change places between ω = 2π, 4π, 5π and 6.66π"
    first, second = (label(VARIANTS[i]) for i in np.unravel_index(reversal.argmax(), reversal.shape))
    return -reversal.max(), f"{first} and {second} change places, each leading by {reversal.max():.1%} or more"


def _d_oco(trial: pd.DataFrame) -> tuple[float, str]:
    gap = _values(trial, "gap", ["d-gt"]).item()
    return -gap, f"the iterates of D-GT and of a separate D-OCO loop differ by {gap:.0e} of their size"


def _dog(trial: pd.DataFrame) -> tuple[float, str]:
    count = _values(trial, "certified", ["dog"]).item()
    steps = f"{count:.0f} of {len(STEPS)} steps from {STEPS[0]:g}/L to {STEPS[-1]:g}/L"
    return 0 - count, f"DOG settles at the optimum of fixed quadratics, as a certificate requires, at {steps}"


# The thresholds come from what can be resolved: rates are found to 1e-6, and tuning moves a regret by up to 1%.
CLAIMS = [
    Claim("oGGT has the best rate", "tracking", _best_rate, 1e-5, "{:+.5f}"),
    Claim("Tracking: oGGT has the least regret of the variants", "tracking", _below(["oggt"], OTHERS), TIE),
    Claim("Tracking: oGGT beats DOG, DDAG and GTAdam", "tracking", _below(["oggt"], list(BASELINES)), TIE),
    Claim("Occupancy: oGGT has the least regret of the variants", "occupancy", _below(["oggt"], OTHERS), TIE),
    Claim("Occupancy: oGGT beats DOG, DDAG and GTAdam", "occupancy", _below(["oggt"], list(BASELINES)), TIE),
    Claim("Tracking: DOG and DDAG are the worst", "tracking", _below(["oggt", "gtadam"], ["dog", "ddag"]), TIE),
    Claim("The ranking is the same at all frequencies", "tracking", _same_ranking, -TIE),
    Claim("D-GT equals D-OCO", "tracking", _d_oco, -1e-9, "{:.0e}"),
    Claim("DOG has no certificate", "tracking", _dog, -0.5, "{:.0f}"),
]
