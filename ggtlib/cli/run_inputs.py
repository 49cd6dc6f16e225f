"""From the flags of `ggt run` to its network and its settings."""

from argparse import Namespace
from pathlib import Path

from ..files import load_certificate
from ..files.tables.node_files import node_files
from ..learning.choices import given_method
from ..learning.settings import Settings, Titles
from ..methods import Method
from ..network import Network
from .console import Console
from .inputs import given_network, protect
from .run_files import FILES, MODEL_FILES


def network_and_settings(options: Namespace, console: Console) -> tuple[Network, Settings]:
    """These two, once all is checked that can be before the data is read."""
    network = given_network(options.network, options, console)
    settings = _settings(options)
    given_method(settings, network)  # refuses a bad step, or a method for another network
    _check_out(options, network)
    return network, settings


def _settings(options: Namespace) -> Settings:
    return Settings(
        options.loss,
        gamma=options.gamma,
        method=_method(options.method),
        eta=options.eta,
        objective=options.objective,
        smoothness=options.smoothness,
        offline_share=options.offline_share,
        intercept=options.intercept,
        cap=options.cap,
        replay=options.replay,
        seed=options.seed,
        regret=not options.no_regret,
        titles=Titles(data=options.data, method=options.method, network=options.network, **MODEL_FILES),
    )


def _method(text: str | None) -> str | Method | None:
    """A name, or the method in a saved certificate."""
    if not text:
        return None
    if text.lower().endswith(".json"):
        return load_certificate(text).method
    return text


def _check_out(options: Namespace, network: Network) -> None:
    out = Path(options.out)
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: is a file, and --out needs a folder")
    if out.is_dir() and Path(options.data).is_dir() and out.samefile(options.data):
        raise ValueError(f"{out}: holds the data; choose another folder for --out")
    data_files = node_files(options.data, network.labels) or [options.data]
    for name in FILES:
        protect(out / name, options.network, options.method, *data_files)
