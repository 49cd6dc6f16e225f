"""What `ggt run` decides before it learns: the method, its step, and the length of the replay."""

from argparse import Namespace
from dataclasses import dataclass

import numpy as np

from ..analysis import Certificate, NoCertificate, certify
from ..analysis.scope import TooLarge, recursion_of
from ..curvature import Curvature
from ..files import load_certificate
from ..methods import Method, variant
from ..methods.variants import canonical
from ..network import Network
from ..tuning import tune
from .certify import identity, steps_text
from .console import Console
from .stream import Stream, automatic

HEADROOM = 2  # the fastest step sits at the edge of stability, where it magnifies the noise of single rows
SETTLE = 6  # the replay lasts until the certificate has shrunk the error by e to this power
WORK = 2e7  # node-steps of replay, at up to 10 features, that a small table may cost


@dataclass(frozen=True, eq=False)
class Choice:
    method: Method
    certificate: Certificate | None
    replay: int


def given(options: Namespace, network: Network) -> Method | None:
    """The method, if the flags leave nothing to tune: a variant with its step, or the one in a saved certificate."""
    if not (name := options.method or "oggt").lower().endswith(".json"):
        name = canonical(name)
        return variant(name, network, options.eta) if options.eta else None
    if options.eta:
        raise ValueError(f"{name}: holds a method with its steps, so leave out --eta")
    saved = (method := load_certificate(name).method).network
    if [*map(str, saved.labels)] != [*map(str, network.labels)] or abs(saved.sparse - network.sparse).max() > 1e-12:
        raise ValueError(f"{name}: is for another network than {options.network}, or another order of nodes")
    return method


def _calm(name: str, network: Network, curvature: Curvature, seed: int) -> Certificate:
    """Tuned as if rows were steeper than they are, and proved for the steps as they will be printed."""
    steps = tune(name, network, Curvature(curvature.mu, HEADROOM * curvature.mean_L), seed=seed).eta
    return certify(variant(name, network, [float(f"{step:.6g}") for step in np.atleast_1d(steps)]), curvature)


def _method(
    options: Namespace, network: Network, stream: Stream, console: Console
) -> tuple[Method, Certificate | None]:
    curvature, seed = stream.curvature, options.seed
    if method := given(options, network):
        if (block := recursion_of(method).block) not in (1, d := stream.problem.d):
            hint = f"; {'--no-intercept' if stream.intercept else '--intercept'} changes that by one"
            raise ValueError(f"{options.method}: is for {block} weights, and this model has {d}{hint}")
        try:
            return method, certify(method, curvature)
        except (NoCertificate, TooLarge) as error:
            console.notify(f"running without a certificate: {error}")
            return method, None
    name = canonical(options.method or ("d-nids" if automatic(options) else "oggt"))
    console.progress(f"tuning {name} for {curvature!r}")
    if not automatic(options):
        best = tune(name, network, curvature, options.objective or "rate", seed=seed)
        return best.method, best.certificate
    found = _calm(name, network, curvature, seed)
    if not options.method and (1 - found.rho) * 2 * curvature.mean_L < curvature.mu:
        console.progress("the network, and not the loss, limits that rate: tuning full")
        found = min(found, _calm("full", network, curvature, seed), key=lambda each: each.rho)
    return found.method, found


def choose(options: Namespace, network: Network, stream: Stream, console: Console) -> Choice:
    """A given method runs even without a certificate."""
    method, certificate = _method(options, network, stream, console)
    if options.replay is not None or not automatic(options):
        return Choice(method, certificate, options.replay or 0)
    least = 2 * stream.replay.cycle
    most = max(2 * least, min(WORK / 100, WORK / network.n / max(1, stream.problem.d / 10)))
    wanted = max(least, SETTLE / (1 - certificate.rho)) if certificate else most
    if wanted > 2 * most:
        console.notify(f"the replay is cut short to save time, and may not settle; --replay {wanted:.0f} would")
    return Choice(method, certificate, int(min(wanted, most)))


def explained(options: Namespace, stream: Stream, choice: Choice) -> tuple[list[str], str]:
    """What shaped the run beyond the paper's protocol, and the flags that repeat it with no choice left."""
    name, eta = identity(choice.method)
    lines = ["an intercept"] * stream.intercept
    flags = [f"--method {name} --eta {steps_text(eta)}"] if eta else []
    flags.append("--intercept" if stream.intercept else "--no-intercept")
    if stream.cap:
        flags.append(f"--cap {stream.cap!r}")
        lines.append(
            f"a cap of {stream.cap:g} on a row's smoothness; in file order that weighs down {stream.capped:,} rows, "
            "and so changes the loss"
        )
    if choice.replay:
        lines.append(
            f"a replay of {choice.replay:,} shuffled steps, with every row at full weight, for models_mean.csv"
        )
    return lines, " ".join([*flags, f"--replay {choice.replay} --seed {options.seed}"])
