"""The examples in the README and the docs run and print what they say, and what the pages say of the code is so."""

import json
import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from helpers import LOOPBACK, MPIEXEC, ROOT
from helpers.documented import undocumented
from helpers.pages import assert_prints, blocks, commands, stated_prints

from ggtlib.cli.parser import parser
from ggtlib.runner import notebooks

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
QUICK_STARTS = sorted((ROOT / "notebooks" / "quickstart").glob("*.ipynb"))
GGT = [sys.executable, "-m", "ggtlib"]


def output_of(job, folder):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(job, cwd=folder, env=environment, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    assert done.stdout
    return done.stdout


def check_python(text, folder):
    """A page's Python blocks run as one script."""
    code = "\n".join(blocks(text, "python"))
    if code:
        stated = stated_prints(code)
        assert_prints(stated, output_of([sys.executable, "-W", "error", "-c", code], folder))


def check_reproduction(flags, folder):
    """These take minutes. Their flags are checked here, and .ci/run runs every notebook."""
    flags = [str(folder) if word == "FOLDER" else word for word in flags]
    options = parser().parse_args(["reproduce", *flags])
    assert len(notebooks.parse(options.p, notebooks.find(ROOT / "notebooks", options.only))) == len(options.p)


def check_command(command, folder):
    output = None
    match command.words:
        case ["./run_all.sh", "--lab" | "--help"]:
            pass  # test_environment.py starts both
        case ["./run_all.sh", *flags] | ["ggt", "reproduce", *flags]:
            check_reproduction(flags, folder)
        case ["ggt", *arguments]:
            output = output_of([*GGT, *arguments], folder)
        case ["mpiexec", "-n", ranks, "ggt", *arguments] if MPIEXEC:
            output = output_of([MPIEXEC, *LOOPBACK, "-n", ranks, *GGT, *arguments], folder)
        case ["mpiexec", *_] if not MPIEXEC:
            pass
        case [program, *_]:
            assert program in ("./run_tests.sh", "pip", "benchmarks/run.sh"), "an example that nothing runs"
    if command.stated:
        assert output is not None, "the page shows the output of a command that is not run here"
        assert_prints(command.stated, output)


def check_examples(text, folder):
    check_python(text, folder)
    for command in commands(text):
        check_command(command, folder)


def has_examples(page):
    text = page.read_text(encoding="utf-8")
    return blocks(text, "python") or commands(text)


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.stem)
def test_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    check_examples(page.read_text(encoding="utf-8"), tmp_path)


def test_an_output_may_be_rounded_and_wrapped(tmp_path):
    check_examples('```python\nprint("rho", 2 / 3, [2e7 / 3])  # rho 0.667\n# [6.67e6]\n```', tmp_path)


@pytest.mark.parametrize(
    ("language", "example", "complaint"),
    [
        ("python", "print(2 / 3)  # 0.666", "0.666 is not 0.6666"),
        ("python", "print(2 / 3)  # 0.7", "0.7 is not 0.6666"),
        ("python", "print(-2 / 3)  # 0.667", "0.667 is not -0.6666"),
        ("python", "print(True)  # False", "F is not T"),
        ("python", "print(1, 2)  # 1", "The page says"),
        ("python", "print(1)  # 1\nprint(2)\nx = 2  # 2", r"does not say what this prints: print\(2\)"),
        ("sh", "ggt --version\n# ggtlib 0.0.1", "0.0 is not"),
        ("sh", "./run_tests.sh\n# 9 passed", "not run here"),
    ],
)
def test_a_page_that_misstates_an_output_fails(language, example, complaint, tmp_path):
    with pytest.raises(AssertionError, match=complaint):
        check_examples(f"```{language}\n{example}\n```", tmp_path)


def cells_of(notebook, kind):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == kind)


@each_page
def test_an_example_uses_only_documented_names(page):
    assert undocumented("\n".join(blocks(page.read_text(encoding="utf-8"), "python"))) == []


@pytest.mark.parametrize("notebook", QUICK_STARTS, ids=lambda notebook: notebook.stem)
def test_a_quick_start_uses_only_documented_names(notebook):
    assert undocumented(cells_of(notebook, "code")) == []


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ("import ggtlib as ggt\nggt.methods.DOG(ggt.Network.random(3, 1), 1).name", []),
        ("from ggtlib.files.output import bundled", ["ggtlib.files.output.bundled"]),
        ("import ggtlib.topologies", ["ggtlib.topologies"]),
        ("import ggtlib as g\ng.tuning.OBJECTIVES", ["ggtlib.tuning.OBJECTIVES"]),
        ("from ggtlib import analysis as a\na.riccati.least_rate(1)", ["ggtlib.analysis.riccati.least_rate"]),
        ("from ggtlib import paper\npaper.parameters.RULES", ["ggtlib.paper.parameters.RULES"]),
        ("network.arcs, run._x, run.x", [".arcs", "._x"]),
        ("from subprocess import run", ["subprocess.run"]),
        ("import os\nos.system('ggt')", ["os.system"]),
        ("!ggt --version", ["!ggt --version"]),
        ("%%bash", ["%%bash"]),
    ],
)
def test_what_is_not_documented_is_found(code, found):
    assert undocumented(code) == found


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_has_the_computed_verdicts():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for row in pd.read_csv(ROOT / "figures" / "claims.csv").itertuples():
        assert f"| {row.claim} | {row.verdict} | {row.contrary} of {row.trials} " in readme


def test_no_notebook_shows_a_path_of_the_machine_that_ran_it():
    shown = re.compile(r"/(tmp|home|root|work|Users)/\w")
    assert [
        path.name
        for path in (ROOT / "notebooks").rglob("*.ipynb")
        if shown.search(re.sub(r'"image/png": ".*"', "", path.read_text("utf-8")))
    ] == []
