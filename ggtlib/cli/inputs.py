"""Read the network and the curvature that the flags name, and keep outputs from overwriting them."""

from argparse import Namespace
from pathlib import Path

from ..curvature import Curvature
from ..files import read_curvature, read_network
from ..network import Network
from .console import Console


def given_network(options: Namespace, console: Console) -> Network:
    return read_network(
        options.network,
        encoding=options.encoding,
        notify=console.notify,
        format=options.network_format,
        part=options.network_part,
        undirected=options.undirected,
        largest_component=options.largest_component,
    )


def given_network_and_curvature(options: Namespace, console: Console) -> tuple[Network, Curvature]:
    """The inputs of `ggt certify` and `ggt tune`. What can be refused without reading a file is refused first."""
    _require_one_curvature(options)
    if options.save:
        protect(Path(options.save), options.network, options.curvature)
    network = given_network(options, console)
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
