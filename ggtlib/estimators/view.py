"""What a notebook shows of an estimator."""

from typing import TYPE_CHECKING, Any

from .._arrays import Array
from .._html import MOST_LISTED, Fact, counted, listed, shortened, steps_fact, view
from .._method_names import printed_name
from .._wording import rate_text
from ..learning.online import Online
from ..learning.outcome import guess_text
from ..learning.scores import Score, score_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def unfitted_view(title: str, parameters: dict[str, Any]) -> str:
    facts = [Fact(name, shortened(value)) for name, value in parameters.items() if value is not None]
    return view(f"{title}, not fitted", facts)


def fitted_view(
    title: str,
    online: Online,
    weights: dict[str, float],
    intercept: float,
    classes: Array | None,
    scores: dict[str, Score],
) -> str:
    method = online.method
    network = method.network
    facts = [
        Fact("learnt", f"{counted(online.rows, 'row')} on {counted(network.n, 'node')}", listed(network.labels)),
        Fact("weights", _weights_text(weights), "the nodes' mean, in the units of X"),
        Fact("intercept", f"{intercept:.4g}"),
    ]
    if classes is not None:
        facts.append(Fact("classes", listed(classes), "a positive weight speaks for the second"))
    facts.append(Fact("method", printed_name(method.name)))
    if method.eta is not None:
        facts.append(steps_fact(method.eta))
    facts.append(_rate_fact(online))
    if online.settings.regret:
        facts.append(Fact("regret", f"{online.history.total:.6g}", f"over {counted(online.history.steps, 'step')}"))
    return view(title, facts + _score_facts(online, scores))


def _weights_text(weights: dict[str, float]) -> str:
    first = [f"{shortened(name)}: {weight:.4g}" for name, weight in list(weights.items())[:MOST_LISTED]]
    left_out = len(weights) - len(first)
    return ", ".join(first) + (f" and {left_out:,} more" if left_out else "")


def _rate_fact(online: Online) -> Fact:
    if online.certificate is None:
        return Fact("rate ρ", "no certificate")
    worth = "a guarantee" if online.guaranteed else "no guarantee"
    return Fact("rate ρ", rate_text(online.certificate.rho), f"{worth} for these rows")


def _score_facts(online: Online, scores: dict[str, Score]) -> list[Fact]:
    meanings = {
        "mean": "the fitted models, on the rows that they learnt",
        "online": "on each row before it was learnt",
        "alone": "likewise, had each node learnt by itself",
        "guess": f"by {guess_text(online.settings)}",
    }
    return [Fact(key, score_text(scores[key]), meaning) for key, meaning in meanings.items() if key in scores]


def draw_history(online: Online, ax: "Axes | None") -> "Axes":
    from .._drawing.axes import given_or_new  # matplotlib is slow to import
    from .._drawing.styles import line

    axes = given_or_new(ax)
    steps, regret = online.history.curve()
    line(axes, online.method.name, steps, regret / steps)
    if regret.min() > 0:
        axes.set(xscale="log", yscale="log")
    axes.set(xlabel="step $k$", ylabel=r"regret rate $\mathrm{Reg}^k / k$")
    for text in axes.legend(fontsize="small", handlelength=3.2).get_texts():
        text.set_parse_math(False)  # a user's method may have any name
    return axes
