"""What a notebook shows of a tuned or a designed method."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._html import Fact, view
from .._method_names import printed_name
from .._wording import bound_text
from ..analysis.certificate_view import certificate_facts

if TYPE_CHECKING:
    from .results import Tuned

MINIMISED = {
    "bound": "Algorithm 3's constant, ρ² cond(P) / (1 − ρ)²",
    "regret": "the gain of the certified regret bound",
    "rehearsal": "the regret on it",
}


def tuned_view(tuned: "Tuned") -> str:
    return view(f"Tuned method: {printed_name(tuned.method.name)}", _tuned_facts(tuned))


def designed_view(tuned: "Tuned", settings: Mapping[str, Any]) -> str:
    wrappers = [
        Fact("filter", _filter_text(settings) or "none"),
        Fact("preconditioner", _preconditioner_text(settings) or "none"),
        Fact("predictor", _predictor_text(settings) or "none"),
    ]
    return view(f"Designed method: {printed_name(tuned.method.name)}", [*_tuned_facts(tuned), *wrappers])


def with_settings(tuned_repr: str, settings: Mapping[str, Any]) -> str:
    """The repr of a `Tuned`, with a design's wrappers before its last bracket."""
    text = tuned_repr.removesuffix(")")
    if "memory" in settings:
        text += f", filter({_filter_text(settings)})"
    if "K" in settings:
        text += f", preconditioner({_preconditioner_text(settings)})"
    if "poles" in settings:
        text += f", predictor({_predictor_text(settings)})"
    return text + ")"


def _tuned_facts(tuned: "Tuned") -> list[Fact]:
    if tuned.objective == "rate":
        objective = Fact("tuned for", "rate")
    else:
        value = bound_text(tuned.value, digits=5)
        objective = Fact("tuned for", f"{tuned.objective}: {value}", MINIMISED.get(tuned.objective, ""))
    return [*certificate_facts(tuned.certificate), objective]


def _filter_text(settings: Mapping[str, Any]) -> str:
    if "memory" not in settings:
        return ""
    return f"memory={settings['memory']:.6g}, share={settings['share']:.6g}"


def _preconditioner_text(settings: Mapping[str, Any]) -> str:
    if "K" not in settings:
        return ""
    eigenvalues = np.linalg.eigvalsh(settings["K"])
    d = len(eigenvalues)
    return f"K of shape ({d}, {d}), eigenvalues {eigenvalues[0]:.4g} to {eigenvalues[-1]:.4g}"


def _predictor_text(settings: Mapping[str, Any]) -> str:
    if "poles" not in settings:
        return ""
    frequencies = ", ".join(f"{frequency:.6g}" for frequency in settings["frequencies"])
    return f"frequencies=[{frequencies}], degree={settings['degree']}"
