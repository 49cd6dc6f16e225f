"""From runs to the tables and sentences of a notebook."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._wording import lower_rate_text, rate_text
from ..methods import Method
from ..methods.baselines import Baseline
from ..plotting import curve, label
from ..problems import Logistic
from ..simulation import Run
from ..tuning import BASELINES, Tuned

TIE = 0.01  # regrets closer than this share count as equal
SETTINGS = ("eta", "beta1", "beta2", "beta3", "eps", "decay", "bias_correction")


def curves(runs: Iterable[Run]) -> pd.DataFrame:
    """The regret curves of all runs in one table, as `plotting.regret_figure` takes it.

    Parameters
    ----------
    runs : iterable of Run
        Of different methods, on one problem.

    Returns
    -------
    DataFrame
        With the columns method, status, k, regret and regret_rate, at geometrically spaced steps k.

    Examples
    --------
    >>> instance = ggt.paper.tracking(n=3)
    >>> methods = [ggt.variant(name, instance.network, 0.005) for name in ("d-gt", "doo-gt")]
    >>> runs = ggt.simulate_many(methods, instance.problem(horizon=20))
    >>> ggt.paper.curves(runs)["k"].max().item()
    20
    """
    return pd.concat([curve(run.method.name, run.regret, run.diverged_at) for run in runs], ignore_index=True)


def settings_table(methods: Iterable[Method]) -> pd.DataFrame:
    """Each method's step and the baselines' other settings. A setting that a method lacks stays empty.

    Parameters
    ----------
    methods : iterable of Method
        Variants or baselines.

    Returns
    -------
    DataFrame
        Text, with a row for each method.

    Examples
    --------
    >>> ggt.paper.settings_table([ggt.methods.DOG(ggt.read_network("ring:3"), 0.25)]).loc["DOG", "eta"]
    '0.25'
    """
    rows = {}
    for method in methods:
        rows[label(method.name)] = {name: _numbers(getattr(method, name, None)) for name in SETTINGS}
    return pd.DataFrame(rows).T


def search_edges(baselines: Iterable[Baseline]) -> str:
    """Which settings of tuned baselines lie at an end of the range that the search may try.

    Parameters
    ----------
    baselines : iterable of Baseline
        From `tune_baseline`.

    Returns
    -------
    str
        One sentence.

    Examples
    --------
    >>> ggt.paper.search_edges([ggt.methods.GTAdam(ggt.read_network("ring:3"), 0.1, beta1=0)])
    'The search ended at an end of its range for GTAdam (beta1 = 0).'
    """
    found = []
    for baseline in baselines:
        at_ends = []
        for name, axis in BASELINES[baseline.name].axes.items():
            value = getattr(baseline, name)
            ends = [axis.value(int(place)) for place in (axis.least, axis.most) if np.isfinite(place)]
            if value in ends:
                at_ends.append(f"{name} = {_number(value)}")
        if at_ends:
            found.append(f"{label(baseline.name)} ({', '.join(at_ends)})")
    if not found:
        return "The search ended inside the range of every setting."
    return f"The search ended at an end of its range for {' and '.join(found)}."


def steps_table(tuned: Mapping[str, Tuned]) -> pd.DataFrame:
    """Each variant's tuned step, its certified rate, and the rate on the slowest loss that was found.

    Parameters
    ----------
    tuned : dict of str to Tuned
        By the method's name, as from `tune_variants`.

    Returns
    -------
    DataFrame
        Text, with a row for each method. The certified rate is rounded up, and the other down.

    Examples
    --------
    >>> best = ggt.tune("d-nids", ggt.read_network("ring:4"), ggt.Curvature(1, 10))
    >>> ggt.paper.steps_table({"d-nids": best}).loc["D-NIDS", "tuned for"]
    'rate'
    """
    rows = {}
    for name, best in tuned.items():
        rows[label(name)] = {
            "tuned for": best.objective,
            "η": _numbers(best.eta),
            "certified ρ": rate_text(best.certificate.rho),
            "slowest loss found": lower_rate_text(best.certificate.lower_bound or np.nan),
        }
    return pd.DataFrame(rows).T


def _numbers(values: ArrayLike | None) -> str:
    if values is None:
        return ""
    if isinstance(values, bool):
        return "yes" if values else "no"
    return ", ".join(_number(value) for value in np.atleast_1d(values))


def _number(value: float) -> str:
    text = f"{value:.4g}"
    if text == "1" and value < 1:  # a memory just below 1, which 1 itself may not be
        return f"1 - {1 - value:.1g}"
    return text


def standings(runs: Iterable[Run]) -> pd.DataFrame:
    """The final regrets, best first, and the accuracy of a classifier.

    Parameters
    ----------
    runs : iterable of Run
        Of different methods, on one problem. Runs of a classifier must have kept their x.

    Returns
    -------
    DataFrame
        Text, with a row for each method.

    Examples
    --------
    >>> instance = ggt.paper.tracking(n=3)
    >>> methods = [ggt.variant(name, instance.network, 0.005) for name in ("d-gt", "doo-gt")]
    >>> runs = ggt.simulate_many(methods, instance.problem(horizon=20))
    >>> ggt.paper.standings(runs)["times the best"].tolist()
    ['1.00', '1.00']
    """
    ordered = sorted(runs, key=lambda run: run.regret[-1])
    rows = {label(run.method.name): _standing(run, best=ordered[0]) for run in ordered}
    return pd.DataFrame(rows).T.fillna("")


def _standing(run: Run, best: Run) -> dict[str, str]:
    if run.diverged:
        return {"final regret": f"diverged at k = {run.diverged_at}"}
    row = {"final regret": f"{run.regret[-1]:.5g}", "times the best": f"{run.regret[-1] / best.regret[-1]:.2f}"}
    if isinstance(run.problem, Logistic):
        row["accuracy"] = f"{run.problem.accuracy(run.x):.1%}"
    return row


def ranking(runs: Collection[Run]) -> str:
    """Where oGGT stands at the last step, and which methods diverged. Regrets within 1% tie.

    Parameters
    ----------
    runs : collection of Run
        Of different methods, on one problem.

    Returns
    -------
    str
        Markdown. It does not say how the methods were tuned; `tuned_how` does.

    Examples
    --------
    >>> instance = ggt.paper.tracking(n=3)
    >>> methods = [ggt.variant(name, instance.network, 0.005) for name in ("d-gt", "doo-gt")]
    >>> runs = ggt.simulate_many(methods, instance.problem(horizon=20))
    >>> ggt.paper.ranking(runs)
    'There is no finished run of oGGT and of a rival to compare.'
    """
    divergences = [f"{label(run.method.name)} diverged." for run in runs if run.diverged]
    return " ".join([_place_of_oggt(runs), *divergences])


def _place_of_oggt(runs: Collection[Run]) -> str:
    rivals = {run.method.name: float(run.regret[-1]) for run in runs if not run.diverged}
    ours = rivals.pop("oggt", None)
    if ours is None or not rivals:
        return "There is no finished run of oGGT and of a rival to compare."
    best = min(rivals, key=lambda name: rivals[name])
    ratio = ours / rivals[best]
    if abs(ratio - 1) <= TIE:
        return f"**oGGT ties with {label(best)}**: their regrets differ by {abs(ratio - 1):.1%}."
    if ratio < 1:
        return f"**oGGT has the least regret**, {1 - ratio:.0%} below the runner-up, {label(best)}."
    ahead = [name for name, regret in rivals.items() if regret < ours]
    if len(ahead) == len(runs) - 1:
        place = f"**oGGT is last** of {len(runs)}"
    else:
        place = f"**oGGT does not have the least regret.** It takes place {len(ahead) + 1} of {len(runs)}"
    return f"{place}, with {ratio:.2f} times the regret of {label(best)}."
