"""What a reader of the notebooks sees: cells that fit a screen, links that work, and tables that are true."""

import json
import re
from operator import attrgetter

import numpy as np
import pytest
from helpers import ROOT
from helpers.docstrings import class_faults, function_faults

import ggtlib as ggt
import ggtlib.paper.reference

COLUMNS = 88
LINES = 40  # of a cell that is not folded
NOTEBOOKS = sorted(path for path in (ROOT / "notebooks").rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
LINK = re.compile(r"\[[^\[\]]*\]\(([^)\s]*)\)")
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("[!.]*/README.md"), *ROOT.glob("docs/*.md")]

# GitHub shows an error in place of a formula with one of these.
REFUSED_BY_GITHUB = {
    *("operatorname", "DeclareMathOperator", "DeclarePairedDelimiters", "Newextarrow", "newtagform", "renewtagform"),
    *("phantom", "hphantom", "vphantom", "colorbox", "fcolorbox", "definecolor", "mathchoice", "unicode", "mmlToken"),
}


def cells(path, kind):
    return [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == kind]


def text_of(cell):
    return "".join(cell["source"])


@each_notebook
def test_the_code_fits_a_laptops_screen(path):
    for cell in cells(path, "code"):
        lines = text_of(cell).splitlines()
        assert [line for line in lines if len(line) > COLUMNS] == []
        is_folded = cell["metadata"].get("jupyter", {}).get("source_hidden")
        assert is_folded or len(lines) <= LINES, lines[0]


@each_notebook
def test_notebooks_and_pages_are_named_by_links_that_work(path):
    for cell in cells(path, "markdown"):
        assert re.findall(r"[Nn]otebooks? \d\d|\w+\.md\b", LINK.sub("", text_of(cell))) == []
    for cell in cells(path, "markdown") + cells(path, "code"):
        for target in re.findall(r"\]\((?!https?:)([\w./-]+\.(?:ipynb|md))[#)]", text_of(cell)):
            assert (path.parent / target).is_file()


def markdown_of(path):
    """A page's text, or a notebook's written and computed prose."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    texts = [text_of(cell) for cell in cells(path, "markdown")]
    for cell in cells(path, "code"):
        texts += ["".join(output.get("data", {}).get("text/markdown", "")) for output in cell["outputs"]]
    return "\n".join(texts)


def refused_macros(path):
    return REFUSED_BY_GITHUB & set(re.findall(r"\\([A-Za-z]+)", markdown_of(path)))


@pytest.mark.parametrize("path", sorted(NOTEBOOKS + PAGES), ids=lambda path: path.relative_to(ROOT).as_posix())
def test_github_allows_every_macro(path):
    assert refused_macros(path) == set()


def test_a_refused_macro_is_found():
    assert refused_macros(ROOT / "tests/stored/notebooks-1.2/extras/communication.ipynb") == {"operatorname"}


def test_the_stored_explorer_says_to_run_it():
    text = markdown_of(ROOT / "notebooks" / "extras" / "explorer.ipynb")
    assert "Run All Cells" in text
    assert "Open this notebook" not in text


def as_python(latex):
    """An entry of Table II. A space between two symbols is a product."""
    text = latex.replace(r"\mathbf{1}", "one").replace(r"^\top", "").replace("D^{-1}", "Dinv").replace(r"\eta", "eta")
    text = re.sub(r"\\frac\{(.*?)\}\{2\}", r"((\1) / 2)", text)
    return re.sub(r"(?<=[\w)]) (?=[\w(])", " * ", text)


def test_table_ii_as_shown_is_the_librarys():
    introduction = "\n".join(map(text_of, cells(ROOT / "notebooks" / "00_introduction.ipynb", "markdown")))
    rows = dict(re.findall(r"^\| `([\w-]+)` (\|.*)$", introduction, re.MULTILINE))
    assert list(rows) == list(ggt.VARIANTS)

    network = ggt.read_network("path:4")  # irregular, so that I, W, Z and Dinv are independent
    degree = network.degrees
    steps = (0.2, 0.3, 0.5, 0.7)
    symbols = {"I": np.eye(4), "W": network.W, "one": np.ones(4), "d": degree, "Dinv": np.diag(1 / degree), "eta": 0.11}
    symbols["Z"] = symbols["Dinv"] @ network.adjacency.toarray()
    symbols |= {f"eta_{i}": step for i, step in enumerate(steps, start=1)}
    for name, row in rows.items():
        method = ggt.variant(name, network, steps if name == "oggt" else symbols["eta"])
        for latex, matrix in zip(re.findall(r"\$(.*?)\$", row), method.H, strict=True):
            np.testing.assert_allclose(np.squeeze(matrix), eval(as_python(latex), symbols), atol=1e-15, err_msg=name)


def test_the_names_that_the_page_lists_have_complete_docstrings():
    page = (ROOT / "docs" / "notebooks.md").read_text(encoding="utf-8")
    table = "\n".join(line for line in page.splitlines() if line.startswith("| "))
    names = re.findall(r"`((?:paper|plotting)\.[\w.]+)`", table)
    assert "plotting.publish" in names
    for name in [*names, "paper.Tracking.problem"]:
        value = attrgetter(name)(ggt)
        faults = class_faults(value, constructed=False) if isinstance(value, type) else function_faults(value)
        assert faults == [], name
