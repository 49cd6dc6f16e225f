"""What a run decides before it learns: the method, its step, and the length of the replay."""

from dataclasses import dataclass

import numpy as np

from .._wording import Notify, argument
from ..analysis import Certificate, NoCertificate, certify
from ..analysis.errors import TooLarge
from ..analysis.limits import recursion_of
from ..curvature import Curvature
from ..methods import Method, variant
from ..methods.push_pull import PUSH_PULL
from ..network import Network, require_network
from ..tuning import ties, tune
from ..tuning.objectives import score_of
from .settings import Settings
from .stream import Stream

PAPERS_METHOD = "oggt"  # for a run that names no method and makes no choices
AUTOMATIC_METHOD = "d-nids"  # tried first by a run that makes its own choices
SAME_WEIGHT = 1e-12  # two networks whose weights differ by less differ by rounding
HEADROOM = 2  # the fastest step sits at the edge of stability, where it magnifies the noise of single rows
STEP_DIGITS = 6  # a chosen step is rounded, so that the printed one repeats the run

SETTLE = 6  # the replay lasts until the certificate has shrunk the error by e to this power
FEWEST_CYCLES = 2  # of a replay: the mean model leaves out the first quarter, and should still see every row
# To save time a long replay is cut: to so many steps, and to fewer where a step costs more.
MOST_STEPS = 200_000
MOST_NODE_STEPS = 2e7
CHEAP_FEATURES = 10  # with more, a node's step counts as several


@dataclass(frozen=True, eq=False)
class Choice:
    method: Method
    certificate: Certificate | None
    replay: int  # steps


def choose(settings: Settings, network: Network, stream: Stream, notify: Notify, progress: Notify) -> Choice:
    method, certificate = choose_method(settings, network, stream.curvature, stream.lineup.d, notify, progress)
    if settings.replay is not None:
        replay = settings.replay
    elif settings.automatic:
        replay = _replay_steps(certificate, stream, network.n, notify)
    else:
        replay = 0
    return Choice(method, certificate, replay)


def choose_method(
    settings: Settings, network: Network, curvature: Curvature, d: int, notify: Notify, progress: Notify
) -> tuple[Method, Certificate | None]:
    """A given method runs even without a certificate. If tuning finds none, that raises NoCertificate."""
    method = given_method(settings, network)
    if method is None:
        return _tuned(settings, network, curvature, progress)
    _require_dimension(method, d, settings)
    return method, _certificate_if_any(method, curvature, notify)


def given_method(settings: Settings, network: Network) -> Method | None:
    """The method, if the settings leave nothing to tune: the user's own, or a variant with its step."""
    if isinstance(settings.method, Method):
        require_fixed(settings.method.network, settings.titles.method)
        if not _same_network(settings.method.network, network):
            titles = settings.titles
            raise ValueError(
                f"{titles.method}: is for another network than {titles.network}, or another order of nodes"
            )
        return settings.method
    if settings.eta is None:
        return None
    return variant(method_name(settings, network), network, settings.eta)


def method_name(settings: Settings, network: Network) -> str:
    """The variant that the user names, or else the first that the run tries."""
    if isinstance(settings.method, str):
        return settings.method
    if network.directed:
        return PUSH_PULL
    return AUTOMATIC_METHOD if settings.automatic else PAPERS_METHOD


def require_fixed(network: Network, title: str = "network") -> None:
    require_network(network, may_change=True)
    if network.changes:
        raise ValueError(
            f"{title}: learning from a table needs a fixed network, and {network!r} changes; simulate runs on it"
        )


def _same_network(one: Network, other: Network) -> bool:
    if list(map(str, one.labels)) != list(map(str, other.labels)):
        return False
    return bool(abs(one.sparse - other.sparse).max() <= SAME_WEIGHT)


def _require_dimension(method: Method, d: int, settings: Settings) -> None:
    block = recursion_of(method).block
    if block not in (1, d):
        switch = argument("intercept", not settings.has_intercept)
        raise ValueError(
            f"{settings.titles.method}: is for {block} weights, and this model has {d}; {switch} changes that by one"
        )


def _certificate_if_any(method: Method, curvature: Curvature, notify: Notify) -> Certificate | None:
    try:
        return certify(method, curvature)
    except (NoCertificate, TooLarge) as error:
        notify(f"running without a certificate: {error}")
        return None


def _tuned(settings: Settings, network: Network, curvature: Curvature, progress: Notify) -> tuple[Method, Certificate]:
    name = method_name(settings, network)
    progress(f"tuning {name} for {curvature!r}")
    if not settings.automatic:
        best = tune(name, network, curvature, settings.objective or "rate", seed=settings.seed)
        return best.method, best.certificate

    certificate = _tuned_with_headroom(name, network, curvature, settings.seed)
    if settings.method is None and not network.directed and _network_limits(certificate.rho, curvature):
        progress("the network, and not the loss, limits that rate: tuning full")
        full = _tuned_with_headroom("full", network, curvature, settings.seed)
        if ties.is_lower(score_of(full.rho), score_of(certificate.rho)):
            certificate = full
    return certificate.method, certificate


def _tuned_with_headroom(name: str, network: Network, curvature: Curvature, seed: int) -> Certificate:
    """Tuned as if rows were steeper than they are, and proved for the steps as they will be printed."""
    steeper = Curvature(curvature.mu, HEADROOM * curvature.mean_L)
    steps = np.atleast_1d(tune(name, network, steeper, seed=seed).eta)
    rounded = [float(f"{step:.{STEP_DIGITS}g}") for step in steps]
    return certify(variant(name, network, rounded), curvature)


def _network_limits(rho: float, curvature: Curvature) -> bool:
    """Whether 1 - rho is under half of mu / L, which is about what the loss alone would allow."""
    return bool((1 - rho) * 2 * curvature.mean_L < curvature.mu)


def _replay_steps(certificate: Certificate | None, stream: Stream, n: int, notify: Notify) -> int:
    """Long enough to settle, if that is affordable."""
    fewest = FEWEST_CYCLES * stream.replay.cycle
    affordable = min(MOST_STEPS, MOST_NODE_STEPS / n / max(1, stream.lineup.d / CHEAP_FEATURES))
    most = max(2 * fewest, affordable)
    if certificate is None:
        return int(most)
    wanted = max(fewest, SETTLE / (1 - certificate.rho))
    if wanted > 2 * most:
        notify(f"the replay is cut short to save time, and may not settle; {argument('replay', round(wanted))} would")
    return int(min(wanted, most))
