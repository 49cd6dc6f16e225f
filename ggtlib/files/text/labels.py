"""Matching the names in a file with the nodes of a network."""

import re
from collections.abc import Callable, Hashable, Sequence

from .table import Table, fold

NODE_COLUMNS = ("node", "label", "name", "id", "agent")


def plain(label: Hashable) -> str:
    """A label as text. Spreadsheets and numpy write node 3 as 3.0, 3,0 or 3.000e+00."""
    text = str(label)
    if re.fullmatch(r"-?\d{1,15}([.,]0+|\.\d{1,20}[eE][+-]\d\d)", text):
        value = float(text.replace(",", "."))
        return str(int(value)) if value.is_integer() else text
    return text


def natural(label: str) -> list[tuple[int, str]]:
    """A sort key that puts node2 before node10."""
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if i % 2 else (0, part)
        for i, part in enumerate(re.split(r"(\d+)", label))
    ]


def finder(labels: Sequence[Hashable]) -> Callable[[str], int | None]:
    """The node with this label or, failing that, the only one that differs from it just in case or notation."""
    forms: tuple[Callable[[Hashable], str], ...] = (str, plain, lambda label: fold(plain(label)).lstrip("0"))
    tables: list[dict[str, int | None]] = [{} for _ in forms]
    for form, table in zip(forms, tables, strict=True):
        for i, label in enumerate(labels):
            table[form(label)] = None if form(label) in table else i

    def find(text: str) -> int | None:
        return next((table[form(text)] for form, table in zip(forms, tables, strict=True) if form(text) in table), None)

    return find


def some(labels: Sequence[Hashable]) -> str:
    return ", ".join(repr(label) for label in labels[:6]) + (", ..." if len(labels) > 6 else "")


def nodes_of(table: Table, column: int, labels: Sequence[Hashable]) -> list[int]:
    """The node of each row. Every node must have a row."""
    find, texts, nodes = finder(labels), table.texts(column), {}
    for i, text in enumerate(texts):
        if text not in nodes:
            if (node := find(text)) is None:
                raise table.error(i, f"unknown node {text!r}; the network has {some(labels)}")
            nodes[text] = node
    if absent := sorted(set(range(len(labels))) - set(nodes.values())):
        raise ValueError(f"{table.name}: has no row for node {some([labels[i] for i in absent])}")
    return [nodes[text] for text in texts]
