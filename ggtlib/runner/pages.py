"""An executed notebook as an HTML page. Equations become MathML, so the page needs no script and no network."""

import re
from collections.abc import Callable, Sequence
from html import unescape
from pathlib import Path
from typing import Any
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

TEMPLATES = Environment(
    loader=PackageLoader("ggtlib.runner"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def _mathml(latex: str, settings: dict[str, Any]) -> str:
    # latex2mathml knows the alignment of `aligned` only as that of an array.
    source = latex.replace(r"\begin{aligned}", r"\begin{array}{rlrlrl}").replace(r"\end{aligned}", r"\end{array}")
    # Without the braces, a matrix's transpose would attach to less than the whole of it.
    source = re.sub(r"\\end\{[bp]matrix\}", r"\g<0>}", re.sub(r"\\begin\{[bp]matrix\}", r"{\g<0>", source))
    try:
        tree = convert_to_element(source, display="block" if settings["display_mode"] else "inline")
    except Exception:  # its errors share no base class, and the source is still readable
        return str(Markup('<code class="latex">{}</code>').format(latex))
    for element in tree.iter():
        element.text = element.text and unescape(element.text)  # it stores symbols as character references
        if element.text == "‖" and element.get("stretchy") is None:
            element.set("stretchy", "false")
        if element.tag == "mtable" and settings["display_mode"] and "{aligned}" in latex:
            element.set("displaystyle", "true")
    return tostring(tree, encoding="unicode")


MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.use(dollarmath_plugin, double_inline=True, allow_labels=False, renderer=_mathml)


def prose(text: str, locate: Callable[[str], str] = lambda address: "") -> Markup:
    """Markdown with equations. HTML in it stays text, and so does a relative link that `locate` cannot place."""

    def link(match: re.Match[str]) -> str:
        address = match[1] if urlsplit(match[1]).scheme else locate(match[1])
        return f'<a href="{address}">{match[2]}</a>' if address else match[2]

    html = re.sub(r'<a href="([^"]*)"[^>]*>(.*?)</a>', link, MARKDOWN.render(text), flags=re.DOTALL)
    return Markup(html.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>"))


def _output(output: dict[str, Any]) -> Markup:
    data = {kind: "".join(value) for kind, value in output.get("data", {}).items() if "json" not in kind}
    if "image/png" in data:
        width = output.get("metadata", {}).get("image/png", {}).get("width", "")
        return Markup('<img alt="figure" width="{}" src="data:image/png;base64,{}">').format(width, data["image/png"])
    if "text/markdown" in data or "text/latex" in data:
        return prose(data.get("text/markdown") or data["text/latex"])
    if "text/html" in data:
        return Markup(data["text/html"])  # the notebook's own tables, which pandas has escaped
    text = data.get("text/plain") or "".join(output.get("text", "")) or "\n".join(output.get("traceback", ""))
    return Markup("<pre>{}</pre>").format(re.sub(r"\x1b\[[\d;]*m", "", text))


def notebook_page(
    outcome: Outcome, title: str, cells: Sequence[dict[str, Any]], page: Path, pages: Sequence[Path], quick: bool
) -> str:
    """The HTML for the file `page`. `pages` are all those of this run, to which it may link."""

    def locate(address: str) -> str:
        address = re.sub(r"\.ipynb$", ".html", urlsplit(address).path)
        target = (page.parent / unquote(address)).resolve()
        return address if target.is_file() or target in map(Path.resolve, pages) else ""

    shown = []
    for cell in cells:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            shown.append((Markup(highlight(source, PythonLexer(), HtmlFormatter())), [*map(_output, cell["outputs"])]))
        elif "papermill-error-cell-tag" not in cell["metadata"].get("tags", ()):
            shown.append((prose(source, locate), []))
    return TEMPLATES.get_template("notebook.html").render(
        outcome=outcome,
        title=title,
        cells=shown,
        quick=quick,
        report="../" * (outcome.notebook.name.count("/") + 1) + "report.html",
        colours=Markup("\n".join(HtmlFormatter().get_token_style_defs(".highlight"))),
    )
