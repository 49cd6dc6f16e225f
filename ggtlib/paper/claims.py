"""The paper's empirical claims, each as a margin that one trial measures."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..methods import VARIANTS
from ..plotting import label
from ..tuning import BASELINES
from .results import TIE
from .trials import FREQUENCIES

OTHERS = [name for name in VARIANTS if name != "oggt"]
Measure = Callable[[pd.DataFrame], tuple[float, str]]  # from a trial, indexed by method, to a margin and its facts


class Claim(NamedTuple):
    text: str
    experiment: str
    measure: Measure
    threshold: float  # a trial supports the claim if its margin is larger
    form: str = "{:+.1%}"


def _best_rate(trial: pd.DataFrame) -> tuple[float, str]:
    rivals, ours = trial["rho_best"].reindex(OTHERS).fillna(1), trial["rho"].get("oggt", 1.0)
    facts = f"oGGT's rate is {ours:.5f}, and {label(str(rivals.idxmin()))} reaches {rivals.min():.5f}"
    return rivals.min() - ours, facts


def _below(low: Sequence[str], high: Sequence[str]) -> Measure:
    """Every regret of `low` lies below every regret of `high`. A method that cannot be tuned or diverges is last."""

    def measure(trial: pd.DataFrame) -> tuple[float, str]:
        lows, highs = (trial["regret"].reindex(list(names)).fillna(np.inf) for names in (low, high))
        ours, theirs = label(str(lows.idxmax())), label(str(highs.idxmin()))
        margin = min(highs.min() / lows.max(), 1e6) - 1 if np.isfinite(lows.max()) else -1.0
        return margin, f"the regret of {ours} is {lows.max():.4g}, and that of {theirs} is {highs.min():.4g}"

    return measure


def _same_ranking(trial: pd.DataFrame) -> tuple[float, str]:
    regrets = trial.loc[trial.index.isin(VARIANTS), list(FREQUENCIES)].clip(upper=1e150)
    ratios = regrets.to_numpy()[:, None] / regrets.to_numpy()
    reversal = np.minimum(ratios.max(axis=2), ratios.max(axis=2).T) - 1
    if reversal.max(initial=0) <= 1e-9:
        return 0.0, f"no two of the {len(regrets)} methods change places between ω = 2π, 4π, 5π and 6.66π"
    first, second = (label(regrets.index[i]) for i in np.unravel_index(reversal.argmax(), reversal.shape))
    return -reversal.max(), f"{first} and {second} change places, each leading by {reversal.max():.1%} or more"


def _d_oco(trial: pd.DataFrame) -> tuple[float, str]:
    gap = trial["gap"].get("d-gt", np.inf)
    return -gap, f"the iterates of D-GT and of a separate D-OCO loop differ by {gap:.0e} of their size"


def _dog(trial: pd.DataFrame) -> tuple[float, str]:
    count = trial["certified"]["dog"]
    return 0 - count, f"{count:.0f} of 25 steps from 0.0001/L to 100/L have a certificate"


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
