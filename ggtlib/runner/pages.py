"""An executed notebook as an HTML page. Equations become MathML, so the page needs no script and no network."""

import re
from collections.abc import Callable, Sequence
from html import unescape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit
from xml.etree.ElementTree import tostring

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .execute import Outcome
from .notebooks import Cell, has_tag, is_folded, source_of

TEMPLATES = Environment(
    loader=PackageLoader("ggtlib.runner"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
LINK = re.compile(r'<a href="(?P<address>[^"]*)"[^>]*>(?P<text>.*?)</a>', flags=re.DOTALL)
TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # in tracebacks


class ShownCell(NamedTuple):
    source: Markup
    outputs: list[Markup]
    folded: bool = False


def _mathml(latex: str, settings: dict[str, Any]) -> str:
    """One equation. `settings` are those of markdown-it's plugin for dollar signs."""
    displayed = settings["display_mode"]
    try:
        tree = convert_to_element(_for_latex2mathml(latex), display="block" if displayed else "inline")
    except Exception:  # its errors share no base class, and the source is still readable
        return str(Markup('<code class="latex">{}</code>').format(latex))
    for element in tree.iter():
        if element.text:
            element.text = unescape(element.text)  # it stores symbols as character references
        if element.text == "‖" and element.get("stretchy") is None:
            element.set("stretchy", "false")
        if element.tag == "mtable" and displayed and "{aligned}" in latex:
            element.set("displaystyle", "true")
    return tostring(tree, encoding="unicode")


def _for_latex2mathml(latex: str) -> str:
    # It knows the alignment of `aligned` only as that of an array.
    latex = latex.replace(r"\begin{aligned}", r"\begin{array}{rlrlrl}")
    latex = latex.replace(r"\end{aligned}", r"\end{array}")
    # Without braces around a matrix, its transpose would attach to less than the whole of it.
    latex = re.sub(r"\\begin\{[bp]matrix\}", r"{\g<0>", latex)
    return re.sub(r"\\end\{[bp]matrix\}", r"\g<0>}", latex)


MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.use(dollarmath_plugin, double_inline=True, allow_labels=False, renderer=_mathml)


def prose(text: str, locate: Callable[[str], str] = lambda address: "") -> Markup:
    """Markdown with equations. HTML in it stays text, and so does a relative link that `locate` cannot place."""

    def relink(link: re.Match[str]) -> str:
        is_absolute = bool(urlsplit(link["address"]).scheme)
        address = link["address"] if is_absolute else locate(link["address"])
        return f'<a href="{address}">{link["text"]}</a>' if address else link["text"]

    html = LINK.sub(relink, MARKDOWN.render(text))
    html = html.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")
    return Markup(html)


def notebook_page(
    outcome: Outcome, title: str, cells: Sequence[Cell], page: Path, pages: Sequence[Path], quick: bool
) -> str:
    """The HTML for the file `page`. `pages` are all those of this run, to which it may link."""

    def locate(address: str) -> str:
        address = re.sub(r"\.ipynb$", ".html", urlsplit(address).path)
        target = (page.parent / unquote(address)).resolve()
        will_exist = target.is_file() or target in map(Path.resolve, pages)
        return address if will_exist else ""

    shown = []
    for cell in cells:
        if cell["cell_type"] == "code":
            code = Markup(highlight(source_of(cell), PythonLexer(), HtmlFormatter()))
            shown.append(ShownCell(code, [_output(output) for output in cell["outputs"]], is_folded(cell)))
        elif not has_tag(cell, "papermill-error-cell-tag"):  # the page has its own notice of a failure
            shown.append(ShownCell(prose(source_of(cell), locate), outputs=[]))
    depth = outcome.notebook.name.count("/") + 1  # of the page below the report
    return TEMPLATES.get_template("notebook.html").render(
        outcome=outcome,
        title=title,
        cells=shown,
        quick=quick,
        report="../" * depth + "report.html",
        colours=Markup("\n".join(HtmlFormatter().get_token_style_defs(".highlight"))),
    )


def _output(output: dict[str, Any]) -> Markup:
    """One output of a cell, in the richest of its forms that needs no script."""
    forms = {kind: "".join(lines) for kind, lines in output.get("data", {}).items() if "json" not in kind}
    if "image/png" in forms:
        width = output.get("metadata", {}).get("image/png", {}).get("width", "")
        return Markup('<img alt="figure" width="{}" src="data:image/png;base64,{}">').format(width, forms["image/png"])
    if "text/markdown" in forms or "text/latex" in forms:
        return prose(forms["text/markdown"] if "text/markdown" in forms else forms["text/latex"])
    if "text/html" in forms:
        return Markup(forms["text/html"])  # the notebook's own tables, which pandas has escaped
    printed = "".join(output.get("text", ""))
    traceback = "\n".join(output.get("traceback", ""))
    text = forms.get("text/plain") or printed or traceback
    return Markup("<pre>{}</pre>").format(TERMINAL_COLOUR.sub("", text))
