"""Two habits of Jupyter that the site follows: cells that are saved folded, and how a link names a heading."""

import json
import re

from sphinx.application import Sphinx

# Jupyter's anchor is the heading with hyphens for spaces. Markdown's is in lower case too, and has no punctuation.
LINK_TO_HEADING = re.compile(r"(?P<start>\]\((?:[^):\s]*\.ipynb)?#)(?P<anchor>[^)\s]+)")
PUNCTUATION = re.compile(r"[^\w-]")


def respell_anchors(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = LINK_TO_HEADING.sub(lambda link: link["start"] + PUNCTUATION.sub("", link["anchor"].lower()), source[0])


def fold_cells(app: Sphinx, page: str, source: list[str]) -> None:
    if app.env.doc2path(page).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        metadata = cell["metadata"]
        if metadata.get("jupyter", {}).get("source_hidden"):
            metadata["tags"] = sorted({*metadata.get("tags", []), "hide-input"})
    source[0] = json.dumps(notebook, ensure_ascii=False)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", fold_cells)
    app.connect("source-read", respell_anchors)
    return {"parallel_read_safe": True}
