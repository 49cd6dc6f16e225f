"""What `ggt reproduce` prints when it is done."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..paper.occupancy import HOW_TO_GET
from .check import STATED
from .defaults import CHANGED, CHECK_MAY_DIFFER, WAY_BACK
from .execute import Outcome


class Row(NamedTuple):
    notebook: str
    status: str
    time: str
    files: str


def print_check(differences: dict[str, str]) -> None:
    print(f"\nCheck ({STATED}):")
    for name, difference in differences.items():
        finding = f"DIFFERS: {difference}" if difference else "matches"
        print(f"  {name}: {finding}")


def changes_text(changes: Sequence[str]) -> str:
    indented = [f"  {change}" for change in changes]
    return "\n".join([f"{CHANGED}:", *indented])


def print_changes(changes: Sequence[str], was_checked: bool) -> None:
    print(f"\n{changes_text(changes)}")
    if was_checked:
        print(CHECK_MAY_DIFFER)
    print(WAY_BACK)


def print_outcomes(outcomes: Sequence[Outcome], results: Path, failures: Path, seconds: float) -> None:
    print()
    _print_table(outcomes)
    print(f"\n{seconds:.0f} s in all. Results are in {results}; open report.html there.")
    for outcome in outcomes:
        if outcome.error:
            print(f"\n{outcome.notebook.name} failed: {outcome.error}\nIts output is in {failures / 'notebooks'}")
    if any(outcome.simulated for outcome in outcomes):
        print(f"\nThe occupancy figures show simulated data, and say nothing about the paper. {HOW_TO_GET}")


def _print_table(outcomes: Sequence[Outcome]) -> None:
    rows = [Row("notebook", "status", "time", "files")]
    for outcome in outcomes:
        rows.append(Row(outcome.notebook.name, outcome.status, f"{outcome.seconds:.0f} s", _list_files(outcome.files)))
    name_width = max(len(row.notebook) for row in rows)
    status_width = max(len(row.status) for row in rows)
    for row in rows:
        print(f"{row.notebook:{name_width}}  {row.status:{status_width}}  {row.time:>5}  {row.files}".rstrip())


def _list_files(files: Sequence[Path]) -> str:
    """Files that share a stem are named once, as in "fig2.csv/pdf/png"."""
    kinds: dict[str, list[str]] = {}
    for file in files:
        kinds.setdefault(file.stem, []).append(file.suffix.removeprefix("."))
    return ", ".join(f"{stem}.{'/'.join(suffixes)}" for stem, suffixes in kinds.items())
