"""Which solver gets the printed LMI, and what the notebooks say of it."""

import cvxpy as cp
import pytest

from ggtlib.paper import reference

MISSING = "rescode.err_missing_license_file(1008): License cannot be located. The search path is ':/home/ada/mosek:'."
EXPIRED = "rescode.err_license_expired(1001): The license in /home/ada/mosek has expired."


@pytest.mark.parametrize(
    ("installed", "error", "choice", "note", "says_where"),
    [
        (False, None, "CLARABEL", "MOSEK is not installed, so Clarabel is used.", True),
        (True, MISSING, "CLARABEL", "MOSEK is installed but has no licence, so Clarabel is used.", True),
        (True, EXPIRED, "CLARABEL", "MOSEK is installed but refuses its licence (`err_license_expired`), so", True),
        (True, "/home/ada/libmosek.so is damaged", "CLARABEL", "MOSEK is installed but fails on a trial", False),
        (True, None, "MOSEK", "MOSEK is installed and has a licence, so it is used.", False),
    ],
)
def test_the_note_names_the_solver_and_the_reason(monkeypatch, installed, error, choice, note, says_where):
    solve = cp.Problem.solve

    def stand_in(problem, solver, **options):
        if error:
            raise RuntimeError(error)
        return solve(problem, solver="CLARABEL", **options)

    monkeypatch.setattr(cp, "installed_solvers", lambda: ["CLARABEL", "MOSEK"] if installed else ["CLARABEL"])
    monkeypatch.setattr(cp.Problem, "solve", stand_in)
    assert reference.solver.__wrapped__() == choice
    said = reference.solver_note()
    assert said.startswith(note)
    assert ("~/mosek/mosek.lic" in said) == says_where
    assert "ada" not in said
