"""From trials to verdicts, by one rule for all claims."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

from .claims import CLAIMS, Claim
from .trials import KEYS

DEFAULT, AUTHORS = "default instance", "authors' instance"
RULE = (
    "A trial is one instance under one objective and, for occupancy, one stream order. It supports a claim if its "
    "margin exceeds the claim's threshold. A lead must exceed 1% in regret or 1e-5 in rate, so a tie is no support, "
    "and two methods change places if each leads by 1% at some frequency. A trial that lacks a method is no support. "
    "A claim **holds** only if every trial supports it. It **fails** if the authors' protocol supports it on neither "
    "the default nor the authors' instance. Otherwise it **holds under stated conditions**. Without real data, or "
    "without a result under that protocol, it is **not checked**. The default instance is also a seed of the study, "
    "and counts once."
)


def margins(live: pd.DataFrame, study: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and trial. A stored trial counts only if its experiment also ran live, on real data."""
    study = study[study["experiment"].isin(live["experiment"])]
    if (live["graph"] == "authors").any():
        study = study[study["graph"] != "authors"]
    seeds = f"{study.loc[study['graph'] == 'random', 'seed'].nunique()} seeds"
    rows = []
    for frame, random in ((live, DEFAULT), (study, seeds)):
        for (experiment, graph, seed, order, objective), trial in frame.groupby(KEYS, sort=False):
            instance = {"random": random, "authors": AUTHORS}.get(str(graph), graph)
            for claim in (claim for claim in CLAIMS if claim.experiment == experiment):
                rows.append((claim.text, instance, objective, order, seed, *claim.margin(trial.set_index("method"))))
    return pd.DataFrame(rows, columns=["claim", "instance", "objective", "order", "seed", "margin", "explanation"])


def median_interval(values: ArrayLike) -> tuple[float, float]:
    """The sign test's interval, which covers the median with at least 95% from six values on."""
    ordered = np.sort(np.asarray(values))
    outside = max(int(binom.ppf(0.025, len(ordered), 0.5)) - 1, 0)
    return float(ordered[outside]), float(ordered[-1 - outside])


def settings(measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and setting: the median margin, its interval, and whether every trial supports the claim."""

    def rows() -> Iterator[tuple[object, ...]]:
        for claim in CLAIMS:
            own = measured[measured["claim"] == claim.text]
            for keys, trials in own.groupby(["instance", "objective", "order"], sort=False):
                low, high = median_interval(values := trials["margin"])
                wins = int((values > claim.threshold).sum())
                yield claim.text, *keys, values.median(), low, high, wins, len(values), wins == len(values)

    names = ["margin", "margin_low", "margin_high", "supporting", "trials", "supports"]
    return pd.DataFrame(rows(), columns=["claim", "instance", "objective", "order", *names])


def verdicts(measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim. `margin` is that of the default instance and objective, and `contrary` counts trials."""
    judged, rows = settings(measured), []
    random = (measured["instance"] == DEFAULT) | measured["instance"].str.endswith(" seeds")
    named = measured.assign(name=("the " + measured["instance"]).mask(random, "seed " + measured["seed"].astype(str)))
    distinct = named.drop_duplicates(["claim", "name", "objective", "order"])  # live trials come first, and are kept
    for claim in CLAIMS:
        trials, supports = distinct[distinct["claim"] == claim.text], judged[judged["claim"] == claim.text]["supports"]
        margin, good = trials["margin"], trials["margin"] > claim.threshold
        verdict, text = _verdict(claim, trials.assign(good=good))
        first = margin.iloc[0] if len(trials) else np.nan
        counts = supports.sum(), len(supports), (~good).sum(), len(trials)
        rows.append((claim.text, verdict, first, *counts, margin.min(), text))
    names = ["margin", "supporting", "settings", "contrary", "trials", "margin_worst"]
    return pd.DataFrame(rows, columns=["claim", "verdict", *names, "explanation"])


def _verdict(claim: Claim, trials: pd.DataFrame) -> tuple[str, str]:
    if trials.empty:
        return "not checked", "The real occupancy data was not available."
    first, good, total = trials.iloc[0], trials["good"], len(trials)
    text = f"On the default instance, with {_setting(first)}, {first['explanation']}."
    own = trials[trials["instance"].isin([DEFAULT, AUTHORS]) & (trials["objective"] == first["objective"])]
    if good.all():
        return "holds", f"{text} No exception: 0 of {total} trials are against it."
    if own["margin"].isna().all():
        return "not checked", text
    text += f" {(~good).sum()} of {total} trials are against it"
    kinds = {
        "by a tie": ~good & (trials["margin"].abs() <= claim.threshold),
        "for lack of a result": trials["margin"].isna(),
    }
    text += "".join(f" ({which.sum()} {kind})" for kind, which in kinds.items() if which.any())
    worst = _example(claim, "worst", trials.iloc[trials["margin"].argmin()])
    if own["good"].any():
        return "holds under stated conditions", f"{text}: {_where(trials, ~good)}. {worst}"
    if not good.any():
        return "fails", f"{text}. {worst} No trial supports it."
    best = _example(claim, "best", trials.iloc[trials["margin"].argmax()])
    return "fails", f"{text}. {worst} The other {good.sum()} support it: {_where(trials, good)}. {best}"


def _setting(trial: pd.Series) -> str:
    return f"objective {trial['objective']}" + ("" if trial["order"] == "time" else f" in order {trial['order']}")


def _example(claim: Claim, kind: str, trial: pd.Series) -> str:
    margin = claim.form.format(trial["margin"])
    return f"The {kind} margin is {margin}, for {trial['name']} with {_setting(trial)}: {trial['explanation']}."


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


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts or settings with each margin in its claim's own form."""
    forms, shown = frame["claim"].map({claim.text: claim.form for claim in CLAIMS}), frame.copy()
    for column in (column for column in frame.columns if column.startswith("margin")):
        shown[column] = ["" if np.isnan(v) else form.format(v) for form, v in zip(forms, frame[column], strict=True)]
    return shown
