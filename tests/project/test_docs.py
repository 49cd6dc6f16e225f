"""The examples in the README and the docs run, and what the pages say of the code is so."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from helpers import LOOPBACK, MPIEXEC, ROOT

import ggtlib as ggt
from ggtlib.cli.parser import parser
from ggtlib.runner import notebooks

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    inline = re.findall(r"`((?:\./run_all\.sh|ggt reproduce) .*?)`", page.read_text("utf-8"))
    lines = "".join(blocks(page, "sh")).splitlines() + inline
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") or commands(page)], ids=lambda p: p.stem
)
def test_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    ours = [sys.executable, "-m", "ggtlib"]
    jobs = [[sys.executable, "-W", "error", "-c", code] for code in ["\n".join(blocks(page, "python"))] if code]
    for program, *arguments in commands(page):
        if program == "./run_all.sh" or [program, *arguments[:1]] == ["ggt", "reproduce"]:
            # These take minutes. Their flags are checked here, and .ci/run runs every notebook.
            arguments = [str(tmp_path) if word == "FOLDER" else word for word in arguments]
            options = parser().parse_args(arguments if program == "ggt" else ["reproduce", *arguments])
            assert len(notebooks.parse(options.p, notebooks.find(ROOT / "notebooks", options.only))) == len(options.p)
        elif program == "ggt":
            jobs.append(ours + arguments)
        elif program == "mpiexec" and MPIEXEC:
            jobs.append([MPIEXEC, *LOOPBACK, *arguments[:2], *ours, *arguments[3:]])
        else:
            assert program in ("./run_tests.sh", "pip", "mpiexec", "benchmarks/run.sh"), "an example that nothing runs"
    for job in jobs:
        done = subprocess.run(
            job, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True, timeout=200
        )
        assert done.returncode == 0, done.stderr.decode()
        assert done.stdout


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w ]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_has_the_computed_verdicts():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for row in pd.read_csv(ROOT / "figures" / "claims.csv").itertuples():
        assert f"| {row.claim} | {row.verdict} | {row.contrary} of {row.trials} |" in readme


def test_no_notebook_shows_a_path_of_the_machine_that_ran_it():
    shown = re.compile(r"/(tmp|home|root|work|Users)/\w")
    assert [
        path.name
        for path in (ROOT / "notebooks").rglob("*.ipynb")
        if shown.search(re.sub(r'"image/png": ".*"', "", path.read_text("utf-8")))
    ] == []


def test_the_api_page_names_every_export():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in ggt.__all__ if f"`{name}" not in page or not getattr(ggt, name)] == []
