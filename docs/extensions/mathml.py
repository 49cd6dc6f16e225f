"""Formulas as MathML, as in the report. Sphinx's default would fetch MathJax from the network for every reader."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from ggtlib.runner.pages import prose


def write_inline(translator: HTML5Translator, formula: nodes.math) -> None:
    paragraph = str(prose(f"${_on_one_line(formula)}$")).strip()
    translator.body.append(paragraph.removeprefix("<p>").removesuffix("</p>"))
    raise nodes.SkipNode


def write_displayed(translator: HTML5Translator, formula: nodes.math_block) -> None:
    translator.body.append(str(prose(f"$${_on_one_line(formula)}$$")))
    raise nodes.SkipNode


def _on_one_line(formula: nodes.Element) -> str:
    return " ".join(formula.astext().split())


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (write_inline, None), (write_displayed, None))
    return {"parallel_read_safe": True}
