"""The files that `ggt run` writes."""

import json
from pathlib import Path

import numpy as np

from .._arrays import Array
from ..files import save_certificate
from ..files.atomic import mark_as_old, write_atomic, write_csv
from ..learning import Learned
from .certificate_text import identity
from .console import Facts

MODEL_FILES = {"last": "models.csv", "mean": "models_mean.csv"}
REGRET_FILES = ("regret.csv", "regret.png", "regret.pdf")
CERTIFICATE_FILE = "certificate.json"
FACTS_FILE = "run.json"
FILES = (*REGRET_FILES, *MODEL_FILES.values(), CERTIFICATE_FILE, FACTS_FILE)
EXACT_DIGITS = 17  # enough to read every float back unchanged


def write_results(learned: Learned, out: Path) -> list[str]:
    """Write the regret, the models and the certificate, where the run has them. Return the files' names."""
    written: list[str] = []
    if learned.regret is not None:
        name, _ = identity(learned.choice.method)
        _write_regret(name, learned.regret, learned.diverged_at, out)
        written += REGRET_FILES
    header = ["node", *learned.names, "(intercept)"]
    labels = learned.choice.method.network.labels
    for key, models in learned.models.items():
        rows = ([label, *model] for label, model in zip(labels, models.tolist(), strict=True))
        write_csv(out / MODEL_FILES[key], header, rows, digits=EXACT_DIGITS)
        written.append(MODEL_FILES[key])
    if learned.choice.certificate is not None:
        save_certificate(learned.choice.certificate, out / CERTIFICATE_FILE)
        written.append(CERTIFICATE_FILE)
    return written


def _write_regret(name: str, regret: Array, diverged_at: int | None, out: Path) -> None:
    from ..plotting import curve, regret_figure, render  # slow to import, and --no-regret draws nothing

    finite = regret if diverged_at is None else regret[: diverged_at - 1]
    steps = np.arange(1, len(finite) + 1)
    rows = zip(steps, finite, finite / steps, strict=True)
    write_csv(out / "regret.csv", ("k", "regret", "regret_rate"), rows, digits=EXACT_DIGITS)
    figure = regret_figure(curve(name, regret, diverged_at))
    for kind in ("png", "pdf"):
        write_atomic(out / f"regret.{kind}", render(figure, kind))


def write_facts(facts: Facts, out: Path) -> None:
    """Replace run.json. Files that only the earlier one lists get the ending .old, lest they pass for new ones."""
    earlier = _files_of_earlier_run(out)
    for name in FILES:
        if name in earlier and name not in facts["files"] and (out / name).exists():
            mark_as_old(out / name)
    write_atomic(out / FACTS_FILE, json.dumps(facts, indent=1) + "\n")


def _files_of_earlier_run(out: Path) -> list[str]:
    try:
        return list(json.loads((out / FACTS_FILE).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []
