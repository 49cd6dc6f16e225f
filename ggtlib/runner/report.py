"""report.html: the verdicts and figures of a run, with links to its files."""

import base64
import json
import platform
import shlex
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from .. import __version__
from ..files.atomic import write_atomic
from ..paper import verdicts
from ..paper.reference import solver
from .check import STATED
from .execute import Outcome
from .pages import TEMPLATES, notebook_page, prose

PACKAGES = ("numpy", "scipy", "pandas", "networkx", "matplotlib", "bayesian-optimization", "cvxpy", "papermill")


@dataclass(frozen=True)
class Run:
    arguments: Sequence[str]
    commit: str
    quick: bool
    checksum: str
    seconds: float


def write(destination: Path, outcomes: Sequence[Outcome], run: Run, differences: dict[str, str]) -> None:
    """Write report.html, and each notebook as a page in html/."""
    sections = []
    pages = {each.notebook.name: destination / "html" / f"{each.notebook.name}.html" for each in outcomes}
    for outcome in outcomes:
        cells = json.loads(outcome.executed.read_bytes())["cells"] if outcome.executed.exists() else []
        sections.append(section := _section(outcome, cells))
        page = pages[outcome.notebook.name]
        page.parent.mkdir(parents=True, exist_ok=True)
        write_atomic(page, notebook_page(outcome, section["title"], cells, page, [*pages.values()], run.quick))
    simulated = any(outcome.simulated for outcome in outcomes)
    claims = _claims(outcomes)
    html = TEMPLATES.get_template("report.html").render(
        version=__version__,
        run=run,
        claims=claims,
        trial=run.quick or any(claim["verdict"] == "trial only" for claim in claims),
        rule=prose(verdicts.RULE),
        sections=sections,
        facts=_facts(run, simulated),
        simulated=simulated,
        differences=differences,
        tolerances=STATED,
    )
    write_atomic(destination / "report.html", html)


def _section(outcome: Outcome, cells: list[dict[str, Any]]) -> dict[str, Any]:
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    heading = next((source for source in sources if source.startswith("# ")), outcome.notebook.name)
    said = ["".join(out.get("data", {}).get("text/markdown", "")) for cell in cells for out in cell.get("outputs", ())]
    defaults = ["".join(cell["source"]) for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
    results: dict[str, dict[str, Any]] = {}
    for file in outcome.files:
        result = results.setdefault(file.stem, {"name": file.stem, "image": "", "links": {}})
        if file.suffix == ".png":
            result["image"] = base64.b64encode(file.read_bytes()).decode()
        else:
            result["links"][file.suffix[1:].upper()] = quote(f"{file.parent.name}/{file.name}")
    return {
        "outcome": outcome,
        "title": heading.splitlines()[0].removeprefix("# "),
        "page": quote(f"html/{outcome.notebook.name}.html"),
        "said": [prose(text) for text in said if text],
        "defaults": "\n".join(defaults),
        "figures": [result for result in results.values() if result["image"]],
        "tables": [result for result in results.values() if not result["image"]],
    }


def _claims(outcomes: Sequence[Outcome]) -> list[dict[Any, Any]]:
    files = {file.name: file for outcome in outcomes for file in outcome.files}
    if not {"claims.csv", "claims_settings.csv"} <= files.keys():
        return []
    judged = verdicts.readable(pd.read_csv(files["claims_settings.csv"]))
    claims = verdicts.readable(pd.read_csv(files["claims.csv"])).to_dict("records")
    return [claim | {"rows": judged[judged["claim"] == claim["claim"]].to_dict("records")} for claim in claims]


def _facts(run: Run, simulated: bool) -> dict[str, str]:
    data = "simulated data" if simulated else "not used, or as the parameters say"
    return {
        "Date": time.strftime("%Y-%m-%d %H:%M %Z"),
        "Command": shlex.join(["ggt", *run.arguments]),
        "Time": f"{run.seconds:.0f} s",
        "Occupancy data": f"UCI, checksum {run.checksum}" if run.checksum else data,
        "Solver for the printed LMI": solver().title() + " " + version(solver().lower()),
        "Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        "Packages": ", ".join(f"{name} {version(name)}" for name in PACKAGES),
    }
