"""From trials to verdicts, by one rule for all claims. The claims and the trials are in notebook 06.

`margins` measures each claim on each trial. `settings` sums those up by setting, and `verdicts` by claim.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

from . import explanations
from .claims import AUTHORS, DEFAULT, DEFAULT_SEED, TRIAL, Claim, Unmeasured, readable

# Notebook 06 takes all that it needs for judging from this module.
__all__ = [
    "AUTHORS",
    "DEFAULT",
    "KEYS",
    "RULE",
    "TRIAL",
    "Claim",
    "Unmeasured",
    "margins",
    "median_interval",
    "readable",
    "settings",
    "verdicts",
]

KEYS = ["experiment", "graph", "seed", "order", "objective"]  # what names a trial
RULE = (
    "A trial is one instance under one objective and, for occupancy, one stream order. It supports a claim if its "
    "margin exceeds the claim's threshold. A lead must exceed 1% in regret or 1e-5 in rate: a smaller difference is a "
    "tie, and no support. Two methods change places if each leads by 1% at some frequency. A trial that lacks a method "
    "is no support. A claim **holds** only if every trial supports it. It **fails** if the authors' protocol supports "
    "it on neither the default nor the authors' instance. Otherwise it **holds under stated conditions**. Without real "
    "data, or without a result under that protocol, it is **not checked**. The default instance is seed 0 at the "
    "paper's sizes. It is also a seed of the study, and counts once. A run at other sizes is **trial only**, and gives "
    "no verdict."
)
TAIL = 0.025  # on each side of a 95% interval

MARGIN_COLUMNS = ["claim", "instance", "objective", "order", "seed", "margin", "explanation"]
SETTING_COLUMNS = [
    "claim",
    "instance",
    "objective",
    "order",
    "margin",
    "margin_low",
    "margin_high",
    "supporting",
    "trials",
    "supports",
    "kind",
    "threshold",
]


def margins(claims: Sequence[Claim], live: pd.DataFrame, study: pd.DataFrame, full_size: bool = True) -> pd.DataFrame:
    """One row per claim and trial, the live trials first."""
    stored = _stored_trials_that_count(study, live, full_size)
    stored_seeds = stored.loc[stored["graph"] == "random", "seed"].nunique()
    rows = []
    for _, trial in live.groupby(KEYS, sort=False):
        seed = trial["seed"].iloc[0]
        rows += _margins_of_trial(claims, trial, random_instance=_live_instance(seed, full_size))
    for _, trial in stored.groupby(KEYS, sort=False):
        rows += _margins_of_trial(claims, trial, random_instance=f"{stored_seeds} seeds")
    return pd.DataFrame(rows, columns=MARGIN_COLUMNS)


def _stored_trials_that_count(study: pd.DataFrame, live: pd.DataFrame, full_size: bool) -> pd.DataFrame:
    """Those whose experiment also ran live, at full size. A live run of the authors' instance replaces the stored."""
    if not full_size:
        return study.head(0)
    stored = study[study["experiment"].isin(live["experiment"])]
    if (live["graph"] == "authors").any():
        return stored[stored["graph"] != "authors"]
    return stored


def _live_instance(seed: object, full_size: bool) -> str:
    if not full_size:
        return TRIAL
    return DEFAULT if seed == 0 else f"seed {seed}"


def _margins_of_trial(claims: Sequence[Claim], trial: pd.DataFrame, random_instance: str) -> list[tuple[object, ...]]:
    """Rows of MARGIN_COLUMNS. `random_instance` is what to call the trial's instance if its graph is random."""
    keys = trial.iloc[0]
    instance = {"random": random_instance, "authors": AUTHORS}.get(keys["graph"], keys["graph"])
    results = trial.set_index("method")
    rows: list[tuple[object, ...]] = []
    for claim in claims:
        if claim.experiment == keys["experiment"]:
            margin, facts = claim.margin(results)
            rows.append((claim.text, instance, keys["objective"], keys["order"], keys["seed"], margin, facts))
    return rows


def settings(claims: Sequence[Claim], measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and setting: the median margin, its interval, and whether every trial supports the claim."""
    rows = []
    for claim in claims:
        own = measured[measured["claim"] == claim.text]
        for (instance, objective, order), trials in own.groupby(["instance", "objective", "order"], sort=False):
            low, high = median_interval(trials["margin"])
            supporting = int((trials["margin"] > claim.threshold).sum())
            rows.append(
                {
                    "claim": claim.text,
                    "instance": instance,
                    "objective": objective,
                    "order": order,
                    "margin": trials["margin"].median(),
                    "margin_low": low,
                    "margin_high": high,
                    "supporting": supporting,
                    "trials": len(trials),
                    "supports": supporting == len(trials),
                    "kind": claim.kind,
                    "threshold": claim.threshold,
                }
            )
    return pd.DataFrame(rows, columns=SETTING_COLUMNS)


def median_interval(values: ArrayLike) -> tuple[float, float]:
    """The sign test's interval, which covers the median with at least 95% from six values on."""
    ordered = np.sort(np.asarray(values))
    outside = max(int(binom.ppf(TAIL, len(ordered), 0.5)) - 1, 0)  # on each side
    return float(ordered[outside]), float(ordered[-1 - outside])


def verdicts(claims: Sequence[Claim], measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim. `margin` is the default (or trial) instance's, and `contrary` counts trials."""
    by_setting = settings(claims, measured)
    distinct = _distinct_trials(measured)
    full_size = not (measured["instance"] == TRIAL).any()
    rows = []
    for claim in claims:
        trials = distinct[distinct["claim"] == claim.text]
        trials = trials.assign(supports=trials["margin"] > claim.threshold)
        setting_supports = by_setting.loc[by_setting["claim"] == claim.text, "supports"]
        default = _default_trial(trials)
        # The first trial is the live one. If that is another seed, the default instance is told beside it.
        told = trials[trials.index.isin([*trials.index[:1], *default.index])]
        verdict, reason = _judge(claim, trials, full_size)
        rows.append(
            {
                "claim": claim.text,
                "verdict": verdict,
                "margin": default["margin"].min(),  # of one row, or missing if there is none
                "supporting": setting_supports.sum(),
                "settings": len(setting_supports),
                "contrary": (~trials["supports"]).sum(),
                "trials": len(trials),
                "margin_worst": trials["margin"].min(),
                "explanation": f"{explanations.facts(told)} {reason}".strip(),
                "kind": claim.kind,
                "threshold": claim.threshold,
            }
        )
    return pd.DataFrame(rows)


def _distinct_trials(measured: pd.DataFrame) -> pd.DataFrame:
    """Give each instance a `name`, such as "seed 3" or "the ring". A trial that is live and stored counts as live."""
    instance = measured["instance"]
    is_seeded = (instance == DEFAULT) | instance.str.contains("seed")
    names = ("the " + instance).mask(is_seeded, "seed " + measured["seed"].astype(str))
    return measured.assign(name=names).drop_duplicates(["claim", "name", "objective", "order"], keep="first")


def _under_protocol(trials: pd.DataFrame) -> pd.DataFrame:
    """The trials under the first objective, which is the authors' protocol unless the notebook is told otherwise."""
    return trials[trials["objective"].isin(trials["objective"].head(1))]


def _default_trial(trials: pd.DataFrame) -> pd.DataFrame:
    """At most one row: the default (or trial) instance under the protocol."""
    protocol = _under_protocol(trials)
    is_default = (protocol["name"] == DEFAULT_SEED) | (protocol["instance"] == TRIAL)
    return protocol[is_default].head(1)


def _judge(claim: Claim, trials: pd.DataFrame, full_size: bool) -> tuple[str, str]:
    """RULE, as code: the verdict and its reason."""
    if not full_size:
        return "trial only", "These are not the paper's sizes, so there is no verdict."
    if len(trials) and trials["supports"].all():
        return "holds", explanations.why_it_holds(trials)
    protocol = _under_protocol(trials)
    decisive = protocol[protocol["name"].isin([DEFAULT_SEED, f"the {AUTHORS}"])]
    if decisive["margin"].isna().all():
        return "not checked", explanations.why_not_checked(trials)
    if decisive["supports"].any():
        return "holds under stated conditions", explanations.conditions(claim, trials)
    return "fails", explanations.why_it_fails(claim, trials)
