"""The API reference: below the tables of api.md come the docstrings of the names in them."""

import inspect
import pkgutil
import re
from functools import cached_property
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

from .promised import names_in_row, promised_names, value_at

PAGE = "docs/api"
BEFORE_NUMPYDOC = 100  # a priority; numpydoc has the default, 500

HEADING = re.compile(r"^(\w[\w ]*\n-{3,}\n)", re.MULTILINE)
PROSE_SECTIONS = ("Notes",)  # in the others, an indented line describes an entry
CODE_OR_MARKUP = re.compile(r"(?P<code>``.+?``|`[^`]+`)|[|*]|(?<=\w)_\b")


def add_reference(app: Sphinx, page: str, source: list[str]) -> None:
    if page != PAGE:
        return
    lines = [_with_links(line) for line in source[0].splitlines()]
    for module, entries in _entries_by_module().items():
        lines += ["", f"## `{module}`", "", "```{eval-rst}", f".. currentmodule:: {module}", ""]
        for path, members in entries.items():
            lines += _directive(path, members)
        lines.append("```")
    source[0] = "\n".join(lines)


def _with_links(line: str) -> str:
    """In a row of a table, each name leads to its entry. An attribute has none, and leads to its class."""
    for piece, path in reversed(list(names_in_row(line))):
        is_linked = line[: piece.start()].endswith("[")
        if not is_linked:
            owner, _, _ = path.rpartition(".")
            target = path if _has_entry(path) else owner
            line = f"{line[: piece.start()]}{{py:obj}}`{piece['name']} <{target}>`{line[piece.end() :]}"
    return line


def _has_entry(path: str) -> bool:
    """All but the plain attributes of a class, which its docstring describes."""
    owner_path, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner_path)
    if not inspect.isclass(owner):
        return True
    member = getattr(owner, name, None)
    return bool((inspect.isroutine(member) or isinstance(member, property | cached_property)) and member.__doc__)


def _entries_by_module() -> dict[str, dict[str, list[str]]]:
    """For each module, the paths of its classes, functions and constants, with the members that get an entry."""
    modules: dict[str, dict[str, list[str]]] = {}
    for path in promised_names():
        owner, _, name = path.rpartition(".")
        is_member = inspect.isclass(pkgutil.resolve_name(owner))
        entry = owner if is_member else path
        module, _, _ = entry.rpartition(".")
        if module.count(".") > 1:  # a result's class that is not exported follows the function that returns it
            module = list(modules)[-1]
        members = modules.setdefault(module, {}).setdefault(entry, [])
        if is_member and _has_entry(path):
            members.append(name)
    return modules


def _directive(path: str, members: list[str]) -> list[str]:
    value = value_at(path)
    _, _, name = path.rpartition(".")
    if not callable(value):
        return [f".. py:data:: {name}", f"   :value: {value!r}", ""]
    if not inspect.isclass(value):
        return [f".. autofunction:: {path}", ""]
    kind = "exception" if issubclass(value, Exception) else "class"
    lines = [f".. auto{kind}:: {path}", ""]
    for member in members:
        kind = "property" if isinstance(getattr(value, member), property | cached_property) else "method"
        lines += [f"   .. auto{kind}:: {member}", ""]
    return lines


def public_signature(app: Sphinx, kind: str, name: str, value: Any, *_: object) -> tuple[str, str] | None:
    """No private parameters, and none at all for a class that only the library makes."""
    if kind != "class":
        return None
    if "Parameters\n" not in value.__doc__:
        return "", ""
    parameters = inspect.signature(value).parameters.values()
    public = [each.replace(annotation=each.empty) for each in parameters if not each.name.startswith("_")]
    return str(inspect.Signature(public)), ""


def link_within_class(app: Sphinx, doctree: nodes.document) -> None:
    """numpydoc would link an attribute that has no entry to any other class's attribute of that name."""
    for link in doctree.findall(pending_xref):
        link.attributes.pop("refspecific", None)


def read_as_plain_text(app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]) -> None:
    """The docstrings are written for `help`. Their indented blocks are formulas, and |x*| or coef_ is no markup."""
    summary, *parts = HEADING.split("\n".join(lines))
    text = _prose(summary)
    for heading, section in zip(parts[::2], parts[1::2], strict=True):
        if heading.startswith(PROSE_SECTIONS):
            section = _prose(section)
        elif not heading.startswith("Examples"):
            section = _entries(section)
        text += heading + section
    lines[:] = text.split("\n")


def _prose(text: str) -> str:
    blocks = []
    for is_indented, paragraphs in groupby(text.split("\n\n"), key=lambda paragraph: paragraph.startswith(" ")):
        block = "\n\n".join(paragraphs)
        if not is_indented:
            blocks.append(_escaped(block))
        elif blocks and blocks[-1].endswith("::"):
            blocks.append(block)
        else:
            blocks.append(f"::\n\n{block}")
    return "\n\n".join(blocks)


def _entries(section: str) -> str:
    """numpydoc takes care of the lines that name an entry. The indented ones are prose."""
    return "\n".join(_escaped(line) if line.startswith(" ") else line for line in section.split("\n"))


def _escaped(text: str) -> str:
    return CODE_OR_MARKUP.sub(lambda found: found["code"] or "\\" + found[0], text)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_reference)
    app.connect("autodoc-process-docstring", read_as_plain_text, priority=BEFORE_NUMPYDOC)
    app.connect("autodoc-process-signature", public_signature, priority=BEFORE_NUMPYDOC)
    app.connect("doctree-read", link_within_class)
    return {"parallel_read_safe": True}
