"""The run as one HTML page that needs no other file."""

import base64
import json
import platform
import re
import shlex
import time
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

from .. import __version__
from ..paper.reference import solver
from .check import STATED
from .execute import Outcome

PACKAGES = ("numpy", "scipy", "pandas", "networkx", "matplotlib", "bayesian-optimization", "cvxpy", "papermill")


def _prose(text: str) -> Markup:
    """The little Markdown that the notebooks' computed sentences use. All else stays text."""
    html = re.sub(r"`(.+?)`", r"<code>\1</code>", re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", str(escape(text))))
    return Markup("".join(f"<p>{line.removeprefix('- ')}</p>" for line in html.splitlines() if line))


def _section(outcome: Outcome) -> dict[str, Any]:
    cells = json.loads(outcome.executed.read_bytes())["cells"] if outcome.executed.exists() else []
    heading = next((s for cell in cells if (s := "".join(cell["source"])).startswith("# ")), outcome.notebook.name)
    said = ["".join(out.get("data", {}).get("text/markdown", "")) for cell in cells for out in cell.get("outputs", ())]
    defaults = ["".join(cell["source"]) for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
    return {
        "outcome": outcome,
        "title": outcome.notebook.name if outcome.error else heading.splitlines()[0].removeprefix("# "),
        "said": [_prose(text) for text in said if text],
        "defaults": "\n".join(defaults),
        "images": [(f.stem, base64.b64encode(f.read_bytes()).decode()) for f in outcome.files if f.suffix == ".png"],
    }


def page(
    outcomes: Sequence[Outcome],
    arguments: Sequence[str],
    quick: bool,
    checksum: str,
    differences: dict[str, str],
    seconds: float,
) -> str:
    files, claims, rule = {file.name: file for outcome in outcomes for file in outcome.files}, [], Markup()
    if "claims.csv" in files:
        from ..paper import verdicts

        judged = verdicts.readable(pd.read_csv(files["claims_settings.csv"]))
        claims, rule = verdicts.readable(pd.read_csv(files["claims.csv"])).to_dict("records"), _prose(verdicts.RULE)
        for claim in claims:
            claim["rows"] = judged[judged["claim"] == claim["claim"]].to_dict("records")
    simulated = any(outcome.simulated for outcome in outcomes)
    facts = {
        "Date": time.strftime("%Y-%m-%d %H:%M %Z"),
        "Command": shlex.join(["./run_all.sh", *arguments]),
        "Time": f"{seconds:.0f} s",
        "Occupancy data": f"UCI, checksum {checksum}" if checksum else "simulated data" if simulated else "see below",
        "Solver for the printed LMI": solver().title() + " " + version(solver().lower()),
        "Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        "Packages": ", ".join([f"ggtlib {__version__}", *(f"{name} {version(name)}" for name in PACKAGES)]),
    }
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    return (
        Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
        .from_string(template)
        .render(
            claims=claims,
            rule=rule,
            sections=[_section(outcome) for outcome in outcomes],
            facts=facts,
            quick=quick,
            simulated=simulated,
            differences=differences,
            tolerances=STATED,
        )
    )
