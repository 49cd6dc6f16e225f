"""report.html: the verdicts and figures of a run, with links to its files."""

import base64
import json
import platform
import re
import shlex
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
from markupsafe import Markup

from .. import __version__
from ..files.atomic import write_atomic
from ..paper import verdicts
from ..paper.reference import solver
from . import defaults
from .check import STATED
from .execute import Outcome
from .notebooks import Cell, parameters_source, source_of
from .pages import TEMPLATES, notebook_page, prose

PACKAGES = ("numpy", "scipy", "pandas", "networkx", "matplotlib", "bayesian-optimization", "cvxpy", "papermill")
# The style of each verdict in templates/base.html. Any other text gets the neutral one.
VERDICT_STYLES = {
    "holds": "holds",
    "mostly holds": "mostly-holds",
    "holds more often than not": "mixed",
    "mixed": "mixed",
    "fails more often than not": "mostly-fails",
    "mostly fails": "mostly-fails",
    "fails": "fails",
    "not checked": "unjudged",
    "trial only": "unjudged",
}


@dataclass(frozen=True)
class Run:
    """What the report says of the run as a whole."""

    arguments: Sequence[str]
    commit: str
    quick: bool
    checksum: str  # of the real occupancy data, or "" if that was not used
    seconds: float
    changes: Sequence[str] = ()  # how its parameters differ from the defaults


@dataclass(frozen=True)
class Status:
    """The report's first line."""

    text: str
    failed: bool


@dataclass
class Result:
    """The files of one name: a figure with its table, or a table alone."""

    name: str
    image: str = ""  # the PNG, in base64
    links: dict[str, str] = field(default_factory=dict)  # from "PDF" or "CSV" to an address


@dataclass(frozen=True)
class Tally:
    """A group of a claim's trials. The report draws a square for each."""

    name: str
    supporting: int
    ties: int
    lost: int


@dataclass(frozen=True)
class Section:
    """What the report shows of one notebook."""

    outcome: Outcome
    title: str
    page: str  # the address of the notebook as HTML
    said: list[Markup]  # its computed prose
    defaults: str  # the code that sets its parameters
    figures: list[Result]
    tables: list[Result]


def write(destination: Path, outcomes: Sequence[Outcome], run: Run, differences: dict[str, str]) -> None:
    """Write report.html, and each notebook as a page in html/."""
    pages = [destination / _page_name(outcome) for outcome in outcomes]
    sections = []
    for outcome, page in zip(outcomes, pages, strict=True):
        cells = json.loads(outcome.executed.read_bytes())["cells"] if outcome.executed.exists() else []
        section = _section(outcome, cells)
        sections.append(section)
        page.parent.mkdir(parents=True, exist_ok=True)
        write_atomic(page, notebook_page(outcome, section.title, cells, page, pages, run.quick))

    simulated = any(outcome.simulated for outcome in outcomes)
    claims = _claims(outcomes)
    html = TEMPLATES.get_template("report.html").render(
        version=__version__,
        run=run,
        status=_status(outcomes, differences),
        defaults=defaults,
        claims=claims,
        why_no_claims=_why_no_claims(outcomes),
        trial=run.quick or {claim["verdict"] for claim in claims} == {"trial only"},
        rule=prose(verdicts.RULE),
        sections=sections,
        facts=_facts(run, simulated),
        simulated=simulated,
        differences=differences,
        tolerances=STATED,
    )
    write_atomic(destination / "report.html", html)


def _status(outcomes: Sequence[Outcome], differences: dict[str, str]) -> Status:
    """A check always has at least one entry, so `differences` is empty only if there was no check."""
    failures = sum(1 for outcome in outcomes if outcome.error)
    noun = "notebook" if len(outcomes) == 1 else "notebooks"
    ran = f"{len(outcomes) - failures} of {len(outcomes)} {noun} ran"
    if failures:
        ran += f", and {failures} failed"
    check_failed = any(differences.values())
    if not differences:
        checked = "no check was asked for"
    elif check_failed:
        checked = "the check failed"
    else:
        checked = "the check passed"
    return Status(f"{ran}; {checked}", failed=failures > 0 or check_failed)


def _page_name(outcome: Outcome) -> str:
    return f"html/{outcome.notebook.name}.html"


def _section(outcome: Outcome, cells: Sequence[Cell]) -> Section:
    results = _results(outcome.files)
    return Section(
        outcome=outcome,
        title=_title(cells, default=outcome.notebook.name),
        page=quote(_page_name(outcome)),
        said=_computed_prose(cells),
        defaults=parameters_source(cells),
        figures=[result for result in results if result.image],
        tables=[result for result in results if not result.image],
    )


def _title(cells: Sequence[Cell], default: str) -> str:
    """The first heading."""
    for cell in cells:
        source = source_of(cell)
        if cell["cell_type"] == "markdown" and source.startswith("# "):
            return source.splitlines()[0].removeprefix("# ")
    return default


def _computed_prose(cells: Sequence[Cell]) -> list[Markup]:
    """All that the notebook gave to `paper.say`."""
    said = []
    for cell in cells:
        for output in cell.get("outputs", ()):
            text = "".join(output.get("data", {}).get("text/markdown", ""))
            if text:
                said.append(prose(text))
    return said


def _results(files: Sequence[Path]) -> list[Result]:
    results: dict[str, Result] = {}
    for file in files:
        result = results.setdefault(file.stem, Result(file.stem))
        if file.suffix == ".png":
            result.image = base64.b64encode(file.read_bytes()).decode()
        else:
            kind = file.suffix.removeprefix(".").upper()
            result.links[kind] = quote(f"{file.parent.name}/{file.name}")
    return list(results.values())


def _claims(outcomes: Sequence[Outcome]) -> list[dict[Any, Any]]:
    """The verdicts of notebook 06, each with the `rows` of its settings. Empty if that notebook did not finish."""
    files = {file.name: file for outcome in outcomes for file in outcome.files}
    if "claims.csv" not in files or "claims_settings.csv" not in files:
        return []
    settings = verdicts.readable(pd.read_csv(files["claims_settings.csv"]))
    table = pd.read_csv(files["claims.csv"]).fillna({"verdict": "", "summary": "", "explanation": ""})
    claims = verdicts.readable(table).to_dict("records")
    for claim in claims:
        claim["style"] = _style_of(claim["verdict"])
        own = settings[settings["claim"] == claim["claim"]]
        claim["rows"] = own.sort_values("counted", ascending=False, kind="stable").to_dict("records")
        claim["tallies"] = _tallies(own[own["counted"]])
    return claims


def _why_no_claims(outcomes: Sequence[Outcome]) -> str:
    """What the report says if it has no verdicts."""
    judging = [outcome for outcome in outcomes if outcome.notebook.gives_verdicts]
    if not judging:
        return "This run did not include the claims notebook, so it gives no verdicts."
    if any(outcome.error for outcome in judging):
        return "The claims notebook failed, so there are no verdicts."
    return "The claims notebook ran, but did not save its verdicts for the report."


def _style_of(verdict: str) -> str:
    """A verdict may go on after a comma or a semicolon, to say what is known of DDAG."""
    opening = re.split("[,;]", verdict)[0]
    return VERDICT_STYLES.get(opening, "neutral")


def _tallies(counted: pd.DataFrame) -> list[Tally]:
    """A claim's trials in the groups that its sentence names: by the order of the rows, or else by graph."""
    is_random = counted["instance"].str.contains("seed|default")
    graphs = counted["instance"].str.removesuffix(" instance").mask(is_random, "random graphs")
    groups = graphs.where(counted["order"] == "time", counted["order"])
    tallies = []
    for name, group in counted.groupby(groups, sort=False):
        ties = group["ties"].sum()
        tallies.append(Tally(str(name), group["supporting"].sum(), ties, group["contrary"].sum() - ties))
    return tallies


def _facts(run: Run, simulated: bool) -> dict[str, str]:
    if run.checksum:
        data = f"UCI, checksum {run.checksum}"
    elif simulated:
        data = "simulated data"
    else:
        data = "not used, or as the parameters say"
    return {
        "Date": time.strftime("%Y-%m-%d %H:%M %Z"),
        "Command": shlex.join(["ggt", *run.arguments]),
        "Time": f"{run.seconds:.0f} s",
        "Occupancy data": data,
        "Solver for the printed LMI": f"{solver().title()} {_version(solver().lower())}",
        "Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        "Packages": ", ".join(f"{name} {_version(name)}" for name in PACKAGES),
    }


def _version(package: str) -> str:
    """A package can be importable and have no metadata, for instance if it is only on PYTHONPATH."""
    try:
        return version(package)
    except PackageNotFoundError:
        return "(version unknown)"
