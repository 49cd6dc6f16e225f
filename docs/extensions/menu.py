"""The menu is the lists in index.md. A link to a folder stands for the pages in it."""

import posixpath
import re
from collections.abc import Iterable

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

HEADING = re.compile(r"^## (.*)", re.MULTILINE)
LISTED_LINK = re.compile(r"^- \[(?P<title>.*?)\]\((?P<address>[^)#:]+)\)", re.MULTILINE)
OTHERS = "More"  # the heading of the pages that index.md does not list


def place_of(address: str, page: str) -> str:
    """Where a link on this page leads, from the checkout's root."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), address))


def pages_in(folder: str, pages: Iterable[str]) -> list[str]:
    return sorted(page for page in pages if posixpath.dirname(page) == folder)


def add_menu(app: Sphinx, page: str, source: list[str]) -> None:
    if page != app.config.root_doc:
        return
    unlisted = app.env.found_docs - {page}
    _, *parts = HEADING.split(source[0])
    for heading, section in zip(parts[::2], parts[1::2], strict=True):
        entries = []
        for link in LISTED_LINK.finditer(section):
            place = place_of(link["address"], page)
            linked, _ = posixpath.splitext(place)
            if linked in unlisted:
                entries.append(f"{link['title']} </{linked}>")
            inside = pages_in(place, unlisted)
            entries += [f"/{each}" for each in inside]
            unlisted -= {linked, *inside}
        source[0] += _toctree(heading, entries)
    source[0] += _toctree(OTHERS, [f"/{each}" for each in sorted(unlisted)])


def _toctree(caption: str, entries: list[str]) -> str:
    if not entries:
        return ""
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```", ""])


def reread_menu(app: Sphinx, env: BuildEnvironment, added: set[str], changed: set[str], removed: set[str]) -> list[str]:
    return [app.config.root_doc] if added or removed else []


def link_folders(app: Sphinx, doctree: nodes.document) -> None:
    """A site cannot show a folder. A link to one leads to its first page, or is plain text if it has none."""
    for link in list(doctree.findall(pending_xref)):
        if link["reftype"] != "myst":
            continue
        place = place_of(link["reftarget"], app.env.docname)
        if not (app.srcdir / place).is_dir():
            continue
        inside = pages_in(place, app.env.found_docs)
        if inside:
            link.attributes.update(refdomain="doc", reftarget=inside[0], reftargetid=None)
        else:
            link.replace_self(link.children)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_menu)
    app.connect("env-get-outdated", reread_menu)
    app.connect("doctree-read", link_folders)
    return {"parallel_read_safe": True}
