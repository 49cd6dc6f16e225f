"""From a networkx graph to its links, and what the formats that networkx parses have in common."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..network_from_links import Links
from ..reading import Reading, Unreadable
from ..size_limits import check_size

_WEIGHT_ATTRIBUTES = ("weight", "Weight", "value")


@contextmanager
def parsing(format_name: str) -> Iterator[None]:
    """Turn whatever another library's parser raises into one short refusal."""
    try:
        with warnings.catch_warnings(action="ignore"):  # on ports and the types of attributes, which play no part
            yield
    except Exception as error:  # the XML parser and networkx raise many unrelated classes
        cause = " ".join(str(error).split())
        raise Unreadable(f"is not readable {format_name} ({cause[:200]})") from None


def links_of_graph(graph: Any) -> Links:
    """The nodes in the graph's order, and its edges without their weights."""
    check_size(entries=graph.number_of_edges())
    position = {node: i for i, node in enumerate(graph)}
    ends = [(position[source], position[target]) for source, target in graph.edges()]
    return Links(list(graph), ends, directed=graph.is_directed())


def weighted_links_of_graph(graph: Any, labels: Sequence[str] | None = None) -> Links:
    """The same with the weights, and with `labels` in place of the graph's own nodes."""
    links = links_of_graph(graph)
    weights = [_weight(attributes) for _, _, attributes in graph.edges(data=True)]
    return replace(links, labels=labels or links.labels, weights=weights)


def labels_or_ids(labels: Sequence[object], ids: Sequence[object], reading: Reading) -> list[str]:
    """The labels of the nodes if they tell them apart, and otherwise the file's own ids."""
    given = [str(label) for label in labels if label not in (None, "")]
    if len(set(given)) == len(ids):
        return given
    if given:
        reading.note("some labels are repeated or missing, so nodes are named by their ids")
    return [str(node) for node in ids]


def _weight(attributes: dict[str, Any]) -> float:
    """The weight of an edge, or 1 if it has none that is a number."""
    for name in _WEIGHT_ATTRIBUTES:
        if name in attributes:
            try:
                return float(attributes[name])
            except (TypeError, ValueError, OverflowError):
                return 1.0
    return 1.0
