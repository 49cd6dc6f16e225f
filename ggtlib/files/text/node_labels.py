"""Matching the names in a file with the nodes of a network."""

import re
from collections.abc import Callable, Hashable, Sequence

from .cell_table import Table, fold

NODE_COLUMNS = ("node", "label", "name", "id", "agent")

_LABELS_SHOWN = 6  # keeps a message to one line
_WHOLE_NUMBER_AS_FLOAT = re.compile(r"-?\d{1,15}([.,]0+|\.\d{1,20}[eE][+-]\d\d)")  # a float holds 15 digits exactly


def plain(label: Hashable) -> str:
    """A label as text. Spreadsheets and numpy write node 3 as 3.0, 3,0 or 3.000e+00.

    >>> plain("3.000e+00"), plain("3.5")
    ('3', '3.5')
    """
    text = str(label)
    if not _WHOLE_NUMBER_AS_FLOAT.fullmatch(text):
        return text
    value = float(text.replace(",", "."))
    return str(int(value)) if value.is_integer() else text


def natural(label: str) -> list[tuple[int, str]]:
    """A sort key that compares runs of digits by their value.

    >>> sorted(["node10", "node2"], key=natural)
    ['node2', 'node10']
    """
    key = []
    for i, part in enumerate(re.split(r"(\d+)", label)):
        if i % 2:  # text and digits alternate
            digits = part.lstrip("0")
            key.append((len(digits), digits))
        else:
            key.append((0, part))
    return key


def finder(labels: Sequence[Hashable]) -> Callable[[str], int | None]:
    """A function from a text to the index of its node, or to None.

    That is the node with this label or, failing that, the only one that differs from it just in case or notation.

    >>> find = finder(["Bonn", 7])
    >>> find("BONN"), find("007"), find("Ulm")
    (0, 1, None)
    """
    strictest_first: list[Callable[[Hashable], str]] = [str, plain, _loose]
    lookups = [(form, _nodes_by_form(labels, form)) for form in strictest_first]

    def find(text: str) -> int | None:
        for form, nodes in lookups:
            written = form(text)
            if written in nodes:
                return nodes[written]
        return None

    return find


def _loose(label: Hashable) -> str:
    return fold(plain(label)).lstrip("0")


def _nodes_by_form(labels: Sequence[Hashable], form: Callable[[Hashable], str]) -> dict[str, int | None]:
    """Each label's node, or None where several labels are the same in this form."""
    nodes: dict[str, int | None] = {}
    for node, written in enumerate(map(form, labels)):
        nodes[written] = None if written in nodes else node
    return nodes


def some(labels: Sequence[Hashable]) -> str:
    """The first few labels, for a message."""
    shown = [repr(label) for label in labels[:_LABELS_SHOWN]]
    if len(labels) > _LABELS_SHOWN:
        shown.append("...")
    return ", ".join(shown)


def nodes_of(table: Table, column: int, labels: Sequence[Hashable]) -> list[int]:
    """The node of each row. Every node must have a row."""
    find = finder(labels)
    texts = table.texts(column)
    nodes: dict[str, int] = {}
    for i, text in enumerate(texts):
        if text not in nodes:
            node = find(text)
            if node is None:
                raise table.error(i, f"unknown node {text!r}; the network has {some(labels)}")
            nodes[text] = node
    present = set(nodes.values())
    absent = [label for node, label in enumerate(labels) if node not in present]
    if absent:
        raise ValueError(f"{table.name}: has no row for node {some(absent)}")
    return [nodes[text] for text in texts]
