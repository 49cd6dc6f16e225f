"""What GraphML, GEXF, GML and Pajek have in common: nodes with ids and names, and edges between the ids."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from ..size_limits import check_size

_WEIGHT_ATTRIBUTES = ("weight", "Weight", "value")
_NAME_ATTRIBUTES = ("name", "label")


class Edge(NamedTuple):
    source: str
    target: str
    weight: float
    directed: bool


def links_between(nodes: Mapping[str, Mapping[str, Any]], edges: Sequence[Edge], labels: Sequence[str]) -> Links:
    """`nodes` has the attributes of each id, in the order of `labels`."""
    check_size(entries=len(edges))
    position = {node: i for i, node in enumerate(nodes)}
    try:
        ends = [(position[edge.source], position[edge.target]) for edge in edges]
    except KeyError as error:
        raise Unreadable(f"has an edge to {str(error)[:60]}, which is not among its nodes") from None
    weights = [edge.weight for edge in edges]
    directed = [edge.directed for edge in edges]
    return Links(labels, ends, weights, directed, aliases=_aliases(list(nodes.values()), labels))


def labels_or_ids(labels: Sequence[object], ids: Sequence[str], reading: Reading) -> list[str]:
    """The labels of the nodes if they tell them apart, and otherwise the file's own ids."""
    given = [str(label) for label in labels if label not in (None, "")]
    if len(set(given)) == len(ids):
        return given
    if given:
        reading.note("some labels are repeated or missing, so nodes are named by their ids")
    return list(ids)


def weight_among(attributes: Mapping[str, Any]) -> float:
    """The weight of an edge, or 1 if it has none that is a number."""
    for name in _WEIGHT_ATTRIBUTES:
        if name in attributes:
            try:
                return float(attributes[name])
            except (TypeError, ValueError, OverflowError):
                return 1.0
    return 1.0


def _aliases(nodes: Sequence[Mapping[str, Any]], labels: Sequence[str]) -> dict[Hashable, Hashable]:
    """The values of each naming attribute, unless one of them would then stand for two nodes."""
    own = {label: label for label in labels}
    aliases: dict[Hashable, Hashable] = {}
    for title in _NAME_ATTRIBUTES:
        named = [
            (str(value).strip(), label)
            for attributes, label in zip(nodes, labels, strict=True)
            for key, value in attributes.items()
            if key.casefold() == title and str(value).strip()
        ]
        label_of = dict(named) | aliases | own
        is_news = any(name != label for name, label in named)
        if is_news and all(label_of[name] == label for name, label in named):
            aliases.update(named)
    return aliases
