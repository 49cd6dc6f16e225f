"""The site's own extensions, on a small checkout. .ci/run builds the real site."""

import json
import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from helpers import ROOT

pytest.importorskip("sphinx")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]

SUM = "a + b + c + d + e + f + g + h + i + j + k + l + m + n"  # wider than a phone, and than half a laptop's column
FORMULAS = rf"""# Formulas

$$x = 1, \qquad y = \frac{{1 \quad 2}}{{3}}$$

$$x = {SUM}, \qquad y = {SUM}$$
"""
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
    "docs/formulas.md": FORMULAS,
    "docs/walrus.md": "# Walrus\n\n## A walrus\n\nThe walrus.\n\n## Walrus two\n",
    "data/README.md": "# Walrus\n",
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


@pytest.fixture(scope="module")
def tab():
    if not CHROMIUM:
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        context = browser.new_context()
        context.route(lambda url: urlsplit(url).scheme != "file", lambda route: route.abort())
        yield context.new_page()
        browser.close()


def formulas_at(width, site, tab):
    tab.set_viewport_size({"width": width, "height": 800})
    tab.goto((site / "docs" / "formulas.html").as_uri())
    return tab.locator("div.math").all()


def part_boxes(formula):
    return [part.bounding_box() for part in formula.locator("math").all()]


def test_a_formula_breaks_at_a_wide_gap_only_if_it_must(site, tab):
    short, long = formulas_at(1280, site, tab)
    left, right = part_boxes(short)
    assert left["x"] + left["width"] < right["x"]
    upper, lower = part_boxes(long)
    assert upper["y"] + upper["height"] < lower["y"]
    assert long.evaluate("box => box.scrollWidth === box.clientWidth")


def test_on_a_phone_a_wide_formula_scrolls_from_its_start(site, tab):
    _, long = formulas_at(320, site, tab)
    assert long.evaluate("box => box.scrollWidth > box.clientWidth")
    assert part_boxes(long)[0]["x"] >= long.bounding_box()["x"]
    assert tab.evaluate("document.documentElement.scrollWidth") <= 320


def search(words, site, tab):
    tab.goto(f"{(site / 'search.html').as_uri()}?q={words}")
    tab.get_by_text("Search finished").wait_for()
    return tab.locator("ul.search > li > a").all_inner_texts()


def test_a_search_lists_a_page_once_and_tells_namesakes_apart(site, tab):
    assert sorted(search("walrus", site, tab)) == ["Walrus (data/README.md)", "Walrus (docs/walrus.md)"]


def test_a_search_lists_each_entry_of_the_reference_but_not_its_page_too(site, tab):
    assert search("certificate", site, tab) == ["ggtlib.Certificate", "ggtlib.Certificate.verify"]
