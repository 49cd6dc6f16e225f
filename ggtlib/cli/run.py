"""`ggt run`: choose the step, learn from the stream, and write the results."""

import json
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array, rate_text
from ..analysis import Certificate, NoCertificate, certify
from ..analysis.scope import TooLarge
from ..files import load_certificate, save_certificate
from ..files.output import write_atomic, write_csv
from ..files.samples import node_files
from ..methods import Method, variant
from ..methods.variants import canonical
from ..network import Network
from ..simulation import simulate
from ..tuning import tune
from .certify import given_network, identity, protect, refuse, steps_text
from .console import Console
from .stream import Stream, prepare

FILES = ("regret.csv", "regret.png", "regret.pdf", "models.csv", "certificate.json", "run.json")
FORMAT, VERSION = "ggtlib-run", 1


@dataclass(frozen=True, eq=False)
class Learned:
    final: Array
    regret: Array | None
    diverged_at: int | None


def given(options: Namespace, network: Network) -> Method | None:
    """The method, if the flags leave nothing to tune: a variant with its step, or the one in a saved certificate."""
    if not options.method.lower().endswith(".json"):
        name = canonical(options.method)
        return variant(name, network, options.eta) if options.eta else None
    if options.eta:
        raise ValueError(f"{options.method}: holds a method with its steps, so leave out --eta")
    saved = (method := load_certificate(options.method).method).network
    if [*map(str, saved.labels)] != [*map(str, network.labels)] or abs(saved.sparse - network.sparse).max() > 1e-12:
        raise ValueError(f"{options.method}: is for another network than {options.network}, or another order of nodes")
    return method


def network_of(options: Namespace, console: Console) -> Network:
    """Read the network, and check what can be checked before the data is read."""
    network = given_network(options, console)
    given(options, network)
    out = Path(options.out)
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: is a file, and --out needs a folder")
    if out.is_dir() and Path(options.data).is_dir() and out.samefile(options.data):
        raise ValueError(f"{out}: holds the data; choose another folder for --out")
    for name in FILES:
        protect(
            out / name, options.network, options.method, *(node_files(options.data, network.labels) or [options.data])
        )
    return network


def choose(options: Namespace, network: Network, stream: Stream, console: Console) -> tuple[Method, Certificate | None]:
    """The tuned or the given method. A given step runs even without a certificate."""
    Path(options.out).mkdir(parents=True, exist_ok=True)
    if (method := given(options, network)) is None:
        console.progress(f"tuning {canonical(options.method)} for {stream.curvature!r}")
        best = tune(options.method, network, stream.curvature, options.objective or "rate", seed=options.seed)
        return best.method, best.certificate
    try:
        return method, certify(method, stream.curvature)
    except (NoCertificate, TooLarge) as error:
        console.notify(f"running without a certificate: {error}")
        return method, None


def _plot(name: str, regret: Array, diverged_at: int | None, out: Path) -> None:
    from ..plotting import curve, regret_figure, render

    figure = regret_figure(curve(name, regret, diverged_at))
    for kind in ("png", "pdf"):
        write_atomic(out / f"regret.{kind}", render(figure, kind))


def report(
    options: Namespace,
    stream: Stream,
    method: Method,
    certificate: Certificate | None,
    learned: Learned,
    console: Console,
) -> int:
    out, regret, diverged = Path(options.out), learned.regret, learned.diverged_at is not None
    (name, eta), written = identity(method), ["run.json"]
    if regret is not None:
        steps = np.arange(1, learned.diverged_at or len(regret) + 1)
        rows = zip(steps.tolist(), regret.tolist(), (regret[: len(steps)] / steps).tolist(), strict=False)
        write_csv(out / "regret.csv", ("k", "regret", "regret_rate"), rows, digits=17)
        _plot(name, regret, learned.diverged_at, out)
        written += FILES[:3]
    if not diverged:
        models = zip(method.network.labels, stream.models(learned.final).tolist(), strict=True)
        header = ["node", *stream.names, "(intercept)"]
        write_csv(out / "models.csv", header, ([label, *model] for label, model in models), digits=17)
        written.append("models.csv")
    if certificate:
        written.append(save_certificate(certificate, out / "certificate.json").name)
    facts: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "method": name,
        "eta": eta,
        "rho": certificate.rho if certificate else None,
        "regret": None if regret is None or diverged else float(regret[-1]),
        "diverged_at": learned.diverged_at,
        "guaranteed": bool(certificate) and stream.guaranteed,
        "mu": float(stream.curvature.mu),
        "L": stream.curvature.mean_L,
        "stream_L": stream.needed_L,
        "rows": stream.rows,
        "steps": stream.problem.steps,
        "files": sorted(written),
    }
    _drop_stale(out, written)
    write_atomic(out / "run.json", json.dumps(facts, indent=1) + "\n")
    if not stream.guaranteed:
        console.notify(
            f"the estimate L = {facts['L']:.4g} is no guarantee for this stream, whose samples reach "
            f"L = {stream.needed_L:.4g}; --smoothness stream gives one"
        )
    outcome = "not evaluated" if facts["regret"] is None else f"{facts['regret']:.8g}"
    lines = {
        "method": f"{name} on {method.network.n} nodes, {facts['steps']:,} steps, {stream.rows:,} rows",
        "eta": steps_text(eta) if eta else f"as in {options.method}",
        "rho": "no certificate",
        "regret": f"DIVERGED at step {learned.diverged_at}" if diverged else outcome,
        "files": f"{', '.join(facts['files'])} in {out}",
    }
    if certificate:
        lines["rho"] = f"{rate_text(certificate.rho)} ({'a' if stream.guaranteed else 'no'} guarantee for this stream)"
    console.result(facts, "\n".join(f"{key:8}{value}" for key, value in lines.items()))
    return int(diverged)


def _drop_stale(out: Path, written: list[str]) -> None:
    """Files that an earlier run lists as its own would pass for results of this one. They get the ending .old."""
    try:
        earlier = json.loads((out / "run.json").read_bytes())["files"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    for name in FILES:
        if name in earlier and name not in written and (out / name).exists():
            (out / name).replace(out / f"{name}.old")


def run(options: Namespace, console: Console) -> int:
    if options.resume:
        raise ValueError("--resume needs --mpi: only such runs write checkpoints")
    network = network_of(options, console)
    stream = prepare(options, network, range(network.n), lambda items: items, console.notify)
    try:
        method, certificate = choose(options, network, stream, console)
    except NoCertificate as error:
        return refuse(console, error, options.method)
    console.progress(f"running {stream.problem.steps:,} steps")
    result = simulate(method, stream.problem, keep_x=False, regret=not options.no_regret)
    learned = Learned(result.final, None if options.no_regret else result.regret, result.diverged_at)
    return report(options, stream, method, certificate, learned, console)
