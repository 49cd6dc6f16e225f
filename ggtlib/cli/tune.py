"""`ggt tune`: find the best certified step of one method, or rank the variants that run on the network."""

from argparse import Namespace

from .. import analysis, tuning
from .._wording import bound_text, lower_rate_text, rate_text
from ..analysis import NoCertificate
from ..analysis.errors import TooLarge
from ..analysis.plant_choice import ENVELOPE
from ..curvature import Curvature
from ..files import save_certificate
from ..methods import VARIANTS
from ..methods.push_pull import PUSH_PULL
from ..methods.svl import SVL
from ..network import Network
from ..tuning import Tuned
from ..tuning.cores import has_svl
from ..tuning.results import best_first
from .certificate_text import (
    certificate_facts,
    certificate_text,
    is_conditional,
    labelled,
    refusal_facts,
    refuse,
    steps_text,
)
from .console import SUCCESS, Console, Facts
from .inputs import given_network_and_curvature


def tune(options: Namespace, console: Console) -> int:
    network, curvature = given_network_and_curvature(options, console)
    if options.method.lower() == "all":
        return _tune_all(network, curvature, options, console)
    return _tune_one(network, curvature, options, console)


def _tune_one(network: Network, curvature: Curvature, options: Namespace, console: Console) -> int:
    try:
        best = _tuned(options.method, network, curvature, options)
    except NoCertificate as error:
        return refuse(console, error, options.method)
    _notify_if_it_needs_loss(best, curvature, options, console)
    text = certificate_text(best.certificate)
    if options.objective != "rate":
        text += "\n" + labelled(options.objective, bound_text(best.value))
    _save_if_asked(best, options)
    console.result(_facts(best, options.objective), text)
    return SUCCESS


def _tune_all(network: Network, curvature: Curvature, options: Namespace, console: Console) -> int:
    ranked: list[Tuned] = []
    failures: dict[str, Exception] = {}
    for name in _contenders(network, curvature):
        try:
            ranked.append(_tuned(name, network, curvature, options))
        except (NoCertificate, TooLarge) as error:
            failures[name] = error
        else:
            console.progress(f"tuned {name}")
    if not ranked:
        errors = list(failures.values())
        if all(isinstance(error, TooLarge) for error in errors):  # nothing was tried, so it is the input that is bad
            raise errors[0]
        cause = f"; the first: {errors[0]}" if network.changes else ""  # it may be the graphs, and say what would do
        return refuse(console, f"no method has a rate below 1{cause}", options.method)

    ranked = best_first(ranked)
    for tuned in ranked:
        _notify_if_it_needs_loss(tuned, curvature, options, console)
    best = ranked[0]
    facts = _facts(best, options.objective) | {"ranking": _ranking_facts(ranked, failures)}
    _save_if_asked(best, options)
    console.result(facts, _ranking_text(ranked, failures, options.objective))
    return SUCCESS


def _contenders(network: Network, curvature: Curvature) -> list[str]:
    if network.directed:
        return [PUSH_PULL]
    if not network.changes:
        return list(VARIANTS)
    variants = [name for name in VARIANTS if name != "d-pgpda"]  # it weighs each node by its degree
    return [*variants, SVL] if has_svl(network, curvature) else variants


def _contenders_text(network: Network) -> str:
    if network.directed:
        return "the others need two-way links"
    if network.changes:
        return "those that run on these graphs; --method full may be faster"
    return "the paper's eight; --method full is usually faster"


def _tuned(name: str, network: Network, curvature: Curvature, options: Namespace) -> Tuned:
    return tuning.tune(
        name, network, curvature, options.objective, seed=options.seed, link_failure=options.link_failure
    )


def _notify_if_it_needs_loss(tuned: Tuned, curvature: Curvature, options: Namespace, console: Console) -> None:
    """A step that was tuned for links that fail may be too long for links that do not."""
    if not options.link_failure:
        return
    try:
        analysis.certify(tuned.method, curvature)
    except NoCertificate:
        console.notify(
            f"this step of {tuned.method.name} has no certificate on perfect links, and may diverge if they fail "
            f"less often than {options.link_failure:g}"
        )


def _save_if_asked(best: Tuned, options: Namespace) -> None:
    if options.save:
        save_certificate(best.certificate, options.save)


def _facts(best: Tuned, objective: str) -> Facts:
    return certificate_facts(best.certificate) | {"objective": objective, "value": best.value}


def _ranking_facts(ranked: list[Tuned], failures: dict[str, Exception]) -> list[Facts]:
    certified = [certificate_facts(tuned.certificate) | {"value": tuned.value} for tuned in ranked]
    refused = [refusal_facts(error, name) for name, error in failures.items()]
    return certified + refused


def _ranking_text(ranked: list[Tuned], failures: dict[str, Exception], objective: str) -> str:
    """A table of the certified methods, then the others with their reasons, then what the rates mean."""
    rows = [_ranking_row(place, tuned, objective) for place, tuned in enumerate(ranked, 1)]
    header, *lines = _table_lines(rows)
    best = ranked[0].certificate
    lines.insert(0, f"{header}   ({_contenders_text(best.method.network)})")
    lines += [f"-  {name}: {error}" for name, error in failures.items()]
    if is_conditional(best):
        lines.append(f"rho is {best.meaning}")
    enveloped = [tuned.method.name for tuned in ranked if tuned.certificate.enveloped]
    if enveloped and ENVELOPE not in lines[-1]:
        lines.append(f"{', '.join(enveloped)}: {ENVELOPE}")
    return "\n".join(lines)


def _ranking_row(place: int, tuned: Tuned, objective: str) -> dict[str, str]:
    """The cells under their headings."""
    certificate = tuned.certificate
    row = {"": str(place), "method": tuned.method.name}
    if objective != "rate":
        row[objective] = bound_text(tuned.value, 5)
    row["rho"] = rate_text(certificate.rho)
    row["lower bound"] = "" if certificate.lower_bound is None else lower_rate_text(certificate.lower_bound)
    row["eta"] = steps_text(tuned.eta, certificate.rho)
    return row


def _table_lines(rows: list[dict[str, str]]) -> list[str]:
    """The headings and the rows, in columns that are aligned on the left."""
    headings = list(rows[0])
    table = [headings] + [list(row.values()) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
