"""From runs to the tables and sentences of a notebook."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..methods import Method
from ..plotting import curve, label
from ..problems import Logistic
from ..simulation import Run
from ..tuning import Tuned

TIE = 0.01  # regrets closer than this share count as equal
SETTINGS = ("eta", "beta1", "beta2", "decay")


def curves(runs: Iterable[Run]) -> pd.DataFrame:
    """The regret curves of all runs in one table, as `plotting.regret_figure` takes it."""
    return pd.concat([curve(run.method.name, run.regret, run.diverged_at) for run in runs], ignore_index=True)


def settings_table(methods: Iterable[Method]) -> pd.DataFrame:
    """Each method's step and the baselines' other settings. A setting that a method lacks stays empty."""
    rows = {}
    for method in methods:
        rows[label(method.name)] = {name: _numbers(getattr(method, name, None)) for name in SETTINGS}
    return pd.DataFrame(rows).T


def steps_table(tuned: Mapping[str, Tuned]) -> pd.DataFrame:
    """Each variant's tuned step, its certified rate, and the rate on the slowest loss that was found."""
    rows = {}
    for name, best in tuned.items():
        rows[label(name)] = {
            "tuned for": best.objective,
            "η": _numbers(best.eta),
            "certified ρ": f"{best.certificate.rho:.5f}",
            "slowest loss found": f"{best.certificate.lower_bound or np.nan:.5f}",
        }
    return pd.DataFrame(rows).T


def _numbers(values: ArrayLike | None) -> str:
    if values is None:
        return ""
    return ", ".join(f"{value:.4g}" for value in np.atleast_1d(values))


def standings(runs: Iterable[Run]) -> pd.DataFrame:
    """The final regrets, best first, and the accuracy of a classifier."""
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


def ranking(runs: Sequence[Run]) -> str:
    """Where oGGT stands, and which methods diverged."""
    divergences = [f"{label(run.method.name)} diverged." for run in runs if run.diverged]
    return " ".join([_place_of_oggt(runs), *divergences])


def _place_of_oggt(runs: Sequence[Run]) -> str:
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
    return (
        f"**oGGT does not have the least regret.** It takes place {len(ahead) + 1} of {len(runs)}, "
        f"with {ratio:.2f} times the regret of {label(best)}."
    )
