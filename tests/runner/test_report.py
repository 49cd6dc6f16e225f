"""What report.html says of a run. test_browser.py has how it looks."""

import re
from html import unescape

import pandas as pd
import pytest
from helpers import ROOT

from ggtlib.runner import notebooks, report
from ggtlib.runner.execute import Outcome

CLAIMS = ROOT / "figures" / "claims.csv"
SETTINGS = ROOT / "figures" / "claims_settings.csv"


def outcome(name, files=(), error=""):
    (notebook,) = notebooks.find(ROOT / "notebooks", [name])
    return Outcome(notebook, {}, 1, ROOT / "absent.ipynb", list(files), error)


def written(folder, outcomes, differences=None, changes=()):
    report.write(folder, outcomes, report.Run(["reproduce"], "0123abc", False, "", 1, changes), differences or {})
    return (folder / "report.html").read_text()


def verdicts(html):
    """Each verdict's style and text."""
    return [(style, unescape(text)) for style, text in re.findall(r'<td class="verdict ([^"]*)">([^<]*)<', html)]


@pytest.mark.parametrize(
    ("error", "differences", "style", "text"),
    [
        ("", {"a.csv": ""}, "passed", "2 of 2 notebooks ran; the check passed"),
        ("", {}, "passed", "2 of 2 notebooks ran; no check was asked for"),
        ("", {"a.csv": "", "b.csv": "row 2"}, "failed", "2 of 2 notebooks ran; the check failed"),
        ("no luck", {}, "failed", "1 of 2 notebooks ran, and 1 failed; no check was asked for"),
        ("no luck", {"a.csv": ""}, "failed", "1 of 2 notebooks ran, and 1 failed; the check passed"),
    ],
)
def test_the_report_opens_with_its_status(tmp_path, error, differences, style, text):
    html = written(tmp_path, [outcome("01"), outcome("02", error=error)], differences)
    assert html.partition("<body>")[2].lstrip().startswith(f'<p class="status {style}">{text}</p>')


@pytest.mark.parametrize(
    ("name", "error", "reason"),
    [
        ("03", "", "did not include the claims notebook"),
        ("03", "no luck", "did not include the claims notebook"),
        ("06", "no luck", "The claims notebook failed"),
        ("06", "", "did not save its verdicts"),
    ],
)
def test_a_report_without_verdicts_says_why(tmp_path, name, error, reason):
    assert reason in written(tmp_path, [outcome(name, error=error)])


def test_the_full_report_has_every_committed_claim(tmp_path):
    html = written(tmp_path, [outcome("06", [CLAIMS, SETTINGS])])
    table = pd.read_csv(CLAIMS)
    assert [text for _, text in verdicts(html)] == list(table["verdict"]) != []
    for claim in table["claim"]:
        assert f'<td class="claim">{claim}</td>' in unescape(html)


def test_a_claim_needs_no_trials_and_its_verdict_stays_text(tmp_path):
    table = pd.read_csv(CLAIMS).head(2).assign(verdict=["trial only", "mostly holds"], further="column")
    bare = {"claim": "New", "verdict": 'x" <b>', "contrary": 0, "trials": 0, "kind": "regret", "threshold": 0.01}
    pd.concat([table, pd.DataFrame([bare])]).to_csv(tmp_path / "claims.csv", index=False)
    html = written(tmp_path, [outcome("06", [tmp_path / "claims.csv", SETTINGS])], changes=["02: title = '<b>'"])
    assert verdicts(html) == [("unjudged", "trial only"), ("mostly-holds", "mostly holds"), ("neutral", 'x" <b>')]
    assert "<b>" not in html
    assert ">nan<" not in html
    assert "0 of 0" not in html


def test_a_run_at_other_sizes_gives_no_verdicts(tmp_path):
    pd.read_csv(CLAIMS).assign(verdict="trial only").to_csv(tmp_path / "claims.csv", index=False)
    html = written(tmp_path, [outcome("06", [tmp_path / "claims.csv", SETTINGS])])
    assert "A trial gives no verdicts" in html
    assert verdicts(html) == []


def test_a_package_without_metadata_is_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "solver", lambda: "UNLISTED")
    monkeypatch.setattr(report, "PACKAGES", ("unlisted-too", "pandas"))
    html = written(tmp_path, [outcome("01")])
    assert "Unlisted (version unknown)" in html
    assert f"unlisted-too (version unknown), pandas {pd.__version__}" in html
