"""Matching the names in a file with the nodes of a network."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import TypeAlias

from .cell_table import Table, fold, quoted

Aliases: TypeAlias = Mapping[Hashable, Hashable]  # from the nodes' other names to their labels

NO_ALIASES: Aliases = MappingProxyType({})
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


def some(labels: Sequence[Hashable], most: int = _LABELS_SHOWN) -> str:
    """The first few labels, for a message."""
    shown = [repr(label) for label in labels[:most]]
    if len(labels) > most:
        shown.append("...")
    return ", ".join(shown)


def match_nodes(texts: Collection[str], labels: Sequence[Hashable], aliases: Aliases) -> tuple[dict[str, int], bool]:
    """The node of each text that names one, and whether the texts are aliases.

    They are all labels or all aliases, whichever fits more of them: in a mix, one node's name could pass for another's.

    >>> match_nodes(["Ulm", "Bonn"], ["n0", "n1"], {"Bonn": "n0", "Ulm": "n1"})
    ({'Ulm': 1, 'Bonn': 0}, True)
    """
    by_label = _found(texts, labels)
    if len(by_label) == len(texts):
        return by_label, False
    node_of_label = {label: node for node, label in enumerate(labels)}
    node_of_alias = [node_of_label[label] for label in aliases.values()]
    by_alias = {text: node_of_alias[index] for text, index in _found(texts, list(aliases)).items()}
    return (by_alias, True) if len(by_alias) > len(by_label) else (by_label, False)


def _found(texts: Collection[str], names: Sequence[Hashable]) -> dict[str, int]:
    find = finder(names)
    indices = {text: find(text) for text in texts}
    return {text: index for text, index in indices.items() if index is not None}


def unknown_node(text: str, labels: Sequence[Hashable], aliases: Aliases) -> str:
    """The cause in a message about a text that names no node."""
    named = f", also named {some(list(aliases))}" if aliases else ""
    return f"unknown node {quoted(text)}; the network has {some(labels)}{named}"


def nodes_of(table: Table, column: int, labels: Sequence[Hashable], aliases: Aliases = NO_ALIASES) -> list[int]:
    """The node of each row. Every node must have a row."""
    texts = table.texts(column)
    nodes, _ = match_nodes(set(texts), labels, aliases)
    for i, text in enumerate(texts):
        if text not in nodes:
            raise table.error(i, unknown_node(text, labels, aliases))
    present = set(nodes.values())
    absent = [label for node, label in enumerate(labels) if node not in present]
    if absent:
        raise ValueError(f"{table.name}: has no row for node {some(absent)}")
    return [nodes[text] for text in texts]
