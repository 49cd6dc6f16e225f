"""From trials to verdicts, by one rule for all claims."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom

from .claims import CLAIMS, Claim
from .trials import KEYS

DEFAULT, AUTHORS = "default instance", "authors' instance"
RULE = (
    "A trial supports a claim if its margin exceeds the claim's threshold: 1% for a regret and 1e-5 for a rate, so "
    "a tie is no support. A setting is an instance, an objective and, for occupancy, a stream order. Over many seeds, "
    "a setting supports a claim if the whole 95% interval of the median margin does. A claim **holds** if every "
    "setting supports it. It **fails** if the authors' protocol supports it on neither the default nor the authors' "
    "instance. Otherwise it **holds under stated conditions**. Without real data it is **not checked**."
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
                rows.append((claim.text, instance, objective, order, seed, *claim.measure(trial.set_index("method"))))
    return pd.DataFrame(rows, columns=["claim", "instance", "objective", "order", "seed", "margin", "explanation"])


def median_interval(values: Any) -> tuple[float, float]:
    """The sign test's interval, which covers the median with at least 95% from six values on."""
    ordered = np.sort(values)
    outside = max(int(binom.ppf(0.025, len(ordered), 0.5)) - 1, 0)
    return float(ordered[outside]), float(ordered[-1 - outside])


def settings(measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and setting: the median margin, its interval, and whether it supports the claim."""

    def rows() -> Iterator[tuple[Any, ...]]:
        for claim in CLAIMS:
            own = measured[measured["claim"] == claim.text]
            for keys, trials in own.groupby(["instance", "objective", "order"], sort=False):
                low, high = median_interval(values := trials["margin"])
                wins = int((values > claim.threshold).sum())
                yield claim.text, *keys, values.median(), low, high, wins, len(values), low > claim.threshold

    names = ["margin", "margin_low", "margin_high", "supporting", "trials", "supports"]
    return pd.DataFrame(rows(), columns=["claim", "instance", "objective", "order", *names])


def verdicts(measured: pd.DataFrame) -> pd.DataFrame:
    """One row per claim. The margin is that of the first setting: the default instance and objective."""
    judged = settings(measured)
    rows = [_verdict(claim, *(f[f["claim"] == claim.text] for f in (measured, judged))) for claim in CLAIMS]
    return pd.DataFrame(rows, columns=["claim", "verdict", "margin", "supporting", "settings", "explanation"])


def _verdict(claim: Claim, trials: pd.DataFrame, judged: pd.DataFrame) -> tuple[Any, ...]:
    if trials.empty:
        return claim.text, "not checked", np.nan, 0, 0, "The real occupancy data was not available."
    first = trials.iloc[0]
    own = judged[judged["instance"].isin([DEFAULT, AUTHORS]) & (judged["objective"] == first["objective"])]
    verdict = "holds under stated conditions" if own["supports"].any() else "fails"
    order = "" if claim.experiment == "tracking" else f" and order {first['order']}"
    text = f"On the default instance, with objective {first['objective']}{order}, {first['explanation']}."
    if judged["supports"].all():
        verdict = "holds"
    elif judged["supports"].any():
        places = pd.Series({objective: _where(rows) for objective, rows in judged.groupby("objective", sort=False)})
        for place in places.unique():
            named = places.index[places == place]
            which = "any objective" if len(named) == len(places) > 1 else f"objective {' or '.join(named)}"
            text += f" With {which}, it holds {place}."
    else:
        text += " No setting supports the claim."
    return claim.text, verdict, first["margin"], judged["supports"].sum(), len(judged), text


def _where(judged: pd.DataFrame) -> str:
    """The supporting settings or the others, whichever list is shorter."""
    good = judged["supports"]
    if good.all() or not good.any():
        return "everywhere" if good.all() else "nowhere"
    few = good if good.mean() <= 0.5 else ~good
    names = []
    for order, rows in judged.groupby("order", sort=False):
        listed = rows.loc[few[rows.index], "instance"]
        if len(listed) == len(rows):
            names.append(f"order {order}")
        elif len(listed):
            names.append(
                ", ".join(f"the {name}" for name in listed) + ("" if order == "time" else f" in order {order}")
            )
    return ("only for " if few is good else "except for ") + " and ".join(names)


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts or settings with each margin in its claim's own form."""
    forms, shown = frame["claim"].map({claim.text: claim.form for claim in CLAIMS}), frame.copy()
    for column in (column for column in frame.columns if column.startswith("margin")):
        shown[column] = ["" if np.isnan(v) else form.format(v) for form, v in zip(forms, frame[column], strict=True)]
    return shown
