"""From trials to verdicts, by one rule for all claims. The claims and the trials are in notebook 06."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

KEYS = ["experiment", "graph", "seed", "order", "objective"]  # what names a trial
DEFAULT, AUTHORS, TRIAL = "default instance", "authors' instance", "trial instance"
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
# Each kind of margin: its words when there is no difference to speak of, and its form when there is.
KINDS = {
    "rate": ("tie", "{margin:+.5f}"),
    "regret": ("tie", "{margin:+.1%}"),
    "ranking": ("no pair changes places", "{margin:+.1%}"),
    "equality": ("equal to rounding", "apart by {size:.0e}"),
    "steps": ("ruled out at every step", "open at {size:.0f} of the steps"),
}


class Unmeasured(Exception):
    """A trial lacks a result that a claim needs."""


class Claim(NamedTuple):
    text: str
    experiment: str
    measure: Callable[[pd.DataFrame], tuple[float, str]]  # from a trial, indexed by method, to a margin and its facts
    kind: str
    threshold: float  # a trial supports the claim if its margin is larger; negative for a claim of no difference

    def margin(self, trial: pd.DataFrame) -> tuple[float, str]:
        """NaN if the trial lacks a result: an absent rival is not a beaten one."""
        try:
            margin, facts = self.measure(trial)
        except Unmeasured as lack:
            return np.nan, str(lack)
        if self.threshold < margin <= 0:  # a difference that cannot be resolved has no sign
            return 0.0, facts
        return margin, facts + (", a tie" if abs(margin) <= self.threshold else "")


def margins(claims: Sequence[Claim], live: pd.DataFrame, study: pd.DataFrame, full_size: bool = True) -> pd.DataFrame:
    """One row per claim and trial. A stored trial counts only if its experiment also ran live, at full size."""
    study = study[study["experiment"].isin(live["experiment"]) & full_size]
    if (live["graph"] == "authors").any():
        study = study[study["graph"] != "authors"]
    seeds = f"{study.loc[study['graph'] == 'random', 'seed'].nunique()} seeds"
    rows = []
    for frame in (live, study):
        for (experiment, graph, seed, order, objective), trial in frame.groupby(KEYS, sort=False):
            own = (DEFAULT if seed == 0 else f"seed {seed}") if full_size else TRIAL
            instance = {"random": own if frame is live else seeds, "authors": AUTHORS}.get(str(graph), graph)
            results = trial.set_index("method")
            for claim in (claim for claim in claims if claim.experiment == experiment):
                rows.append((claim.text, instance, objective, order, seed, *claim.margin(results)))
    return pd.DataFrame(rows, columns=["claim", "instance", "objective", "order", "seed", "margin", "explanation"])


def median_interval(values: ArrayLike) -> tuple[float, float]:
    """The sign test's interval, which covers the median with at least 95% from six values on."""
    ordered = np.sort(np.asarray(values))
    outside = max(int(binom.ppf(0.025, len(ordered), 0.5)) - 1, 0)
    return float(ordered[outside]), float(ordered[-1 - outside])


def settings(claims: Sequence[Claim], measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and setting: the median margin, its interval, and whether every trial supports the claim."""

    def rows() -> Iterator[tuple[object, ...]]:
        for claim in claims:
            own = measured[measured["claim"] == claim.text]
            for keys, trials in own.groupby(["instance", "objective", "order"], sort=False):
                low, high = median_interval(values := trials["margin"])
                wins = int((values > claim.threshold).sum())
                counts = wins, len(values), wins == len(values)
                yield claim.text, *keys, values.median(), low, high, *counts, claim.kind, claim.threshold

    names = ["margin", "margin_low", "margin_high", "supporting", "trials", "supports", "kind", "threshold"]
    return pd.DataFrame(rows(), columns=["claim", "instance", "objective", "order", *names])


def verdicts(claims: Sequence[Claim], measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim. `margin` is the default (or trial) instance's, and `contrary` counts trials."""
    judged, rows, instance = settings(claims, measured), [], measured["instance"]
    seeded = (instance == DEFAULT) | instance.str.contains("seed")
    named = measured.assign(name=("the " + instance).mask(seeded, "seed " + measured["seed"].astype(str)))
    distinct = named.drop_duplicates(["claim", "name", "objective", "order"])  # live trials come first, and are kept
    for claim in claims:
        trials, supports = distinct[distinct["claim"] == claim.text], judged[judged["claim"] == claim.text]["supports"]
        trials = trials.assign(good=trials["margin"] > claim.threshold)
        protocol = trials[trials["objective"].isin(trials["objective"].head(1))]
        default = protocol[(protocol["name"] == "seed 0") | (protocol["instance"] == TRIAL)].head(1)
        shown = trials[trials.index.isin([*trials.index[:1], *default.index])]  # another seed is told beside it
        facts = " ".join(
            f"On {_place(row)}, with {_setting(row)}, {row['explanation']}." for _, row in shown.iterrows()
        )
        verdict, text = "trial only", "These are not the paper's sizes, so there is no verdict."
        if not (instance == TRIAL).any():
            verdict, text = _verdict(claim, trials, protocol[protocol["name"].isin(["seed 0", f"the {AUTHORS}"])])
        text = f"{facts or 'The real occupancy data was not available.'} {text}".strip()
        counts = supports.sum(), len(supports), (~trials["good"]).sum(), len(trials)
        first, worst = default["margin"].min(), trials["margin"].min()
        rows.append((claim.text, verdict, first, *counts, worst, text, claim.kind, claim.threshold))
    names = ["margin", "supporting", "settings", "contrary", "trials", "margin_worst", "explanation"]
    return pd.DataFrame(rows, columns=["claim", "verdict", *names, "kind", "threshold"])


def _verdict(claim: Claim, trials: pd.DataFrame, decisive: pd.DataFrame) -> tuple[str, str]:
    good, total = trials["good"], len(trials)
    if total and good.all():
        return "holds", f"No exception: 0 of {total} trials are against it."
    if decisive["margin"].isna().all():
        return "not checked", "The default instance has no result under this objective." if total else ""
    text = f"{(~good).sum()} of {total} trials are against it"
    kinds = {
        "by a tie": ~good & (trials["margin"].abs() <= claim.threshold),
        "for lack of a result": trials["margin"].isna(),
    }
    text += "".join(f" ({which.sum()} {kind})" for kind, which in kinds.items() if which.any())
    worst = _example(claim, "worst", trials.iloc[trials["margin"].argmin()])
    if decisive["good"].any():
        return "holds under stated conditions", f"{text}: {_where(trials, ~good)}. {worst}"
    if not good.any():
        return "fails", f"{text}. {worst} No trial supports it."
    best = _example(claim, "best", trials.iloc[trials["margin"].argmax()])
    return "fails", f"{text}. {worst} The other {good.sum()} support it: {_where(trials, good)}. {best}"


def _place(trial: pd.Series) -> str:
    return f"the {DEFAULT}" if trial["name"] == "seed 0" else str(trial["name"])


def _setting(trial: pd.Series) -> str:
    return f"objective {trial['objective']}" + ("" if trial["order"] == "time" else f" in order {trial['order']}")


def _example(claim: Claim, which: str, trial: pd.Series) -> str:
    margin = reading(trial["margin"], claim.kind, claim.threshold)
    opening = f"margin is {margin}" if margin[0] in "+-" else f"case reads '{margin}'"
    return f"The {which} {opening}, for {trial['name']} with {_setting(trial)}: {trial['explanation']}."


def _where(trials: pd.DataFrame, chosen: pd.Series) -> str:
    """The chosen trials by order and objective. A long list of seeds is counted."""
    places = []
    for order, stream in trials.groupby("order", sort=False):
        suffix = "" if order == "time" else f" in order {order}"
        if chosen[stream.index].all():
            places.append(f"all {len(stream)}{suffix}")
            continue
        objectives: dict[str, list[str]] = {}
        for objective, rows in stream.groupby("objective", sort=False):
            if len(names := rows.loc[chosen[rows.index], "name"]):
                seeds, drawn = names[names.str.startswith("seed")], rows["name"].str.startswith("seed").sum()
                listed = [f"{len(seeds)} of {drawn} seeds"] if len(seeds) > 5 else list(seeds)
                objectives.setdefault(", ".join([*listed, *names.drop(seeds.index)]), []).append(str(objective))
        places += [f"{names} with objective {' or '.join(keys)}{suffix}" for names, keys in objectives.items()]
    return "; ".join(places)


def reading(margin: float, kind: str, threshold: float) -> str:
    """A margin for a reader: in words if it lies within its threshold, and empty if there is none."""
    if np.isnan(margin):
        return ""
    words, form = KINDS[kind]
    return words if abs(margin) <= abs(threshold) else form.format(margin=margin, size=abs(margin))


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts or settings, as saved, with each margin as it reads. Settings gain an `interval`."""
    shown = frame.drop(columns=["kind", "threshold"])
    for column in (column for column in frame.columns if column.startswith("margin")):
        shown[column] = list(map(reading, frame[column], frame["kind"], frame["threshold"]))
    if "margin_low" in shown:
        ends = zip(shown["margin_low"], shown["margin_high"], strict=True)
        shown["interval"] = ["" if low == high else f"{low} to {high}" for low, high in ends]
    return shown
