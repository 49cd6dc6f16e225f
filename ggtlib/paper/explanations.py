"""The sentences that go with a verdict.

`trials` has one row for each distinct trial of a claim: the columns of `verdicts.margins`, the instance's `name`, and
whether the trial `supports` the claim.
"""

import pandas as pd

from .claims import DEFAULT, DEFAULT_SEED, Claim, reading

MOST_SEEDS_LISTED = 5  # more are counted, to keep the sentence short


def facts(trials: pd.DataFrame) -> str:
    """What was measured in each of these trials."""
    if trials.empty:
        return "The real occupancy data was not available."
    sentences = []
    for _, trial in trials.iterrows():
        place = f"the {DEFAULT}" if trial["name"] == DEFAULT_SEED else trial["name"]
        sentences.append(f"On {place}, with {_setting(trial)}, {trial['explanation']}.")
    return " ".join(sentences)


def why_it_holds(trials: pd.DataFrame) -> str:
    return f"No exception: 0 of {len(trials)} trials are against it."


def why_not_checked(trials: pd.DataFrame) -> str:
    return "" if trials.empty else "The default instance has no result under this objective."


def conditions(claim: Claim, trials: pd.DataFrame) -> str:
    """Where a claim that holds under conditions does not."""
    return f"{_count_against(claim, trials)}: {_where(trials, ~trials['supports'])}. {_worst(claim, trials)}"


def why_it_fails(claim: Claim, trials: pd.DataFrame) -> str:
    against = f"{_count_against(claim, trials)}. {_worst(claim, trials)}"
    supports = trials["supports"]
    if not supports.any():
        return f"{against} No trial supports it."
    return f"{against} The other {supports.sum()} support it: {_where(trials, supports)}. {_best(claim, trials)}"


def _count_against(claim: Claim, trials: pd.DataFrame) -> str:
    against = ~trials["supports"]
    ties = against & (trials["margin"].abs() <= claim.threshold)
    unmeasured = trials["margin"].isna()
    text = f"{against.sum()} of {len(trials)} trials are against it"
    if ties.any():
        text += f" ({ties.sum()} by a tie)"
    if unmeasured.any():
        text += f" ({unmeasured.sum()} for lack of a result)"
    return text


def _worst(claim: Claim, trials: pd.DataFrame) -> str:
    return f"The worst {_example(claim, trials.iloc[trials['margin'].argmin()])}"


def _best(claim: Claim, trials: pd.DataFrame) -> str:
    return f"The best {_example(claim, trials.iloc[trials['margin'].argmax()])}"


def _example(claim: Claim, trial: pd.Series) -> str:
    margin = reading(trial["margin"], claim.kind, claim.threshold)
    is_number = margin.startswith(("+", "-"))
    opening = f"margin is {margin}" if is_number else f"case reads '{margin}'"
    return f"{opening}, for {trial['name']} with {_setting(trial)}: {trial['explanation']}."


def _setting(trial: pd.Series) -> str:
    return f"objective {trial['objective']}{_in_order(trial['order'])}"


def _in_order(order: object) -> str:
    """Tracking has only the order "time", which goes without saying."""
    return "" if order == "time" else f" in order {order}"


def _where(trials: pd.DataFrame, chosen: pd.Series) -> str:
    """The chosen trials, by stream order and objective."""
    places = []
    for order, stream in trials.groupby("order", sort=False):
        if chosen[stream.index].all():
            places.append(f"all {len(stream)}{_in_order(order)}")
            continue
        for instances, objectives in _objectives_by_instances(stream, chosen).items():
            places.append(f"{instances} with objective {' or '.join(objectives)}{_in_order(order)}")
    return "; ".join(places)


def _objectives_by_instances(trials: pd.DataFrame, chosen: pd.Series) -> dict[str, list[str]]:
    """Objectives under which the same instances are chosen share one phrase."""
    objectives: dict[str, list[str]] = {}
    for objective, rows in trials.groupby("objective", sort=False):
        names = rows.loc[chosen[rows.index], "name"]
        if len(names):
            instances = _list_instances(list(names), among=list(rows["name"]))
            objectives.setdefault(instances, []).append(str(objective))
    return objectives


def _list_instances(names: list[str], among: list[str]) -> str:
    """The seeds, listed or counted, and then the other instances."""
    seeds = [name for name in names if name.startswith("seed")]
    others = [name for name in names if name not in seeds]
    if len(seeds) <= MOST_SEEDS_LISTED:
        return ", ".join([*seeds, *others])
    all_seeds = [name for name in among if name.startswith("seed")]
    return ", ".join([f"{len(seeds)} of {len(all_seeds)} seeds", *others])
