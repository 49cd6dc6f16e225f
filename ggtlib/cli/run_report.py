"""What `ggt run` says of a run: the facts in run.json, and the text."""

import math
from pathlib import Path

from .._wording import rate_text
from ..files.atomic import going_past_files_in_use
from ..learning import Learned
from ..learning.outcome import guess_text, notify_of_doubts
from ..learning.scores import Score, score_text
from .certificate_text import identity, nodes_text, steps_text
from .console import FAILURE, SUCCESS, Console, Facts
from .run_files import FACTS_FILE, MODEL_FILES, write_facts, write_results

FORMAT = "ggtlib-run"
VERSION = 1
MARGIN = 8  # the width of the text's column of headings


def report(learned: Learned, out: str, console: Console) -> int:
    """Write the results to the folder `out`, print them, and return the exit code."""
    with going_past_files_in_use():
        written = write_results(learned, Path(out))
        facts = _facts(learned, files=sorted([*written, FACTS_FILE]))
        write_facts(facts, Path(out))
    notify_of_doubts(learned, console.notify)
    console.result(facts, _text(learned, facts, out))
    return FAILURE if learned.blew_up else SUCCESS


def _facts(learned: Learned, files: list[str]) -> Facts:
    stream = learned.stream
    certificate = learned.choice.certificate
    name, eta = identity(learned.choice.method)
    return {
        "format": FORMAT,
        "version": VERSION,
        "method": name,
        "eta": eta,
        "rho": None if certificate is None else certificate.rho,
        "regret": None if learned.regret is None or learned.diverged_at is not None else float(learned.regret[-1]),
        "diverged_at": learned.diverged_at,
        "blew_up": learned.blew_up,
        "guaranteed": learned.guaranteed,
        "mu": float(stream.curvature.mu),
        "L": stream.curvature.mean_L,
        "stream_L": stream.needed_L,
        "rows": stream.rows,
        "steps": stream.steps,
        "classes": stream.classes,
        "scores": {key: _for_json(score) for key, score in learned.scores.items()},
        "alone_eta": learned.alone_eta,
        "intercept": stream.scaling.intercept,
        "cap": stream.cap,
        "capped_rows": stream.capped,
        "replay": learned.choice.replay,
        "repeat": _repeating_flags(learned) if learned.settings.automatic else None,
        "files": files,
    }


def _for_json(score: Score) -> dict[str, float | None]:
    return {measure: value if math.isfinite(value) else None for measure, value in score.items()}


def _repeating_flags(learned: Learned) -> str:
    """The flags that repeat the run with no choice left."""
    name, eta = identity(learned.choice.method)
    flags = []
    if eta:
        flags.append(f"--method {name} --eta {steps_text(eta)}")
    flags.append("--intercept" if learned.stream.scaling.intercept else "--no-intercept")
    if learned.stream.cap is not None:
        flags.append(f"--cap {learned.stream.cap!r}")
    flags.append(f"--replay {learned.choice.replay} --seed {learned.settings.seed}")
    return " ".join(flags)


def _text(learned: Learned, facts: Facts, out: str) -> str:
    settings = learned.settings
    nodes = nodes_text(learned.choice.method.network)
    lines = {
        "method": f"{facts['method']} on {nodes}, {facts['steps']:,} steps, {facts['rows']:,} rows",
        "eta": steps_text(facts["eta"], facts["rho"] or 0.0) if facts["eta"] else f"as in {settings.titles.method}",
        "rho": _rate_line(learned),
    }
    if settings.automatic:
        lines["with"] = ("\n" + " " * MARGIN).join(_additions(learned))
        lines["repeat"] = facts["repeat"]
    lines["regret"] = _regret_line(learned)
    meanings = {key: f"on all rows, for {file}" for key, file in MODEL_FILES.items()}
    meanings["online"] = "on each row before it was learnt"
    meanings["alone"] = "likewise, had each node learnt by itself"
    meanings["guess"] = f"by {guess_text(settings)}"
    for key, score in learned.scores.items():
        lines[key] = f"{score_text(score)} {meanings[key]}"
    lines["files"] = f"{', '.join(facts['files'])} in {out}"
    return "\n".join(heading.ljust(MARGIN) + line for heading, line in lines.items())


def _rate_line(learned: Learned) -> str:
    if learned.choice.certificate is None:
        return "no certificate"
    worth = "a guarantee" if learned.guaranteed else "no guarantee"
    return f"{rate_text(learned.choice.certificate.rho)} ({worth} for this stream)"


def _additions(learned: Learned) -> list[str]:
    """What shaped the run beyond the paper's protocol."""
    stream = learned.stream
    additions = []
    if stream.scaling.intercept:
        additions.append("an intercept")
    if stream.cap is not None:
        additions.append(
            f"a cap of {stream.cap:g} on a row's smoothness; in file order that weighs down {stream.capped:,} rows, "
            "and so changes the loss"
        )
    if learned.choice.replay:
        additions.append(
            f"a replay of {learned.choice.replay:,} shuffled steps, with every row at full weight, "
            f"for {MODEL_FILES['mean']}"
        )
    return additions


def _regret_line(learned: Learned) -> str:
    if learned.diverged_at is not None:
        return f"DIVERGED at step {learned.diverged_at}"
    if learned.regret is None:
        return "not evaluated"
    return f"{learned.regret[-1]:.8g}"
