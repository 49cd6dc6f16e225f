"""The site's own extensions, on a small checkout. .ci/run builds the real site."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

pytest.importorskip("sphinx")

API = "# API\n\n| Name | What |\n| --- | --- |\n| `Certificate` | `.rho`, `.verify` |\n| `Run` | `.x` |\n"
INDEX = "# Home\n\n## Listed\n\n- [API](api.md)\n- [Notebooks](../notebooks)\n"
UNLISTED = "# New\n\n[a](../README.md) [b](../figures/a.csv) [c](../notebooks/one.ipynb#Why-so?) [d](../figures)\n"
NOTEBOOK = {
    "nbformat": 4,
    "nbformat_minor": 4,
    "metadata": {"language_info": {"name": "python"}},
    "cells": [
        {"cell_type": "markdown", "metadata": {}, "source": "# One\n\n## Why so?\n\n$x^2$ [e](../docs/new.md)"},
        {
            "cell_type": "code",
            "metadata": {"jupyter": {"source_hidden": True}},
            "source": "raise SystemExit",
            "execution_count": 1,
            "outputs": [{"output_type": "stream", "name": "stdout", "text": "as committed"}],
        },
    ],
}
FILES = {
    "README.md": "# Read me\n",
    "figures/a.csv": "1\n",
    "docs/api.md": API,
    "docs/index.md": INDEX,
    "docs/new.md": UNLISTED,
    "notebooks/one.ipynb": json.dumps(NOTEBOOK),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    checkout = tmp_path_factory.mktemp("checkout")
    shutil.copytree(ROOT / "docs", checkout / "docs", ignore=shutil.ignore_patterns("*.md"))
    for name, text in FILES.items():
        (checkout / name).parent.mkdir(exist_ok=True)
        (checkout / name).write_text(text, encoding="utf-8")
    out = checkout / "build" / "site"
    build = [sys.executable, "-m", "sphinx", "-W", "-q", "-b", "html", checkout / "docs", out]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return out


def article(page):
    return re.search(r"<article.*</article>", page.read_text(encoding="utf-8"), re.DOTALL)[0]


def test_a_page_that_the_index_omits_is_in_the_menu(site):
    assert 'url=docs/index.html"' in (site / "index.html").read_text(encoding="utf-8")
    assert 'href="new.html"' in (site / "docs" / "index.html").read_text(encoding="utf-8")


def test_links_lead_where_they_do_in_the_checkout(site):
    links = re.findall(r'href="([^"#]+)#?([^"]*)"', article(site / "docs" / "new.html"))
    readme, table, notebook = ((site / "docs" / address).read_text(encoding="utf-8") for address, _ in links)
    assert "Read me" in readme
    assert table == FILES["figures/a.csv"]
    assert f'id="{links[-1][1]}"' in notebook


def test_a_notebook_is_shown_as_committed_and_needs_no_network(site):
    page = site / "notebooks" / "one.html"
    for part in ("as committed", "<msup>", "<details"):
        assert part in article(page)
    assert not re.findall(r'<(?:script|link)[^>]*"https?:', page.read_text(encoding="utf-8"))


def test_the_reference_has_the_promised_names_and_keeps_formulas(site):
    page = article(site / "docs" / "api.html")
    assert set(re.findall(r'id="ggtlib\.([\w.]+)"', page)) == {"Certificate", "Certificate.verify", "Run", "Run.x"}
    assert "|z[k+1] - z*[k]|_P" in re.sub(r"<[^>]*>", "", page)
