"""figures/parameters.json: the parameters that made the committed figures, and how a run's differ from them.

A user edits the notebooks in place, and may have no git or may commit, so the defaults need a record of their own.
Format 1 is {"version": 1, "notebooks": {NAME: [STATEMENT, ...]}}. scripts/record_parameters.py writes it.
"""

import ast
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from ..files.atomic import write_atomic
from .notebooks import Notebook, parameter_statements

FILE = "parameters.json"
VERSION = 1
HOW_TO_RECORD = "python scripts/record_parameters.py"
CHANGED = "These parameters differ from the defaults, so this run leaves notebooks/ and figures/ as they are"
WAY_BACK = (
    "For a default run, set them back, give no -p, and move any notebook of your own out of notebooks/. "
    f"To make a checkout's notebooks the new defaults, run: {HOW_TO_RECORD}"
)
CHECK_MAY_DIFFER = "The committed results are for the defaults, so the check is expected to find differences."

Record: TypeAlias = dict[str, list[str]]  # from a notebook's name to the statements that set its parameters


def write(path: Path, notebooks: Sequence[Notebook]) -> None:
    """Record these notebooks' parameters as the defaults."""
    record: Record = {}
    for notebook in notebooks:
        statements = parameter_statements(notebook.content)
        if statements is None:
            raise ValueError(f"the parameters of {notebook.path} cannot be read")
        record[notebook.name] = [ast.unparse(statement) for statement in statements]
    document = {"version": VERSION, "notebooks": record}
    write_atomic(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")


def read(path: Path) -> Record:
    """The record. If there is none, no notebook is known to have its defaults."""
    if not path.is_file():
        return {}
    try:
        document = json.loads(path.read_bytes())
        if document["version"] != VERSION:
            raise ValueError(f"it has format {document['version']!r}, and this release reads format {VERSION}")
        return {name: _respelled(lines) for name, lines in document["notebooks"].items()}
    except (ValueError, KeyError, TypeError, AttributeError, SyntaxError) as error:
        raise ValueError(f"{path} cannot be read ({error}). Restore it, or write it anew: {HOW_TO_RECORD}") from None


def _respelled(lines: Sequence[str]) -> list[str]:
    """The statements as this Python spells them, which another version may do differently."""
    return [ast.unparse(statement) for statement in ast.parse("\n".join(lines)).body]


def changes(notebooks: Sequence[Notebook], given: dict[str, Any], record: Record) -> list[str]:
    """A line for each difference from the record, such as "02_variant_regret: seed = 1, where the default is 0"."""
    lines = []
    for notebook in notebooks:
        for change in _changes_in(notebook, given, record):
            lines.append(f"{notebook.name}: {change}")
    return lines


def _changes_in(notebook: Notebook, given: dict[str, Any], record: Record) -> list[str]:
    if notebook.name not in record:  # such as a duplicate, which would draw over its original's figures
        return [f"figures/{FILE} has no defaults for this notebook"]
    statements = parameter_statements(notebook.content)
    if statements is None:
        return ["its parameters cannot be read"]
    recorded = record[notebook.name]
    present = [ast.unparse(statement) for statement in statements]

    found = _edits(present, recorded)
    for name, value in notebook.parameters(given, quick=False).items():
        setting = f"{name} = {value!r}"
        if setting not in recorded:
            found.append(f"{setting} is set by -p")
    return found


def _edits(present: list[str], recorded: list[str]) -> list[str]:
    """How one list of statements differs from the other."""
    if present == recorded:
        return []
    added = [statement for statement in present if statement not in recorded]
    removed = [statement for statement in recorded if statement not in present]
    edits = []
    for statement in added:
        replaced = [old for old in removed if _target(old) == _target(statement)]
        if replaced:
            default = replaced[0].partition(" = ")[2]
            edits.append(f"{statement}, where the default is {default}")
            removed.remove(replaced[0])
        else:
            edits.append(f"{statement} is added")
    edits += [f"{statement} is missing" for statement in removed]
    return edits or ["the statements that set its parameters are reordered or repeated"]


def _target(statement: str) -> str:
    """What an assignment sets. Any other statement stands for itself."""
    return statement.partition(" = ")[0]
