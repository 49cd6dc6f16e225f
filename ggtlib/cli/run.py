"""`ggt run`: choose the step, learn from the stream, and write the results."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array
from .._checks import whole_number
from .._wording import rate_text
from ..analysis import NoCertificate
from ..files import save_certificate
from ..files.atomic import write_atomic, write_csv
from ..files.tables.samples import node_files
from ..network import Network
from . import scores
from .certify import given_network, identity, protect, refuse, steps_text
from .choices import Choice, choose, explained, given
from .console import Console
from .learner import Learned, Learner
from .stream import Stream, automatic, prepare

MODELS = {"last": "models.csv", "mean": "models_mean.csv"}
FILES = ("regret.csv", "regret.png", "regret.pdf", *MODELS.values(), "certificate.json", "run.json")
FORMAT, VERSION = "ggtlib-run", 1


def network_of(options: Namespace, console: Console) -> Network:
    """Read the network, and check what can be checked before the data is read."""
    network = given_network(options, console)
    given(options, network)
    whole_number("--seed", options.seed, 0)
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


def _write_regret(name: str, regret: Array, diverged_at: int | None, out: Path) -> None:
    from ..plotting import curve, regret_figure, render

    steps = np.arange(1, len(regret) + 1)[: diverged_at and diverged_at - 1]
    rows = zip(steps.tolist(), regret.tolist(), (regret[: len(steps)] / steps).tolist(), strict=False)
    write_csv(out / "regret.csv", ("k", "regret", "regret_rate"), rows, digits=17)
    figure = regret_figure(curve(name, regret, diverged_at))
    for kind in ("png", "pdf"):
        write_atomic(out / f"regret.{kind}", render(figure, kind))


def _write(options: Namespace, stream: Stream, choice: Choice, learned: Learned) -> dict[str, Any]:
    out, regret, certificate, found = Path(options.out), learned.regret, choice.certificate, learned.scores
    (name, eta), written = identity(choice.method), ["run.json"]
    if regret is not None:
        _write_regret(name, regret, learned.diverged_at, out)
        written += FILES[:3]
    for key, x in learned.models.items():
        models = zip(choice.method.network.labels, stream.models(x).tolist(), strict=True)
        header = ["node", *stream.names, "(intercept)"]
        written.append(write_csv(out / MODELS[key], header, ([label, *model] for label, model in models), 17).name)
    if certificate:
        written.append(save_certificate(certificate, out / "certificate.json").name)
    guaranteed = bool(certificate) and stream.guaranteed
    wild = any(not each["loss"] <= scores.BLOWN * found["guess"]["loss"] for each in found.values())
    facts = {
        "format": FORMAT,
        "version": VERSION,
        "method": name,
        "eta": eta,
        "rho": certificate.rho if certificate else None,
        "regret": None if regret is None or learned.diverged_at is not None else float(regret[-1]),
        "diverged_at": learned.diverged_at,
        "blew_up": wild or learned.diverged_at is not None,
        "guaranteed": guaranteed,
        "mu": float(stream.curvature.mu),
        "L": stream.curvature.mean_L,
        "stream_L": stream.needed_L,
        "rows": stream.rows,
        "steps": stream.problem.steps,
        "classes": stream.classes,
        "scores": {key: {k: v if np.isfinite(v) else None for k, v in each.items()} for key, each in found.items()},
        "intercept": stream.intercept,
        "cap": stream.cap,
        "capped_rows": stream.capped,
        "replay": choice.replay,
        "repeat": explained(options, stream, choice)[1] if automatic(options) else None,
        "files": sorted(written),
    }
    _drop_stale(out, written)
    write_atomic(out / "run.json", json.dumps(facts, indent=1) + "\n")
    return facts


def report(options: Namespace, stream: Stream, choice: Choice, learned: Learned, console: Console) -> int:
    facts, found = _write(options, stream, choice, learned), learned.scores
    guess = "always guessing the " + ("commonest class" if options.loss == "logistic" else "mean")
    if not stream.guaranteed:
        console.notify(
            f"the estimate L = {facts['L']:.4g} is no guarantee for this stream, whose samples reach "
            f"L = {stream.needed_L:.4g}; --smoothness stream gives one"
        )
    cure = "" if automatic(options) else "; leave out --eta, --objective and --smoothness to have a safe step chosen"
    if facts["blew_up"] and found:
        console.notify(f"warning: the run BLEW UP, to over {scores.BLOWN} times the loss of no model at all{cure}")
    elif poor := [
        name for key, name in MODELS.items() if key in found and not scores.better(found[key], found["guess"])
    ]:
        hint = "; use models_mean.csv" if MODELS["mean"] not in poor and "mean" in found else cure
        console.notify(f"warning: the models in {' and '.join(poor)} are no better than {guess}{hint}")
    regret = "not evaluated" if facts["regret"] is None else f"{facts['regret']:.8g}"
    rho = facts["rho"] and f"{rate_text(facts['rho'])} ({'a' if stream.guaranteed else 'no'} guarantee for this stream)"
    nodes, choices = choice.method.network.n, explained(options, stream, choice)[0] if automatic(options) else []
    meanings = {
        "online": "on each row before it was learnt",
        "last": "on all rows, for models.csv",
        "mean": "on all rows, for models_mean.csv",
        "guess": f"by {guess}",
    }
    lines = {
        "method": f"{facts['method']} on {nodes} nodes, {facts['steps']:,} steps, {stream.rows:,} rows",
        "eta": steps_text(facts["eta"]) if facts["eta"] else f"as in {options.method}",
        "rho": rho or "no certificate",
        "with": f"\n{'':8}".join(choices),
        "repeat": facts["repeat"],
        "regret": regret if learned.diverged_at is None else f"DIVERGED at step {learned.diverged_at}",
        **{key: f"{scores.text(each)} {meanings[key]}" for key, each in found.items()},
        "files": f"{', '.join(facts['files'])} in {options.out}",
    }
    console.result(facts, "\n".join(f"{key:8}{value}" for key, value in lines.items() if value))
    return int(facts["blew_up"])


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
    Path(options.out).mkdir(parents=True, exist_ok=True)
    try:
        choice = choose(options, network, stream, console)
    except NoCertificate as error:
        return refuse(console, error, options.method or "oggt")
    console.progress(f"running {stream.problem.steps + choice.replay:,} steps")
    return report(options, stream, choice, Learner(options, stream, choice).learn(), console)
