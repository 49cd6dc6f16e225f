"""From runs to the tables and sentences of a notebook."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from ..methods import Method
from ..plotting import curve, label
from ..problems import Logistic
from ..simulation import Run
from ..tuning import Tuned

TIE = 0.01  # regrets closer than this share count as equal


def curves(runs: Iterable[Run]) -> pd.DataFrame:
    return pd.concat([curve(run.method.name, run.regret, run.diverged_at) for run in runs], ignore_index=True)


def settings_table(methods: Iterable[Method]) -> pd.DataFrame:
    def shown(value: object) -> str:
        return "" if value is None else ", ".join(f"{part:.4g}" for part in np.atleast_1d(np.asarray(value)))

    keys = ("eta", "beta1", "beta2", "decay")
    return pd.DataFrame({label(m.name): {key: shown(getattr(m, key, None)) for key in keys} for m in methods}).T


def steps_table(tuned: Mapping[str, Tuned]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            label(name): {
                "tuned for": best.objective,
                "η": ", ".join(f"{eta:.4g}" for eta in np.atleast_1d(best.eta)),
                "certified ρ": f"{best.certificate.rho:.5f}",
                "slowest loss found": f"{best.certificate.lower_bound or np.nan:.5f}",
            }
            for name, best in tuned.items()
        }
    ).T


def standings(runs: Iterable[Run]) -> pd.DataFrame:
    """The final regrets, best first, and the accuracy of a classifier."""
    ordered, rows = sorted(runs, key=lambda run: run.regret[-1]), {}
    for run in ordered:
        row = rows[label(run.method.name)] = {"final regret": f"diverged at k = {run.diverged_at}"}
        if not run.diverged:
            row["final regret"] = f"{run.regret[-1]:.5g}"
            row["times the best"] = f"{run.regret[-1] / ordered[0].regret[-1]:.2f}"
            if isinstance(run.problem, Logistic):
                row["accuracy"] = f"{run.problem.accuracy(run.x):.1%}"
    return pd.DataFrame(rows).T.fillna("")


def ranking(runs: Sequence[Run]) -> str:
    """Where oGGT stands, in a sentence or two."""
    final = {run.method.name: float(run.regret[-1]) for run in runs if not run.diverged}
    diverged = "".join(f" {label(run.method.name)} diverged." for run in runs if run.diverged)
    ours = final.pop("oggt", None)
    if ours is None or not final:
        return "There is no finished run of oGGT and of a rival to compare." + diverged
    rival = min(final, key=final.__getitem__)
    ratio, place = ours / final[rival], 1 + sum(value < ours for value in final.values())
    if abs(ratio - 1) <= TIE:
        return f"**oGGT ties with {label(rival)}**: their regrets differ by {abs(ratio - 1):.1%}." + diverged
    if ratio < 1:
        return f"**oGGT has the least regret**, {1 - ratio:.0%} below the runner-up, {label(rival)}." + diverged
    return (
        f"**oGGT does not have the least regret.** It takes place {place} of {len(runs)}, "
        f"with {ratio:.2f} times the regret of {label(rival)}.{diverged}"
    )
