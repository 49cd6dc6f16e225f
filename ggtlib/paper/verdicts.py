"""From trials to verdicts, by one rule for all claims. The claims and the trials are in notebook 06.

`margins` measures each claim on each trial. `settings` sums those up by setting, and `verdicts` by claim.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

from . import explanations
from .claims import AUTHORS, DEFAULT, DEFAULT_SEED, OTHER_SEEDS, TRIAL, Claim, Unmeasured, overview, readable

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
    "overview",
    "readable",
    "settings",
    "verdicts",
]

KEYS = ["experiment", "graph", "seed", "order", "objective"]  # what names one set of measurements
RULE = """\
- **A trial is one instance, and counts once:** a graph with its sensors, or with one order of the occupancy rows.
- **Every variant is tuned for what the claim is about:** the rate, the paper's bound, or the certified regret. DOG,
  DDAG and GTAdam have no certificate, and are tuned by experiment, as in the paper. Other objectives are shown for
  comparison and not counted. If a run leaves a claim's objective out, its first stands in.
- **A lead must exceed 1% in regret or in the bound, or 1e-5 in rate.** A tie is against the claim, and so is a missing
  method. Two methods change places if each leads by 1% at some frequency.
- **The share of the trials against a claim gives its verdict.** With none it **holds**, with up to a quarter it
  **mostly holds**, and with under half it **holds more often than not**. At half it is **mixed**. Above that it **fails
  more often than not**, and from three quarters on it **mostly fails**. It **fails** if all are against it, and the
  authors' own protocol saves it on neither the default instance (seed 0) nor theirs.
- **No verdict rests on DDAG,** whose equations were not available. A claim that names it is judged on its other
  methods. The count with its stand-in, DADAM, is given beside that.
- Without real data, or without a result on those two instances, a claim is **not checked**. A run at other sizes than
  the paper's is **trial only**.
"""
FEW = 0.25  # of the trials
TAIL = 0.025  # on each side of a 95% interval

MARGIN_COLUMNS = ["claim", "instance", "objective", "order", "seed", "margin", "margin_with_stand_in", "explanation"]
SETTING_COLUMNS = [
    "claim",
    "instance",
    "objective",
    "order",
    "counted",
    "margin",
    "margin_low",
    "margin_high",
    "supporting",
    "contrary",
    "contrary_with_stand_in",
    "ties",
    "trials",
    "supports",
    "kind",
    "threshold",
]


def margins(claims: Sequence[Claim], live: pd.DataFrame, study: pd.DataFrame, full_size: bool = True) -> pd.DataFrame:
    """Each claim's margin on each instance, the live ones first.

    An instance has one row that is `counted`. For a claim on regret, it has one more for each other objective.
    """
    rows = []
    for _, trial in live.groupby(KEYS, sort=False):
        seed = trial["seed"].iloc[0]
        rows += _margins_of_trial(claims, trial, random_instance=_live_instance(seed, full_size))
    for _, trial in _stored_trials_that_count(study, live, full_size).groupby(KEYS, sort=False):
        rows += _margins_of_trial(claims, trial, random_instance=OTHER_SEEDS)
    measured = pd.DataFrame(rows, columns=MARGIN_COLUMNS)
    is_repeat = _named(measured).duplicated(["claim", "name", "objective", "order"])  # both live and stored
    measured = measured[~is_repeat]

    counted = measured.index.isin([row for claim in claims for row in _counted_rows(claim, measured)])
    on_regret = measured["claim"].isin([claim.text for claim in claims if claim.objective == "regret"])
    return measured.assign(counted=counted)[counted | on_regret].reset_index(drop=True)


def _named(measured: pd.DataFrame) -> pd.DataFrame:
    """Give each instance a `name`, such as "seed 3" or "the ring"."""
    instance = measured["instance"].astype(str)
    is_seeded = (instance == DEFAULT) | instance.str.contains("seed")
    return measured.assign(name=("the " + instance).mask(is_seeded, "seed " + measured["seed"].astype(str)))


def _counted_rows(claim: Claim, measured: pd.DataFrame) -> pd.Index:
    """One row for each instance: that under the claim's objective, or else under the first that was measured."""
    own = _named(measured[measured["claim"] == claim.text])
    preferred = [claim.objective, *own["objective"].unique()]
    ranked = own.sort_values("objective", key=lambda column: column.map(preferred.index), kind="stable")
    return ranked.drop_duplicates(["name", "order"]).index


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
            setting = (instance, keys["objective"], keys["order"], keys["seed"])
            rows.append((claim.text, *setting, margin, claim.margin_with_stand_in(results), facts))
    return rows


def settings(claims: Sequence[Claim], measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and setting: the median margin, its interval, and the trials for and against."""
    rows = []
    for claim in claims:
        own = measured[measured["claim"] == claim.text]
        by_setting = own.groupby(["instance", "objective", "order", "counted"], sort=False)
        for (instance, objective, order, counted), trials in by_setting:
            low, high = median_interval(trials["margin"])
            supporting = int((trials["margin"] > claim.threshold).sum())
            rows.append(
                {
                    "claim": claim.text,
                    "instance": instance,
                    "objective": objective,
                    "order": order,
                    "counted": counted,
                    "margin": trials["margin"].median(),
                    "margin_low": low,
                    "margin_high": high,
                    "supporting": supporting,
                    "contrary": len(trials) - supporting,
                    "contrary_with_stand_in": claim.contrary_with_stand_in(trials),
                    "ties": claim.is_tie(trials["margin"]).sum(),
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
    """One row per claim. `contrary` of its `trials` are against it, and `margin` is the default instance's."""
    full_size = not (measured["instance"] == TRIAL).any()
    rows = []
    for claim in claims:
        own = _named(measured[measured["claim"] == claim.text])
        own = own.assign(supports=own["margin"] > claim.threshold)
        trials = own[own["counted"]]
        protocol = own[~own["counted"] & (own["objective"] == "authors")]
        default = trials[(trials["name"] == DEFAULT_SEED) | (trials["instance"] == TRIAL)].head(1)
        # The first trial is the live one. If that is another seed, the default instance is told beside it.
        told = trials[trials.index.isin([*trials.index[:1], *default.index])]
        verdict, summary = _judge(claim, trials, protocol, full_size)
        rows.append(
            {
                "claim": claim.text,
                "verdict": verdict,
                "margin": default["margin"].min(),  # of one row, or missing if there is none
                "supporting": trials["supports"].sum(),
                "settings": len(trials),  # the name under which release 1.1 reads the total of `supporting`
                "contrary": (~trials["supports"]).sum(),
                "contrary_with_stand_in": claim.contrary_with_stand_in(trials),
                "trials": len(trials),
                "margin_worst": trials["margin"].min(),
                "summary": summary,
                "explanation": explanations.details(claim, told, trials, protocol),
                "kind": claim.kind,
                "threshold": claim.threshold,
            }
        )
    return pd.DataFrame(rows)


def _judge(claim: Claim, trials: pd.DataFrame, protocol: pd.DataFrame, full_size: bool) -> tuple[str, str]:
    """RULE, as code: the verdict, and one sentence on it. `protocol` has the uncounted rows under "authors"."""
    if not full_size:
        return "trial only", "These are not the paper's sizes, so there is no verdict."
    if trials.empty:
        return "not checked", explanations.no_trials(claim)
    if _decisive(trials)["margin"].isna().all() and not trials["supports"].all():
        return "not checked", "The default instance lacks a result that the claim needs."
    verdict = _by_share((~trials["supports"]).mean())
    summary = explanations.summary(claim, trials)
    if verdict == "fails" and _decisive(protocol)["supports"].any():
        verdict = "mostly fails"
        summary += " It rests on the authors' protocol."
    if claim.with_stand_in is None:
        return verdict, summary
    # Whatever DDAG does, it cannot save a claim that the other methods refute.
    return verdict + (", whatever DDAG does" if "fails" in verdict else "; DDAG untested"), summary


def _by_share(against: float) -> str:
    if against == 0:
        return "holds"
    if against <= FEW:
        return "mostly holds"
    if against < 1 / 2:
        return "holds more often than not"
    if against == 1 / 2:
        return "mixed"
    if against < 1 - FEW:
        return "fails more often than not"
    return "mostly fails" if against < 1 else "fails"


def _decisive(trials: pd.DataFrame) -> pd.DataFrame:
    return trials[trials["name"].isin([DEFAULT_SEED, f"the {AUTHORS}"])]
