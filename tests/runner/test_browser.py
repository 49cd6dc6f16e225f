"""The report and the explorer's sliders in Chromium. Nothing but files and loopback is reached."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
import pytest
from helpers import ROOT

from ggtlib import __version__
from ggtlib.runner import defaults, notebooks, report
from ggtlib.runner.commit import commit
from ggtlib.runner.execute import Outcome, deliver

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        context = browser.new_context()
        context.set_default_timeout(120_000)
        context.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), lambda route: route.abort())
        yield context.new_page()
        browser.close()


def write_report(folder, quick):
    """The report of the committed notebooks and figures."""
    outcomes = []
    for notebook in notebooks.find(ROOT / "notebooks"):
        code = "".join(cell.source for cell in nbformat.read(notebook.path, 4).cells if cell.cell_type == "code")
        files = [file for file in sorted((ROOT / "figures").iterdir()) if f'"{file.stem}"' in code]
        outcomes.append(Outcome(notebook, {}, 1, notebook.path, files))
        deliver(outcomes[-1], folder)
    report.write(folder, outcomes, report.Run(["reproduce"], "0123abc", quick, "f" * 64, 1), {})
    return (folder / "report.html").as_uri()


def test_the_report_and_its_notebooks_read_on_a_phone(page, tmp_path):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(write_report(tmp_path / "full", quick=False))
    assert f"ggtlib {__version__}, commit 0123abc" in page.inner_text("body")
    assert page.locator('a[href^="https://arxiv.org/"]').count() == 1
    assert page.locator(".verdict").count() == len(pd.read_csv(ROOT / "figures" / "claims.csv"))
    for row in page.locator(".claims tr:has(td)").all():  # the picture shows the count beside it
        against, trials = row.locator(".square:not(.for)").count(), row.locator(".square").count()
        count = f"{against} of {trials}" if trials else ""
        assert row.locator('[data-name="Trials against"]').inner_text().partition(" (")[0] == count
        assert "seed" not in row.inner_text()
    captions = [caption.locator("a").all_inner_texts() for caption in page.locator("figcaption").all()]
    assert captions == [["PDF", "CSV", "notebook"]] * len(list((ROOT / "figures").glob("*.pdf")))
    equations = 0
    for file in [tmp_path / "full" / "report.html", *(tmp_path / "full" / "html").rglob("*.html")]:
        page.goto(file.as_uri())
        if file.stem == "06_claims":
            assert "def as_table" not in page.inner_text("body")  # folded, until it is opened below
            assert "def tracking_trial" in page.inner_text("body")
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, file.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
        for link in map(urlsplit, page.evaluate("[...document.links].map(link => link.href)")):
            assert link.scheme != "file" or Path(unquote(link.path)).is_file()
        # LaTeX that was not understood shows as its source.
        formulas = page.locator(".math").all_text_contents()
        assert [text for text in formulas if "\\" in text or "&" in text] == []
        equations += page.locator("math[display=block]").count()
    assert equations

    page.goto(write_report(tmp_path / "quick", quick=True))
    assert "A trial gives no verdicts" in page.inner_text("body")
    assert page.locator(".verdict, .holds, .fails").count() == 0


def background(element):
    """Red, green and blue."""
    colour = element.evaluate("element => getComputedStyle(element).backgroundColor")
    return tuple(int(part) for part in re.findall(r"\d+", colour)[:3])


def test_a_failure_is_red_and_each_verdict_has_its_colour(page, tmp_path):
    words = ["holds", "mostly holds", "mixed; DDAG open", "mostly fails", "fails", "not checked", "fails? <b>no</b>"]
    table = pd.read_csv(ROOT / "figures" / "claims.csv")
    table = table.iloc[[0] * len(words)].assign(verdict=words)
    table.to_csv(tmp_path / "claims.csv", index=False)
    (notebook,) = notebooks.find(ROOT / "notebooks", ["claims"])
    files = [tmp_path / "claims.csv", ROOT / "figures" / "claims_settings.csv"]
    outcomes = [Outcome(notebook, {}, 1, tmp_path / "absent.ipynb", files)]

    def show(difference):
        report.write(tmp_path, outcomes, report.Run(["reproduce"], "", False, "", 1), {"claims.csv": difference})
        page.goto((tmp_path / "report.html").as_uri())

    show("")
    red, green, _ = background(page.locator(".status"))
    assert green > 2 * red
    assert page.locator(".verdict").all_inner_texts() == words
    assert len({background(cell) for cell in page.locator(".verdict").all()}) == len(words) - 1  # the last two are grey

    show("row 2 differs")
    red, green, _ = background(page.locator(".status"))
    assert red > 2 * green
    assert background(page.locator(".notice.FAILED")) == background(page.locator(".verdict.fails"))


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that has the explorer open, on a small network and few steps."""
    notebook = nbformat.read(ROOT / "notebooks" / "extras" / "explorer.ipynb", 4)
    last = max(i for i, cell in enumerate(notebook.cells) if "explorer()" in cell.source)
    notebook.cells = [cell for cell in notebook.cells[: last + 1] if cell.cell_type == "code"]
    for cell in notebook.cells:
        cell.outputs, cell.source = [], cell.source.replace("np.arange(1, 26) * 2 / 25", "np.arange(1, 5) / 2")
        cell.source += "\nn = 4" * ("parameters" in cell.metadata.get("tags", ()))
    nbformat.write(notebook, tmp_path / "explorer.ipynb")
    with serving(tmp_path, "explorer.ipynb") as address:
        yield address


@contextmanager
def serving(tmp_path, name):
    """Run JupyterLab in a folder, and give the address of a notebook there."""
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    given = dict.fromkeys(homes, str(tmp_path / "home")) | {"JUPYTER_TOKEN": token, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    # No news, update check or extension index, which lie on other hosts.
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly", "--LabApp.expose_app_in_browser=True"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | given) as server:
        try:
            while not list(tmp_path.glob("home/jpserver-*-open.html")):  # written after the file with the port
                assert server.poll() is None
                time.sleep(0.1)
            port = json.loads(next(tmp_path.glob("home/jpserver-*.json")).read_text())["port"]
            yield f"http://127.0.0.1:{port}/lab/tree/{name}?token={token}"
        finally:
            server.terminate()


def test_saving_in_jupyterlab_is_no_change_until_a_parameter_is_edited(page, tmp_path):
    path = Path(shutil.copy(ROOT / "notebooks" / "02_variant_regret.ipynb", tmp_path))
    committed = path.read_bytes()
    git = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", "-C", tmp_path]
    for step in (["init"], ["add", "."], ["commit", "-m", "Start"]):
        subprocess.run([*git, *step], check=True, capture_output=True)
    clean = commit(tmp_path)
    record = defaults.read(ROOT / "figures" / defaults.FILE)
    page.set_viewport_size({"width": 1300, "height": 3000})

    with serving(tmp_path, path.name) as address:
        page.goto(address)
        page.wait_for_function("window.jupyterapp?.shell.currentWidget?.model?.metadata.language_info.version")
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        assert path.read_bytes() != committed
        assert commit(tmp_path) == clean
        assert defaults.changes(notebooks.find(tmp_path), {}, record) == []

        page.locator(".cm-line", has_text=re.compile("^seed = 0")).click()
        page.keyboard.press("Home")
        page.keyboard.press("Shift+End")
        page.keyboard.type("seed = 7")
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    assert commit(tmp_path) == f"{clean} with local changes"
    changes = defaults.changes(notebooks.find(tmp_path), {}, record)
    assert changes == ["02_variant_regret: seed = 7, where the default is 0"]


def test_the_explorers_sliders_redraw_its_picture(lab, page):
    page.set_viewport_size({"width": 1300, "height": 6000})  # JupyterLab draws only the cells in view
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'", polling=200
    )
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    picture = page.locator("img.widget-image")
    picture.wait_for()
    seen, sliders = {picture.screenshot()}, page.locator(".noUi-handle").all()
    assert len(sliders) == 4
    for slider in sliders:
        before = picture.get_attribute("src")
        box = slider.bounding_box()
        page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(x + 22, y, steps=2)
        page.mouse.up()
        page.locator(f'img.widget-image:not([src="{before}"])').wait_for()
        seen.add(picture.screenshot())
    assert len(seen) == 5
