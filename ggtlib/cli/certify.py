"""`ggt certify`, `ggt tune` and `ggt verify`."""

from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import analysis, tuning
from .._wording import rate_text
from ..analysis import Certificate, NoCertificate
from ..analysis.scope import ENVELOPE, TooLarge
from ..curvature import Curvature
from ..files import load_certificate, read_curvature, read_network, save_certificate
from ..files.certificates import is_variant
from ..methods import VARIANTS, Method, variant
from ..methods.base import Steps
from ..methods.variants import canonical
from ..network import Network
from .console import Console


def given_network(options: Namespace, console: Console) -> Network:
    return read_network(
        options.network,
        encoding=options.encoding,
        notify=console.notify,
        format=options.network_format,
        part=options.network_part,
        undirected=options.undirected,
        largest_component=options.largest_component,
    )


def _inputs(options: Namespace, console: Console) -> tuple[Network, Curvature]:
    numbers = [value for value in (options.mu, options.L) if value is not None]
    if len(numbers) != (0 if options.curvature else 2):
        raise ValueError("give either --curvature FILE, or both --mu and --L")
    if options.save:
        protect(Path(options.save), options.network, options.curvature)
    network = given_network(options, console)
    if options.curvature:
        return network, read_curvature(options.curvature, network, encoding=options.encoding, notify=console.notify)
    return network, Curvature(*numbers)


def protect(output: Path, *inputs: str | Path | None) -> None:
    if output.is_dir():
        raise ValueError(f"{output}: is a folder, where a file is to be written")
    if output.exists() and any(source and Path(source).exists() and output.samefile(source) for source in inputs):
        raise ValueError(f"{output}: is one of the inputs, and would be overwritten")


def steps_text(eta: Steps) -> str:
    """As --eta takes them: argparse would read -1e-05 as a flag."""
    plain = partial(np.format_float_positional, precision=8, fractional=False, trim="-")
    return " ".join(plain(e) if e < 0 else f"{e:.8g}" for e in np.atleast_1d(eta))


def identity(method: Method) -> tuple[str, Steps | None]:
    """The name and the step, if they give the method's matrices. Otherwise they are labels that nothing checks."""
    return (method.name, method.eta) if is_variant(method) else ("custom", None)


def _facts(certificate: Certificate) -> dict[str, Any]:
    name, eta = identity(certificate.method)
    return {
        "method": name,
        "eta": eta,
        "rho": certificate.rho,
        "lower_bound": certificate.lower_bound,
        "enveloped": certificate.enveloped,
    } | ({"link_failure": certificate.link_failure, "meaning": certificate.meaning} if certificate.link_failure else {})


def _text(certificate: Certificate) -> str:
    (name, eta), lower = identity(certificate.method), certificate.lower_bound
    name = name if eta else "a custom method, given by its matrices,"
    lines = [f"{name} on {certificate.method.network.n} nodes, {certificate.curvature!r}"]
    if eta:
        lines.append(f"eta          {steps_text(eta)}")
    lines.append(f"rho          {rate_text(certificate.rho)}{certificate.meaning and f' ({certificate.meaning})'}")
    if lower is not None:
        lines.append(f"lower bound  {rate_text(lower)} (the slowest actual losses found)")
    return "\n".join(lines)


def _deliver(certificate: Certificate, options: Namespace, console: Console, more: dict[str, Any], text: str) -> int:
    if options.save:
        save_certificate(certificate, options.save)
    console.result(_facts(certificate) | more, text)
    return 0


def refuse(console: Console, error: Exception | str, method: str, eta: Steps | None = None) -> int:
    console.result({"method": method, "eta": eta, "rho": None, "error": str(error)}, f"No certificate: {error}")
    return 1


def certify(options: Namespace, console: Console) -> int:
    network, curvature = _inputs(options, console)
    method = variant(options.method, network, options.eta)
    try:
        certificate = analysis.certify(method, curvature, exact=options.exact, link_failure=options.link_failure)
    except NoCertificate as error:
        return refuse(console, error, method.name, method.eta)
    return _deliver(certificate, options, console, {}, _text(certificate))


def tune(options: Namespace, console: Console) -> int:
    network, curvature = _inputs(options, console)
    everything, objective = options.method.lower() == "all", options.objective
    found, failed = [], {}
    for name in VARIANTS if everything else [canonical(options.method)]:
        try:
            found.append(
                tuning.tune(name, network, curvature, objective, seed=options.seed, link_failure=options.link_failure)
            )
        except (NoCertificate, TooLarge) as error:
            failed[name] = error
        if everything and name not in failed:
            console.progress(f"tuned {name}")
    if not found:
        if all(isinstance(error, TooLarge) for error in failed.values()):
            raise next(iter(failed.values()))
        return refuse(console, "no method has a rate below 1" if everything else failed[name], options.method)
    found.sort(key=lambda best: best.value)
    for best in found if options.link_failure else []:
        try:
            analysis.certify(best.method, curvature)
        except NoCertificate:
            console.notify(
                f"this step of {best.method.name} has no certificate on perfect links, and may diverge if they fail "
                f"less often than {options.link_failure:g}"
            )
    more: dict[str, Any] = {"objective": objective, "value": found[0].value}
    text = _text(found[0].certificate) + f"\n{objective:13}{found[0].value:.6g}" * (objective != "rate")
    if everything:
        more["ranking"] = [_facts(best.certificate) | {"value": best.value} for best in found]
        more["ranking"] += [{"method": name, "eta": None, "rho": None, "error": str(e)} for name, e in failed.items()]
        text = _ranking(more["ranking"], objective)
    return _deliver(found[0].certificate, options, console, more, text)


def _ranking(entries: list[dict[str, Any]], objective: str) -> str:
    ranked, extra = [entry for entry in entries if entry["rho"]], objective != "rate"
    rows = [["", "method", *[objective] * extra, "rho", "lower bound", "eta"]]
    for place, entry in enumerate(ranked, 1):
        rates = ["" if rho is None else rate_text(rho) for rho in (entry["rho"], entry["lower_bound"])]
        rows.append([str(place), entry["method"], *[f"{entry['value']:.5g}"] * extra, *rates, steps_text(entry["eta"])])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines[0] += "   (the paper's eight; --method full is usually faster)"
    lines += [f"-  {entry['method']}: {entry['error']}" for entry in entries[len(ranked) :]]
    lines += [f"rho is {entry['meaning']}" for entry in ranked[:1] if "meaning" in entry]
    if loose := [entry["method"] for entry in ranked if entry["enveloped"]]:
        lines.append(f"{', '.join(loose)}: {ENVELOPE}")
    return "\n".join(lines)


def verify(options: Namespace, console: Console) -> int:
    certificate = load_certificate(options.file)
    with np.errstate(all="ignore"):
        valid = certificate.verify()
    if not valid:
        name, eta = identity(certificate.method)
        facts = {"method": name, "eta": eta, "rho": None, "valid": False}
        claim = f"rho = {certificate.rho} {certificate.meaning if certificate.link_failure else ''}".rstrip()
        console.result(facts, f"NOT valid: the witness in {options.file} does not prove {claim}")
        return 1
    console.result(_facts(certificate) | {"valid": True}, f"Valid: {_text(certificate)}")
    return 0
