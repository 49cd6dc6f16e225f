"""Read the network and the curvature that the flags name, and keep outputs from overwriting them."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..changing import ChangingNetwork
from ..curvature import Curvature
from ..files import read_curvature, read_network
from ..files.networks.schedule import read_graphs
from ..network import Network
from .console import Console


def given_network(source: str, options: Namespace, console: Console) -> Network:
    return read_network(source, largest_component=options.largest_component, **_how_to_read(options, console))


def _changing_network(sources: list[str], options: Namespace, console: Console) -> Network:
    if options.largest_component:
        raise ValueError("--largest-component is for one network; with --changing, only the union must be connected")
    matrices, labels, aliases = read_graphs(sources, **_how_to_read(options, console))
    return ChangingNetwork(matrices, labels, options.changing, aliases=aliases)


def _how_to_read(options: Namespace, console: Console) -> dict[str, Any]:
    return {
        "encoding": options.encoding,
        "notify": console.notify,
        "format": options.network_format,
        "part": options.network_part,
        "undirected": options.undirected,
        "directed": options.directed,
    }


def _network_sources(options: Namespace, console: Console) -> list[str]:
    """All that --network names. For a fixed network the last such flag counts, as with any other flag."""
    if options.changing:
        return [source for of_one_flag in options.network for source in of_one_flag]
    sources: list[str] = options.network[-1]
    if len(sources) > 1:
        raise ValueError(
            f"--network names {len(sources)} networks; give one, or add --changing cycle or --changing any"
        )
    if len(options.network) > 1:
        console.notify(f"only the last --network counts, {sources[0]}; --changing would use all")
    return sources


def given_network_and_curvature(options: Namespace, console: Console) -> tuple[Network, Curvature]:
    """The inputs of `ggt certify` and `ggt tune`. What can be refused without reading a file is refused first."""
    _require_one_curvature(options)
    sources = _network_sources(options, console)
    if options.save:
        protect(Path(options.save), *sources, options.curvature)
    if options.changing:
        network = _changing_network(sources, options, console)
    else:
        network = given_network(sources[0], options, console)
    if options.curvature:
        curvature = read_curvature(options.curvature, network, encoding=options.encoding, notify=console.notify)
    else:
        curvature = Curvature(options.mu, options.L)
    return network, curvature


def _require_one_curvature(options: Namespace) -> None:
    given = [options.mu is not None, options.L is not None]
    is_clear = not any(given) if options.curvature else all(given)
    if not is_clear:
        raise ValueError("give either --curvature FILE, or both --mu and --L")


def protect(output: Path, *inputs: str | Path | None) -> None:
    """Refuse an output that is a folder or one of the inputs. An input may also be no file, such as ring:20."""
    if output.is_dir():
        raise ValueError(f"{output}: is a folder, where a file is to be written")
    if not output.exists():
        return
    for source in inputs:
        if source and Path(source).exists() and output.samefile(source):
            raise ValueError(f"{output}: is one of the inputs, and would be overwritten")
