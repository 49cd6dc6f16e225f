"""A claim of the paper, the margin by which a trial supports it, and how a margin reads."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

# The names of instances in the tables. The others are "seed 3", or a graph such as "ring".
DEFAULT = "default instance"
AUTHORS = "authors' instance"
OTHER_SEEDS = "other seeds"  # those of the study, less the one that was just measured
TRIAL = "trial instance"  # not of the paper's sizes
DEFAULT_SEED = "seed 0"  # the default instance, where it is counted among the seeds

# What the variants must be tuned for, by the kind of claim. The kinds that are missing do not depend on tuning.
FAIR_OBJECTIVES = {"rate": "rate", "regret": "regret", "ranking": "regret", "bound": "bound"}

HEADINGS = {
    "claim": "Claim",
    "verdict": "Verdict",
    "against": "Trials against",
    "margin_worst": "Worst margin",
    "summary": "Why",
}
STAND_IN = "DDAG's stand-in"  # DADAM, since the equations of DDAG were not available

Measure: TypeAlias = Callable[[pd.DataFrame], tuple[float, str]]  # from a trial, by method, to a margin and its facts


class Unmeasured(Exception):
    """A trial lacks a result that a claim needs."""


class Claim(NamedTuple):
    text: str
    experiment: str
    measure: Measure  # of a claim that names DDAG, it leaves DDAG out
    kind: str  # a key of WORDINGS
    threshold: float  # a trial supports the claim if its margin is larger; negative for a claim of no difference
    with_stand_in: Measure | None = None  # the same with DADAM for DDAG. It is reported, and decides nothing

    @property
    def objective(self) -> str:
        """The objective under which its trials count, or "" if any will do."""
        return FAIR_OBJECTIVES.get(self.kind, "")

    def is_tie(self, margins: pd.Series) -> pd.Series:
        """Never for a claim of no difference, which a small margin supports."""
        return margins.abs() <= self.threshold

    def margin(self, trial: pd.DataFrame) -> tuple[float, str]:
        """The margin and its facts. It is missing (NaN) if a result is: an absent rival is not a beaten one."""
        try:
            margin, facts = self.measure(trial)
        except Unmeasured as lack:
            return np.nan, str(lack)
        if self.threshold < margin <= 0:  # a difference that cannot be resolved has no sign
            return 0.0, facts
        if abs(margin) <= self.threshold:
            return margin, f"{facts}, a tie"
        return margin, facts

    def margin_with_stand_in(self, trial: pd.DataFrame) -> float:
        """NaN for a claim that does not name DDAG."""
        if self.with_stand_in is None:
            return np.nan
        margin, _ = self._replace(measure=self.with_stand_in).margin(trial)
        return margin

    def contrary_with_stand_in(self, trials: pd.DataFrame) -> float:
        """How many of these rows of margins are then against the claim, or NaN."""
        if self.with_stand_in is None:
            return np.nan
        return len(trials) - int((trials["margin_with_stand_in"] > self.threshold).sum())


class Wording(NamedTuple):
    no_difference: str  # for a margin within its threshold
    form: str  # for any other: a format string of the `margin` or its `size`


WORDINGS = {
    "rate": Wording("tie", "{margin:+.5f}"),
    "regret": Wording("tie", "{margin:+.1%}"),
    "bound": Wording("tie", "{margin:+.1%}"),
    "ranking": Wording("no pair changes places", "{margin:+.1%}"),
    "equality": Wording("equal to rounding", "apart by {size:.0e}"),
    "steps": Wording("ruled out at every step", "open at {size:.0f} of the steps"),
}


def reading(margin: float, kind: str, threshold: float) -> str:
    """A margin for a reader: in words if it lies within its threshold, and empty if there is none."""
    if np.isnan(margin):
        return ""
    wording = WORDINGS[kind]
    if abs(margin) <= abs(threshold):
        return wording.no_difference
    return wording.form.format(margin=margin, size=abs(margin))


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts or settings, as saved, with each margin as it reads.

    It gains `against`, such as "8 of 24", with a second count where DDAG is named. Settings gain an `interval` too.
    """
    shown = frame.drop(columns=["kind", "threshold"])
    for column in frame.columns:
        if column.startswith("margin"):
            shown[column] = list(map(reading, frame[column], frame["kind"], frame["threshold"]))
    shown["against"] = frame["contrary"].astype(str) + " of " + frame["trials"].astype(str)
    if "contrary_with_stand_in" in frame:
        counts = frame["contrary_with_stand_in"]
        shown["against"] += ["" if pd.isna(count) else f" ({count:.0f} with {STAND_IN})" for count in counts]
    if "margin_low" in shown:
        ends = zip(shown["margin_low"], shown["margin_high"], strict=True)
        shown["interval"] = ["" if low == high else f"{low} to {high}" for low, high in ends]
    return shown


def overview(verdicts: pd.DataFrame) -> pd.DataFrame:
    """The verdicts as the README and the notebook show them."""
    shown = readable(verdicts)
    shown["margin_worst"] = shown["margin_worst"].where(verdicts["contrary"] > 0, "")
    return shown[list(HEADINGS)].rename(columns=HEADINGS)
