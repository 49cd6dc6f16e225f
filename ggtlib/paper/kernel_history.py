"""Which variables of a running notebook come from its parameters cell. IPython keeps the code that ran, as `In`."""

import ast
from collections.abc import Collection, Mapping

INJECTED = "# Parameters\n"  # papermill's heading for the cell that it adds below the parameters cell


def names_in_parameters_cell(namespace: Mapping[str, object], parameters: Collection[str]) -> list[str]:
    """What the last cell to set most of the `parameters` set, with what papermill added. Empty outside a kernel."""
    names: list[str] = []
    for code in _cells_run(namespace):
        assigned = _assigned(code)
        if code.startswith(INJECTED):
            names += assigned
        elif 2 * len(set(assigned) & set(parameters)) > len(parameters) and not _calls_check(code):
            names = assigned
    return names


def working_variables(namespace: Mapping[str, object]) -> set[str]:
    """What was set below `paper.check` in an earlier run, for a notebook that does not list its parameters.

    Every notebook has the parameter `seed`, which marks its parameters cell.
    """
    working: set[str] = set()
    below_check = False
    for code in _cells_run(namespace):
        assigned = _assigned(code)
        if "seed" in assigned or code.startswith(INJECTED):
            working -= set(assigned)
            below_check = False
        elif below_check:
            working |= set(assigned)
        below_check = below_check or _calls_check(code)
    return working


def _cells_run(namespace: Mapping[str, object]) -> list[str]:
    history = namespace.get("In")
    return [code for code in history if isinstance(code, str)] if isinstance(history, list) else []


def _calls_check(code: str) -> bool:
    return "paper.check(" in code


def _assigned(code: str) -> list[str]:
    """The names that a cell's assignments set, but for those in its functions and loops."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # a cell that did not run
        return []
    targets: list[ast.expr] = []
    for statement in statements:
        if isinstance(statement, ast.Assign):
            targets += statement.targets
        elif isinstance(statement, ast.AnnAssign):
            targets.append(statement.target)
    names = [node for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]
