"""The sentences that go with a verdict.

`trials` has one row for each counted trial of a claim: the columns of `verdicts.margins`, the instance's `name`, and
whether the trial `supports` the claim.
"""

from collections.abc import Sequence

import pandas as pd

from .claims import DEFAULT, DEFAULT_SEED, STAND_IN, Claim, reading

NO_DATA = "The real occupancy data was not available."
TUNINGS = {
    "authors": "as in the authors' code",
    "rate": "for the rate",
    "bound": "for the paper's bound",
    "regret": "for regret",
}
STREAMS = {"blocks": "contiguous blocks of rows", "round-robin": "round-robin rows", "shuffled": "shuffled rows"}


def no_trials(claim: Claim) -> str:
    return NO_DATA if claim.experiment == "occupancy" else "This run left out the objective that the claim is about."


def summary(claim: Claim, trials: pd.DataFrame) -> str:
    """One sentence: how the variants were tuned, and which trials are against the claim."""
    is_streamed = trials["order"].isin(STREAMS).all()
    if trials["supports"].all():
        finding = f"it is true on {_instances(trials, among=trials)}"
    elif is_streamed:
        finding = f"it is untrue in {_by_stream(trials)}{_ties(claim, trials)}"
    else:
        finding = f"it is untrue on {_instances(trials[~trials['supports']], among=trials)}{_ties(claim, trials)}"
    if not claim.objective:
        return f"{finding[0].upper()}{finding[1:]}."
    tunings = " or ".join(TUNINGS[objective] for objective in trials["objective"].unique())
    return f"With every variant tuned {tunings}, {finding}."


def details(claim: Claim, told: pd.DataFrame, trials: pd.DataFrame, protocol: pd.DataFrame) -> str:
    """What was measured in the trials `told`, the count and its extremes, and the count under the authors' protocol."""
    if trials.empty:
        return no_trials(claim)
    sentences = [f"On {_place(trial)}, {trial['explanation']}." for _, trial in told.iterrows()]
    sentences.append(f"{_count_against(claim, trials)}.")
    if not trials["supports"].all() and trials["margin"].notna().any():
        sentences.append(f"The worst {_example(claim, trials.iloc[trials['margin'].argmin()])}")
    if claim.with_stand_in is not None:
        sentences.append(
            f"With {STAND_IN}, {claim.contrary_with_stand_in(trials)} of the {len(trials)} are against it."
        )
    if len(protocol):
        sentences.append(
            "Under the authors' protocol, which tunes oGGT for the rate and the other variants for the bound, "
            f"{_count_against(claim, protocol)}."
        )
    return " ".join(sentences)


def _count_against(claim: Claim, trials: pd.DataFrame) -> str:
    text = f"{(~trials['supports']).sum()} of {len(trials)} trials are against it{_ties(claim, trials)}"
    unmeasured = trials["margin"].isna().sum()
    return f"{text} ({unmeasured} for lack of a result)" if unmeasured else text


def _ties(claim: Claim, trials: pd.DataFrame) -> str:
    ties = claim.is_tie(trials["margin"]).sum()
    if not ties:
        return ""
    return ", counting 1 tie" if ties == 1 else f", counting {ties} ties"


def _example(claim: Claim, trial: pd.Series) -> str:
    margin = reading(trial["margin"], claim.kind, claim.threshold)
    is_number = margin.startswith(("+", "-"))
    opening = f"margin is {margin}" if is_number else f"case reads '{margin}'"
    return f"{opening}, on {_place(trial)}: {trial['explanation']}."


def _place(trial: pd.Series) -> str:
    name = f"the {DEFAULT}" if trial["name"] == DEFAULT_SEED else str(trial["name"])
    return f"{name} with {STREAMS[trial['order']]}" if trial["order"] in STREAMS else name


def _by_stream(trials: pd.DataFrame) -> str:
    """The trials against the claim, counted for each order of the rows."""
    phrases: list[str] = []
    for order, stream in trials.groupby("order", sort=False):
        unit = "" if phrases else " trials"
        against = (~stream["supports"]).sum() or "none"
        phrases.append(f"{against} of {len(stream)}{unit} with {STREAMS[str(order)]}")
    return _listed(phrases)


def _instances(chosen: pd.DataFrame, among: pd.DataFrame) -> str:
    """The random graphs, counted, and then the other instances by name."""
    names = list(chosen["name"].unique())
    seeds = [name for name in names if name.startswith("seed")]
    all_seeds = [name for name in among["name"].unique() if name.startswith("seed")]
    counts = [f"{len(seeds)} of {len(all_seeds)} random graphs"] if seeds else []
    return _listed([*counts, *(name for name in names if name not in seeds)])


def _listed(phrases: Sequence[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last
