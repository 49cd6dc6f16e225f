"""The settings of oGGT that tuning cannot tell apart, and their regrets, for notebook 04."""

import pandas as pd
from matplotlib.figure import Figure

from ..methods import variant
from ..plotting import canvas, legend, line
from ..problems import Problem
from ..simulation import simulate_many
from ..tuning import OBJECTIVES, Tuned, shares
from ..tuning.objectives import Scorer
from ..tuning.oggt import Parameters


def tied_regrets(oggt: Tuned, problem: Problem) -> pd.DataFrame:
    """A row for each pair of shares, a2 and a5, that scores as the tuned oGGT does, with its final regret.

    The rows go from the fastest agreement to the slowest, so tuning took the first. There are none if nothing ties.
    """
    objective = OBJECTIVES[oggt.objective]
    network = oggt.method.network
    scorer = Scorer(objective, oggt.certificate.curvature)
    settings = list(shares.tied(Parameters.of(oggt.eta), network, scorer))
    runs = simulate_many([variant("oggt", network, each.etas) for each in settings], problem, keep_x=False)
    rows = [(each.p, each.q, run.regret[-1]) for each, run in zip(settings, runs, strict=True)]
    return pd.DataFrame(rows, columns=["a2", "a5", "regret"])


def tied_figure(tied: pd.DataFrame, rival: str, rivals_regret: float, title: str) -> Figure:
    """Each tied setting's regret, beside that of the best other variant."""
    with canvas(height=2.9) as (figure, (axes,)):
        places = range(1, len(tied) + 1)
        axes.plot(places, tied["regret"], ".", color="0.45", markersize=4, label="oGGT, a tied setting")
        axes.plot(1, tied["regret"].iloc[0], "*", color="black", markersize=10, label="oGGT as tuned")
        line(axes, rival, [1, len(tied)], [rivals_regret] * 2)
        axes.set(xlabel="settings, by falling speed of agreement", ylabel=r"$\mathrm{Reg}^K$")
        axes.set_title(title, parse_math=False)
        legend(figure, 2)
    return figure
