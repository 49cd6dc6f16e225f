"""Formulas as MathML, as in the report. Sphinx's default would fetch MathJax from the network for every reader."""

import re
from itertools import groupby
from xml.etree import ElementTree

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from ggtlib.runner.pages import prose

MATH = re.compile(r"<math .*?</math>", re.DOTALL)
NAMESPACE = ' xmlns="http://www.w3.org/1998/Math/MathML"'  # HTML needs none, and ElementTree would prefix each tag
GAPS = ("1em", "2em")  # the widths of \quad and \qquad


def write_inline(translator: HTML5Translator, formula: nodes.math) -> None:
    paragraph = str(prose(f"${_on_one_line(formula)}$")).strip()
    translator.body.append(paragraph.removeprefix("<p>").removesuffix("</p>"))
    raise nodes.SkipNode


def write_displayed(translator: HTML5Translator, formula: nodes.math_block) -> None:
    """A browser never breaks a formula. So each part between wide gaps is its own, and site.css lets them wrap."""
    html = str(prose(f"$${_on_one_line(formula)}$$"))
    translator.body.append(MATH.sub(lambda whole: _in_parts(whole[0]), html))
    raise nodes.SkipNode


def _in_parts(mathml: str) -> str:
    """Gaps within a matrix, a fraction or large brackets lie deeper in the tree, and stay."""
    (row,) = ElementTree.fromstring(mathml.replace(NAMESPACE, ""))
    parts = []
    for is_gap, elements in groupby(row, key=_is_gap):
        if not is_gap:
            part = ElementTree.Element("math", display="block")
            part.extend(elements)
            parts.append(ElementTree.tostring(part, encoding="unicode"))
    return "".join(parts)


def _is_gap(element: ElementTree.Element) -> bool:
    return element.tag == "mspace" and element.get("width") in GAPS


def _on_one_line(formula: nodes.Element) -> str:
    return " ".join(formula.astext().split())


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (write_inline, None), (write_displayed, None))
    return {"parallel_read_safe": True}
