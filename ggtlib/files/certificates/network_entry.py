"""A network in a certificate's file: its labels, and its W or the graphs that it changes between."""

from collections.abc import Hashable, Sequence

from ...changing import ChangingNetwork
from ...network import Network
from .declared_sizes import require_modest_network
from .matrix_entry import Json, packed, unpacked


def network_entry(network: Network) -> Json:
    entry: Json = {"labels": _stored_labels(network.labels)}
    if isinstance(network, ChangingNetwork):
        return entry | {"order": network.order, "seed": network.seed, "graphs": [packed(W) for W in network.graphs]}
    if network.directed:
        entry["directed"] = True
    return entry | {"W": packed(network.sparse)}


def network_from(entry: Json) -> Network:
    if "graphs" not in entry:
        require_modest_network(entry["W"])
        return Network(unpacked(entry["W"]), entry["labels"], directed=entry.get("directed", False))
    graphs = []
    for W in entry["graphs"]:
        require_modest_network(W)
        graphs.append(unpacked(W))
        if graphs[-1].nnz < graphs[-1].shape[0]:  # said at once, since many such graphs could fill the memory
            raise ValueError(f"graph {len(graphs)} has a node without weights")
    return ChangingNetwork(graphs, entry["labels"], entry["order"], seed=entry["seed"])


def _stored_labels(labels: Sequence[Hashable]) -> list[int | str]:
    """Whole numbers and text stay, and the rest become text. If two then look alike, all get their place added."""
    stored = [label if isinstance(label, int | str) else str(label) for label in labels]
    if len(set(stored)) == len(stored):
        return stored
    return [f"{label} #{place}" for place, label in enumerate(stored)]
