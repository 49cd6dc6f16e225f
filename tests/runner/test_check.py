"""The tolerances of --check."""

import pytest

from ggtlib.runner import check


def test_nothing_to_compare_is_a_failure():
    assert any(check.compare([], []).values())


def test_a_whole_study_need_not_make_what_only_old_notebooks_read():
    missing = check.compare([], ["study"])
    assert "beyond-contest-v1.csv" in missing
    assert "beyond-seeds-v1.csv" not in missing


@pytest.mark.parametrize(
    ("fresh", "same"),
    [
        ("a,0.950003,1.001\nb,,2", True),
        ("a,0.95001,1\nb,,2", False),
        ("a,0.95,1.005\nb,,2", False),
        ("a,0.95,1\nb,0.9,2", False),
        ("c,0.95,1\nb,,2", False),
        ("a,0.95,1", False),
    ],
)
def test_check_tolerances(tmp_path, fresh, same):
    (tmp_path / "old.csv").write_text("method,rho,regret\na,0.95,1\nb,,2")
    (tmp_path / "new.csv").write_text("method,rho,regret\n" + fresh)
    assert (check.difference(tmp_path / "new.csv", tmp_path / "old.csv") == "") == same


@pytest.mark.parametrize(
    ("column", "claim", "old", "near", "far"),
    [
        ("one_less_rho", "rate", 1e-6, 1.08e-6, 1.12e-6),
        ("accuracy", "regret", 0.98, 0.98005, 0.9802),
        ("margin", "rate", 1.3e-4, 1.33e-4, 1.25e-4),
        ("margin_low", "regret", 0.2, 0.203, 0.205),
        ("margin", "regret", 0.0101, 0.0102, 0.0099),  # across the threshold
        ("margin", "equality", -2e-15, -6e-15, -5e-10),
    ],
)
def test_check_tolerances_of_small_numbers(tmp_path, column, claim, old, near, far):
    (tmp_path / "claims.csv").write_text("claim,threshold\nrate,1e-5\nregret,0.01\nequality,-1e-9")
    for name, value in (("old", old), ("near", near), ("far", far)):
        (tmp_path / name).write_text(f"claim,{column}\n{claim},{value}")
    assert check.difference(tmp_path / "near", tmp_path / "old") == ""
    assert column in check.difference(tmp_path / "far", tmp_path / "old")
