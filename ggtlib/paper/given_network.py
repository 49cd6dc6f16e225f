"""The notebooks' parameter `network`: a graph of the reader's choice in place of the random one."""

from pathlib import Path
from typing import TypeAlias

from ..files import read_network
from ..network import Network, require_network, require_two_way

GivenNetwork: TypeAlias = str | Path | Network  # a name such as "ring:8", or a file. "" gives none


def network_of(given: GivenNetwork) -> Network | None:
    """The graph, if one is given. The paper's methods need it fixed, with two-way links and two nodes or more."""
    if isinstance(given, str) and not given:
        return None
    network = read_network(given)
    require_network(network)
    require_two_way(network, "the paper's experiment")
    if network.n < 2:
        raise ValueError(f"the paper's experiment needs a network of at least 2 nodes, got {network!r}")
    return network


def on_network(title: str, given: GivenNetwork) -> str:
    """A figure's title, with the name of a graph that was given. Draw it with `parse_math=False`."""
    name = Path(given).name if isinstance(given, str | Path) else "your network"
    return f"{title} on {name}" if name else title
